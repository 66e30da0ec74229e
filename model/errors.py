"""The errors that users are shown."""

from collections.abc import Iterable
from difflib import get_close_matches

from .phrases import Phrase


class InputError(ValueError):
    """Something the user can mend. The text says where, what, and what to do."""


class NotFoundError(InputError):
    """A name that the site or the database does not have."""


class StorageError(Exception):
    """The database is locked, full, damaged or away."""


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """A sentence to append to an error: the near match, or else the choices if they are few."""
    choices = list({name.casefold(): name for name in known}.values())
    if near := near_match(wrong, choices):
        return near
    return Phrase(" Choose from: {names}.", names=", ".join(choices)) if 0 < len(choices) <= 16 else ""


def near_match(wrong: str, known: Iterable[str]) -> str:
    choices = {name.casefold(): name for name in known}
    near = get_close_matches(wrong.casefold(), choices, n=1)
    return Phrase(' Did you mean "{name}"?', name=choices[near[0]]) if near else ""
