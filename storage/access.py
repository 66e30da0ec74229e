"""Accounts, their sessions, tokens, attempts to sign in, and the record of changes."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, delete, func, insert, select, update

from ..model.times import Millis
from .tables import accounts, changes, sessions, sign_in_attempts, tokens


class Attempt(NamedTuple):
    name_digest: str
    address: str
    time: Millis


def any_account(connection: Connection) -> bool:
    return connection.scalar(select(accounts.c.name).limit(1)) is not None


def all_accounts(connection: Connection) -> dict[str, Row[Any]]:
    return {row.name: row for row in connection.execute(select(accounts))}


def add_account(connection: Connection, **values: Any) -> None:
    connection.execute(insert(accounts).values(values))


def change_account(connection: Connection, name: str, **values: Any) -> None:
    connection.execute(update(accounts).filter_by(name=name).values(values))


def remove_account(connection: Connection, name: str) -> None:
    end_sessions(connection, account=name)
    connection.execute(delete(accounts).filter_by(name=name))


def add_session(
    connection: Connection, digest: str, account: str, now: Millis, forget_before: Millis
) -> None:
    connection.execute(delete(sessions).where(sessions.c.used_at < forget_before))
    connection.execute(insert(sessions).values(digest=digest, account=account, used_at=now))


def session(connection: Connection, digest: str) -> Row[Any, Any, Any] | None:
    query = select(accounts.c.name, accounts.c.role, sessions.c.used_at).join_from(sessions, accounts)
    return connection.execute(query.where(sessions.c.digest == digest)).first()


def touch_session(connection: Connection, digest: str, now: Millis) -> None:
    connection.execute(update(sessions).filter_by(digest=digest).values(used_at=now))


def end_sessions(connection: Connection, **which: str) -> None:
    connection.execute(delete(sessions).filter_by(**which))


def all_tokens(connection: Connection) -> dict[str, Row[Any]]:
    return {row.name: row for row in connection.execute(select(tokens))}


def token(connection: Connection, digest: str) -> Row[Any] | None:
    return connection.execute(select(tokens).filter_by(digest=digest)).first()


def add_token(connection: Connection, **values: Any) -> None:
    connection.execute(insert(tokens).values(values))


def remove_token(connection: Connection, name: str) -> None:
    connection.execute(delete(tokens).filter_by(name=name))


def attempts_since(connection: Connection, time: Millis) -> list[Attempt]:
    query = select(*(sign_in_attempts.c[name] for name in Attempt._fields)).where(
        sign_in_attempts.c.time > time
    )
    return [Attempt(*row) for row in connection.execute(query)]


def add_attempt(connection: Connection, attempt: Attempt, forget_before: Millis) -> None:
    connection.execute(delete(sign_in_attempts).where(sign_in_attempts.c.time <= forget_before))
    connection.execute(insert(sign_in_attempts).values(attempt._asdict()))


def forget_attempts(connection: Connection, **which: str) -> None:
    connection.execute(delete(sign_in_attempts).filter_by(**which))


def add_change(connection: Connection, **values: Any) -> None:
    connection.execute(insert(changes).values(values))


def latest_changes(connection: Connection, page: slice) -> tuple[list[Row[Any]], int]:
    """Newest first, and how many there are in all."""
    rows = connection.execute(select(changes).order_by(changes.c.id.desc()).slice(page.start, page.stop))
    return list(rows), connection.execute(select(func.count()).select_from(changes)).scalar_one()
