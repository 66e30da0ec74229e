"""People's accounts."""

from datetime import datetime

from pydantic import BaseModel
from sqlalchemy import Connection

from ...model.access import AccountRole
from ...model.errors import InputError, NotFoundError, suggestion
from ...model.language import tr
from ...model.times import to_datetime
from ...storage import access
from ...storage.turns import take_turn
from ..workspace import Workspace
from .hashing import digest, password_hash
from .names import TURN, plain_name, valid_name

WITHOUT_ACCOUNTS = (
    "On loopback the service lets everyone in, through a proxy too, and elsewhere it does not start."
    " If it was started with accounts, and off loopback or with --proxy or --allow-host,"
    " it stays shut until it is stopped."
)


class Account(BaseModel):
    name: str
    role: AccountRole
    created_at: datetime


def has_accounts(workspace: Workspace) -> bool:
    with workspace.database.reading() as connection:
        return access.any_account(connection)


def list_accounts(workspace: Workspace) -> list[Account]:
    with workspace.database.reading() as connection:
        found = sorted(access.all_accounts(connection).items())
    return [Account(name=name, role=row.role, created_at=to_datetime(row.created_at)) for name, row in found]


def add_account(workspace: Workspace, name: str, role: AccountRole, password: str) -> None:
    name, kept = valid_name(name), password_hash(password)
    with workspace.database.writing() as connection:
        take_turn(connection, TURN)
        if name in access.all_accounts(connection):
            raise InputError(tr('There is an account "{name}" already.', name=name))
        access.add_account(connection, name=name, role=role, password_hash=kept, created_at=workspace.clock())


def set_password(workspace: Workspace, name: str, password: str) -> None:
    """It signs the account out everywhere, and lifts any lock on it."""
    kept = password_hash(password)
    with workspace.database.writing() as connection:
        access.change_account(connection, name := _existing(connection, name), password_hash=kept)
        access.end_sessions(connection, account=name)
        access.forget_attempts(connection, name_digest=digest(name))


def set_role(workspace: Workspace, name: str, role: AccountRole) -> None:
    with workspace.database.writing() as connection:
        name = _existing(connection, name)
        if role != "admin":
            _must_not_be_the_last_admin(connection, name)
        access.change_account(connection, name, role=role)


def remove_account(workspace: Workspace, name: str, even_the_last: bool = False) -> None:
    """What it did stays on the record."""
    with workspace.database.writing() as connection:
        name = _existing(connection, name)
        if not even_the_last:
            _must_not_be_the_last_admin(connection, name)
        access.remove_account(connection, name)


def _existing(connection: Connection, name: str) -> str:
    take_turn(connection, TURN)
    if (plain := plain_name(name)) not in (known := access.all_accounts(connection)):
        raise NotFoundError(tr('There is no account "{name}".', name=name) + suggestion(name, known))
    return plain


def _must_not_be_the_last_admin(connection: Connection, name: str) -> None:
    if [row.name for row in access.all_accounts(connection).values() if row.role == "admin"] == [name]:
        raise InputError(tr('"{name}" is the only admin. Make another first.', name=name))
