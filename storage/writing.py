"""Readings into storage: live ones are appended to `recent` and later folded into compressed blocks."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection, delete, func, insert, select

from ..model.readings import Series
from .codec import RECORD, pack, unpack
from .tables import blocks, recent
from .turns import take_turn

BLOCK_SIZE = 4096


class Stream(NamedTuple):
    """The readings of one channel from one source."""

    station: str
    channel_id: int
    source_id: int


class BlockChange(NamedTuple):
    """Worked out before the write lock is taken, so that the lock is held only to write it."""

    replaced: list[int]
    rows: list[dict[str, object]]


def append_recent(
    connection: Connection, records: Mapping[str, Sequence[tuple[int, int, int, float]]]
) -> None:
    """By station: channel id, source id, time and value. Writing one twice is harmless."""
    rows = [
        {"station": station, "data": np.array(given, RECORD).tobytes()} for station, given in records.items()
    ]
    if rows:
        # A station's ids must come into view in order, since its analysis goes on from the highest it saw.
        take_turn(connection, *(f"readings of {station}" for station in records))
        connection.execute(insert(recent), rows)


def merge_into_blocks(connection: Connection, stream: Stream, series: Series) -> BlockChange:
    """The blocks that hold these readings as well as the stream's others. New ones win."""
    own = select(blocks.c.id, blocks.c["count"], blocks.c.data).filter_by(**stream._asdict())
    first, last = int(series.times[0]), int(series.times[-1])
    old = list(connection.execute(own.where(blocks.c.last >= first, blocks.c.first <= last)))
    before = connection.execute(
        own.where(blocks.c.last < first).order_by(blocks.c.last.desc()).limit(1)
    ).first()
    if before and before._mapping["count"] < BLOCK_SIZE:
        old.append(before)
    merged = Series.merged([*(unpack(row.data) for row in old), series])
    pieces = [merged[start : start + BLOCK_SIZE] for start in range(0, len(merged), BLOCK_SIZE)]
    return BlockChange([row.id for row in old], [stream._asdict() | _block(piece) for piece in pieces])


def _block(series: Series) -> dict[str, object]:
    return {
        "first": int(series.times[0]),
        "last": int(series.times[-1]),
        "count": len(series),
        "low": float(series.values.min()),
        "high": float(series.values.max()),
        "data": pack(series),
    }


def write_blocks(connection: Connection, change: BlockChange) -> None:
    for start in range(0, len(change.replaced), 500):
        connection.execute(delete(blocks).where(blocks.c.id.in_(change.replaced[start : start + 500])))
    connection.execute(insert(blocks), change.rows)


def recent_rows(connection: Connection, station: str) -> int:
    return connection.execute(select(func.count()).where(recent.c.station == station)).scalar_one()


def fold(connection: Connection, station: str, through_id: int) -> None:
    """Move a station's recent rows into blocks. No reading or answer changes."""
    chosen = (recent.c.station == station) & (recent.c.id <= through_id)
    records = np.frombuffer(
        b"".join(connection.scalars(select(recent.c.data).where(chosen).order_by(recent.c.id))), RECORD
    )
    for channel, source in np.unique(records[["channel", "source"]]).tolist():
        own = records[(records["channel"] == channel) & (records["source"] == source)]
        series = Series.merged([Series.of(own["time"], own["value"])])
        write_blocks(connection, merge_into_blocks(connection, Stream(station, channel, source), series))
    connection.execute(delete(recent).where(chosen))
