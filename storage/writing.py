"""Readings into storage: live ones are appended to `recent` and later folded into compressed blocks."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from math import ceil
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection, bindparam, delete, insert, select

from ..model.errors import InputError
from ..model.language import tr
from ..model.readings import Series
from ..model.times import Millis, to_datetime
from .codec import RECORD, pack, unpack
from .progress import frozen_until
from .tables import blocks, recent
from .turns import take_turn
from .unfolded import Unfolded, by_stream

BLOCK_SIZE = 4096


class Stream(NamedTuple):
    """The readings of one channel from one source."""

    station: str
    channel_id: int
    source_id: int


_APPEND = insert(recent)
_OWN = select(blocks.c.id, blocks.c["count"].label("size"), blocks.c.data).where(
    *(blocks.c[name] == bindparam(name) for name in Stream._fields)
)
_BEFORE = _OWN.where(blocks.c.last < bindparam("start")).order_by(blocks.c.last.desc()).limit(1)
_TOUCHED = _OWN.where(blocks.c.last >= bindparam("start"), blocks.c.first <= bindparam("end")).order_by(
    blocks.c.last
)
_AFTER = _OWN.where(blocks.c.first > bindparam("end")).order_by(blocks.c.first).limit(1)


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
        connection.execute(_APPEND, rows)


def merge_into_blocks(connection: Connection, stream: Stream, series: Series) -> BlockChange:
    """For an import: the blocks that hold these readings as well as the stream's others. New ones win."""
    must_not_be_frozen(connection, stream.station, int(series.times[0]))
    return _merged_in(connection, stream, series)


def must_not_be_frozen(connection: Connection, station: str, time: Millis) -> None:
    if time < (frozen := frozen_until(connection, station)):
        raise InputError(
            tr(
                'Nothing was stored: the readings of "{station}" from before {day} (UTC) have expired, so '
                "that time cannot be analysed again. Take the earlier rows out of the file.",
                station=station,
                day=to_datetime(frozen).date().isoformat(),
            )
        )


def _merged_in(connection: Connection, stream: Stream, series: Series) -> BlockChange:
    """A neighbour with room is taken in too, so that readings in any order leave few small blocks."""
    wanted = stream._asdict() | {"start": int(series.times[0]), "end": int(series.times[-1])}
    before, touched, after = (
        connection.execute(query, wanted).all() for query in (_BEFORE, _TOUCHED, _AFTER)
    )
    before_it, after_it = ([row for row in rows if row.size < BLOCK_SIZE] for rows in (before, after))
    old = [*before_it, *touched, *after_it]
    merged = Series.merged([*(unpack(row.data) for row in old), series])
    # The last block will go on growing. Elsewhere a remainder would stay small, so they share alike.
    size = ceil(len(merged) / ceil(len(merged) / BLOCK_SIZE)) if after else BLOCK_SIZE
    pieces = [merged[start : start + size] for start in range(0, len(merged), size)]
    return BlockChange([row.id for row in old], [stream._asdict() | block_of(piece) for piece in pieces])


def block_of(series: Series) -> dict[str, object]:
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


def fold(connection: Connection, station: str, through_id: int) -> None:
    """Move a station's recent rows into blocks. No reading or answer changes."""
    unfolded, whole = Unfolded(connection, station), BlockChange([], [])
    for channel, source, series in by_stream(unfolded.records(slice(bisect(unfolded.ids, through_id)))):
        change = _merged_in(connection, Stream(station, channel, source), series)
        whole = BlockChange(whole.replaced + change.replaced, whole.rows + change.rows)
    if whole.rows:
        write_blocks(connection, whole)
    last = min(through_id, max(unfolded.ids, default=0))
    connection.execute(delete(recent).where(recent.c.station == station, recent.c.id <= last))
