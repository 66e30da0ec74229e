"""Tokens, for programs and for Prometheus."""

from datetime import datetime
from secrets import token_urlsafe

from pydantic import BaseModel

from ...model.access import Caller, Role
from ...model.errors import InputError, NotFoundError, suggestion
from ...model.language import tr
from ...model.times import ALL_TIME, Millis, to_datetime
from ...storage import access
from ...storage.turns import take_turn
from ..workspace import Workspace
from .hashing import digest
from .names import TURN, plain_name, valid_name

# So that a scanner of secrets can know one.
_PREFIX = "pumpwatch_"


class Token(BaseModel):
    name: str
    role: Role
    created_at: datetime
    expires_at: datetime | None


def list_tokens(workspace: Workspace) -> list[Token]:
    with workspace.database.reading() as connection:
        found = sorted(access.all_tokens(connection).items())
    return [
        Token(
            name=name,
            role=row.role,
            created_at=to_datetime(row.created_at),
            expires_at=row.expires_at and to_datetime(row.expires_at),
        )
        for name, row in found
    ]


def add_token(workspace: Workspace, name: str, role: Role, lasts: Millis | None = None) -> str:
    """Returns its secret, which cannot be had again."""
    name, secret, now = valid_name(name), _PREFIX + token_urlsafe(32), workspace.clock()
    if lasts is not None and not now < now + lasts < ALL_TIME.end:
        raise InputError(tr("A token must expire between now and 2100."))
    with workspace.database.writing() as connection:
        take_turn(connection, TURN)
        if name in access.all_tokens(connection):
            raise InputError(tr('There is a token "{name}" already. Revoke it first.', name=name))
        expiry = lasts and now + lasts
        access.add_token(
            connection, name=name, role=role, digest=digest(secret), created_at=now, expires_at=expiry
        )
    return secret


def revoke_token(workspace: Workspace, name: str) -> None:
    with workspace.database.writing() as connection:
        if plain_name(name) not in (known := access.all_tokens(connection)):
            raise NotFoundError(tr('There is no token "{name}".', name=name) + suggestion(name, known))
        access.remove_token(connection, plain_name(name))


def bearer(workspace: Workspace, secret: str) -> Caller | None:
    with workspace.database.reading() as connection:
        found = access.token(connection, digest(secret))
    if found and workspace.clock() < (found.expires_at or ALL_TIME.end):
        return Caller(found.name, found.role, "token")
    return None
