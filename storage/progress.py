"""How far each station's analysis has come, and where it can be taken up again."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, delete, insert, select

from ..model.assets import Asset
from ..model.times import ALL_TIME, Millis, Span
from .tables import assessments, checkpoints, progress, snapshots, stale
from .turns import take_turn

_STATE = select(progress.c.state).where(progress.c.station == bindparam("station"))
_STALE = select(stale).where(stale.c.station == bindparam("station"))
_STALE_STATIONS = select(stale.c.station).distinct()
_FORGET = delete(progress).where(progress.c.station == bindparam("station"))
_FORGET_SNAPSHOT = delete(snapshots).where(snapshots.c.station == bindparam("station"))
_NOTE, _NOTE_SNAPSHOT = insert(progress), insert(snapshots)


class StaleMark(NamedTuple):
    id: int
    channel_id: int
    span: Span


def load(connection: Connection, station: str) -> dict[str, Any]:
    return connection.scalar(_STATE, {"station": station}) or {}


def frozen_until(connection: Connection, station: str) -> Millis:
    """Before this, the station's readings have expired."""
    return load(connection, station).get("frozen_until", ALL_TIME.start)


def save(connection: Connection, station: str, state: dict[str, Any], marks: list[StaleMark]) -> None:
    """`marks` have been dealt with."""
    connection.execute(_FORGET, {"station": station})
    connection.execute(_NOTE, {"station": station, "state": state})
    for start in range(0, len(marks), 500):
        connection.execute(delete(stale).where(stale.c.id.in_([mark.id for mark in marks[start:][:500]])))


def stale_marks(connection: Connection, station: str) -> list[StaleMark]:
    rows = connection.execute(_STALE, {"station": station})
    return [StaleMark(row.id, row.channel_id, Span(row.first, row.last + 1)) for row in rows]


def mark_stale(connection: Connection, station: str, channel_id: int, span: Span) -> None:
    connection.execute(
        insert(stale).values(station=station, channel_id=channel_id, first=span.start, last=span.end - 1)
    )


def stale_stations(connection: Connection) -> set[str]:
    return set(connection.scalars(_STALE_STATIONS))


def checkpoint_before(connection: Connection, asset: Asset, time: Millis) -> bytes | None:
    """The latest state of the slow rules that nothing from `time` on has gone into."""
    query = select(checkpoints.c.state).filter_by(**asset._asdict()).where(checkpoints.c.time <= time)
    return connection.scalar(query.order_by(checkpoints.c.time.desc()).limit(1))


def replace_checkpoints(
    connection: Connection, asset: Asset, after: Millis, states: dict[Millis, bytes]
) -> None:
    connection.execute(delete(checkpoints).filter_by(**asset._asdict()).where(checkpoints.c.time > after))
    if states:
        connection.execute(
            insert(checkpoints), [{**asset._asdict(), "time": t, "state": s} for t, s in states.items()]
        )


def thin_checkpoints(connection: Connection, asset: Asset, before: Millis, every: Millis) -> None:
    old = (checkpoints.c.time < before) & (checkpoints.c.time % every != 0)
    connection.execute(delete(checkpoints).filter_by(**asset._asdict()).where(old))


def save_snapshots(connection: Connection, states: Mapping[str, tuple[Millis, dict[str, Any]]]) -> None:
    """By station: when it expires, and the snapshot."""
    take_turn(connection, *(f"snapshot of {station}" for station in states))
    rows = [{"station": name, "expires_at": time, "state": state} for name, (time, state) in states.items()]
    connection.execute(_FORGET_SNAPSHOT, [{"station": name} for name in states])
    connection.execute(_NOTE_SNAPSHOT, rows)


def fresh_snapshots(
    connection: Connection, now: Millis, station: str | None = None
) -> dict[str, dict[str, Any]]:
    query = select(snapshots).where(snapshots.c.expires_at > now)
    return {
        row.station: row.state
        for row in connection.execute(query.filter_by(station=station) if station else query)
    }


def save_assessment(connection: Connection, asset: Asset, state: dict[str, Any]) -> None:
    connection.execute(delete(assessments).filter_by(**asset._asdict()))
    connection.execute(insert(assessments).values(**asset._asdict(), state=state))


def stored_assessments(connection: Connection, station: str | None = None) -> dict[Asset, dict[str, Any]]:
    query = select(assessments).filter_by(station=station) if station else select(assessments)
    return {Asset(row.station, row.pump): row.state for row in connection.execute(query)}
