"""Imports, all or nothing: written unseen in short transactions, and then shown in one."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, func, insert, select, update

from ..model.times import Millis
from .catalog import PENDING, STORED, UNDONE
from .tables import blocks, sources, stale


class Import(NamedTuple):
    id: int
    name: str
    target: str
    created_at: Millis
    state: str
    readings: int
    first: Millis | None
    last: Millis | None


def begin(connection: Connection, name: str, target: str, max_age: Millis, now: Millis) -> int:
    values = {"kind": "import", "name": name, "target": target, "max_age": max_age, "created_at": now}
    return connection.execute(
        insert(sources).values(**values, state=PENDING).returning(sources.c.id)
    ).scalar_one()


def twin(connection: Connection, digest: str) -> int | None:
    """An import in force that holds the very same readings."""
    return connection.scalar(select(sources.c.id).filter_by(digest=digest, state=STORED))


def commit(connection: Connection, source_id: int, digest: str) -> None:
    _switch(connection, source_id, state=STORED, digest=digest)


def undo(connection: Connection, source_id: int) -> None:
    _switch(connection, source_id, state=UNDONE)


def leftovers(connection: Connection) -> list[int]:
    """Imports that are unfinished, or undone but not yet swept."""
    unseen = connection.execute(select(sources).where(sources.c.state != STORED)).all()
    return [
        row.id
        for row in unseen
        if row.state == PENDING or connection.scalar(select(blocks.c.id).filter_by(source_id=row.id).limit(1))
    ]


def sweep(connection: Connection, source_id: int) -> bool:
    """Delete some of an unseen import's blocks. True if there may be more."""
    some = select(blocks.c.id).filter_by(source_id=source_id).limit(500)
    if connection.execute(delete(blocks).where(blocks.c.id.in_(some))).rowcount:
        return True
    connection.execute(delete(sources).filter_by(id=source_id, state=PENDING))
    return False


def listed(connection: Connection) -> list[Import]:
    query = (
        select(*(sources.c[name] for name in Import._fields[:5]))
        .add_columns(
            func.coalesce(func.sum(blocks.c["count"]), 0), func.min(blocks.c.first), func.max(blocks.c.last)
        )
        .select_from(sources.outerjoin(blocks))
        .where(sources.c.kind == "import", sources.c.state != PENDING)
    )
    return [Import(*row) for row in connection.execute(query.group_by(sources.c.id).order_by(sources.c.id))]


def _switch(connection: Connection, source_id: int, **values: Any) -> None:
    """Show or hide a source's readings, and mark what was derived from their span as stale."""
    connection.execute(update(sources).filter_by(id=source_id).values(values))
    touched = (
        select(
            blocks.c.station,
            blocks.c.channel_id,
            func.min(blocks.c.first),
            func.max(blocks.c.last + sources.c.max_age),
        )
        .join(sources)
        .where(blocks.c.source_id == source_id)
        .group_by(blocks.c.station, blocks.c.channel_id)
    )
    connection.execute(insert(stale).from_select(["station", "channel_id", "first", "last"], touched))
