"""Messages on their way out, and what each route has been told of each alarm."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from ..model.times import Millis
from .alarms import station_of
from .tables import alarms, announcements, outbox


class Message(NamedTuple):
    kind: str
    """One of Apprise's: info, success, warning or failure."""
    title: str
    body: str


class Letter(NamedTuple):
    """One message for one target."""

    id: int
    route: str
    target: int
    kind: str
    title: str
    body: str
    created_at: Millis
    attempts: int
    due_at: Millis | None
    sent_at: Millis | None
    error: str | None


_LETTERS = select(*(outbox.c[name] for name in Letter._fields))


def post(
    connection: Connection, route: str, targets: int, message: Message, now: Millis, key: str | None = None
) -> None:
    common = {"route": route, "key": key, "created_at": now, "due_at": now, **message._asdict()}
    connection.execute(insert(outbox), [common | {"target": target} for target in range(targets)])


def was_posted(connection: Connection, key: str) -> bool:
    return connection.scalar(select(outbox.c.id).filter_by(key=key).limit(1)) is not None


def waiting(connection: Connection) -> list[Letter]:
    query = _LETTERS.where(outbox.c.due_at.is_not(None)).order_by(outbox.c.id)
    return [Letter(*row) for row in connection.execute(query)]


def latest(connection: Connection, count: int) -> list[Letter]:
    return [Letter(*row) for row in connection.execute(_LETTERS.order_by(outbox.c.id.desc()).limit(count))]


def change(connection: Connection, letter_id: int, **values: Any) -> None:
    connection.execute(update(outbox).filter_by(id=letter_id).values(values))


def change_if_untouched(connection: Connection, letter_id: int, tried: int, **values: Any) -> bool:
    """Only if it is still waiting after just so many attempts. Of two who try, one succeeds."""
    untouched = update(outbox).filter_by(id=letter_id, attempts=tried).where(outbox.c.due_at.is_not(None))
    return connection.execute(untouched.values(values)).rowcount == 1


def told(connection: Connection) -> dict[tuple[int, str], str]:
    """By alarm and route, for the alarms that there may be more to tell of."""
    query = select(announcements).join(alarms).where(alarms.c.live, ~alarms.c.announced)
    return {(row.alarm_id, row.route): row.told for row in connection.execute(query)}


def note_told(connection: Connection, alarm_id: int, route: str, what: str) -> None:
    key = {"station": station_of(connection, alarm_id), "alarm_id": alarm_id, "route": route}
    connection.execute(delete(announcements).filter_by(**key))
    connection.execute(insert(announcements).values(**key, told=what))
