"""Signing in and out."""

import logging
from contextlib import suppress
from secrets import token_urlsafe

from ...model.access import Caller, TooManyAttemptsError
from ...model.errors import InputError, StorageError
from ...model.language import tr
from ...model.times import DAY, HOUR, MINUTE
from ...storage import access
from ...storage.access import Attempt
from ...storage.turns import take_turn
from ..workspace import Workspace
from .changes import record_change
from .hashing import digest, is_password
from .names import TURN, plain_name

log = logging.getLogger(__name__)

IDLE_LIFE = 14 * DAY
"""A screen that stays open keeps its session alive, so a control room's wall is never signed out."""

_ATTEMPTS_OVER = 15 * MINUTE
# The last is high, so that a stranger cannot easily lock an operator out on the night of a burst.
_MOST_OF_A_PAIR, _MOST_FROM_AN_ADDRESS, _MOST_ON_A_NAME = 5, 20, 100


def sign_in(workspace: Workspace, name: str, password: str, address: str) -> str:
    """Returns the new session's secret."""
    name, secret = check_password(workspace, name, password, address), token_urlsafe(32)
    with workspace.database.writing() as connection:
        access.add_session(connection, digest(secret), name, workspace.clock(), workspace.clock() - IDLE_LIFE)
    return secret


def check_password(workspace: Workspace, name: str, password: str, address: str) -> str:
    """Returns the account's name. An attempt counts before it is checked, so many at once gain nothing."""
    name, now = plain_name(name), workspace.clock()
    attempt = Attempt(digest(name), address, now)
    with workspace.database.writing() as connection:
        take_turn(connection, TURN)
        if _too_many(attempt, access.attempts_since(connection, now - _ATTEMPTS_OVER)):
            raise TooManyAttemptsError(
                tr("Too many wrong attempts. Wait {minutes} minutes.", minutes=_ATTEMPTS_OVER // MINUTE)
            )
        access.add_attempt(connection, attempt, now - _ATTEMPTS_OVER)
        account = access.all_accounts(connection).get(name)
    if not is_password(password, account.password_hash if account else None):
        log.warning("A wrong name or password came from %s.", address)
        record_change(workspace, name if account else "", address, "wrong_password")
        raise InputError(tr("The name or the password is wrong."))
    with workspace.database.writing() as connection:
        access.forget_attempts(connection, name_digest=attempt.name_digest, address=address)
    return name


def signed_in(workspace: Workspace, secret: str) -> Caller | None:
    now = workspace.clock()
    with workspace.database.reading() as connection:
        found = access.session(connection, digest(secret))
    if not found or found.used_at <= now - IDLE_LIFE:
        return None
    if found.used_at < now - HOUR:
        # A database that takes no writes must not also shut people out of the page that says so.
        with suppress(StorageError), workspace.database.writing(patience=1) as connection:
            access.touch_session(connection, digest(secret), now)
    return Caller(found.name, found.role, "account")


def sign_out(workspace: Workspace, secret: str) -> None:
    with workspace.database.writing() as connection:
        access.end_sessions(connection, digest=digest(secret))


def _too_many(new: Attempt, earlier: list[Attempt]) -> bool:
    on_the_name = [one for one in earlier if one.name_digest == new.name_digest]
    return (
        sum(one.address == new.address for one in on_the_name) >= _MOST_OF_A_PAIR
        or sum(one.address == new.address for one in earlier) >= _MOST_FROM_AN_ADDRESS
        or len(on_the_name) >= _MOST_ON_A_NAME
    )
