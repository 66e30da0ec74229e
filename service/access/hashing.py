"""Passwords and secrets, as they are kept."""

import hashlib
import threading
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from ...model.errors import InputError
from ...model.language import tr

SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 1000

HASHER = PasswordHasher()
# Each hash takes 64 MB and a core, and polling must go on during a flood of guesses.
_one_at_a_time = threading.Lock()


def password_hash(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(
            tr(
                "A password has {least} to {most:,} characters.",
                least=SHORTEST_PASSWORD,
                most=LONGEST_PASSWORD,
            )
        )
    with _one_at_a_time:
        return HASHER.hash(_bytes(password))


def is_password(password: str, kept: str | None) -> bool:
    """It takes as long for an account that does not exist."""
    try:
        with _one_at_a_time:
            return HASHER.verify(kept or _decoy(), _bytes(password)) and kept is not None
    except (VerificationError, InvalidHashError):
        return False


def digest(secret: str) -> str:
    """A random secret is too long to guess, so a quick hash will do."""
    return hashlib.sha256(_bytes(secret)).hexdigest()


def _bytes(text: str) -> bytes:
    """Keyboards differ in how they send an accented letter."""
    return unicodedata.normalize("NFKC", text).encode(errors="replace")


@cache
def _decoy() -> str:
    return HASHER.hash("decoy")
