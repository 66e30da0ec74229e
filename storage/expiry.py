"""Removing a channel's old blocks. An unfinished import's are left to it."""

from sqlalchemy import ColumnElement, Connection, delete, select

from ..model.times import Millis
from .catalog import STORED
from .codec import unpack
from .tables import blocks, sources
from .writing import BlockChange, Stream, block_of, write_blocks

_AT_ONCE = 200


def trim(connection: Connection, channel_id: int, keep_from: Millis) -> int:
    """Cut the earlier readings out of the blocks that hold this time. Returns how many they were."""
    removed = 0
    across = select(blocks).where(*_own(channel_id), blocks.c.last >= keep_from, blocks.c.first < keep_from)
    for row in connection.execute(across).all():
        series, stream = unpack(row.data), Stream(row.station, channel_id, row.source_id)
        kept = series[series.times >= keep_from]
        write_blocks(connection, BlockChange([row.id], [stream._asdict() | block_of(kept)]))
        removed += len(series) - len(kept)
    return removed


def remove_some(connection: Connection, channel_id: int, keep_from: Millis) -> int:
    """Some of the blocks that lie wholly before this time. Returns their readings: 0 once none is left."""
    some = select(blocks.c.id).where(*_own(channel_id), blocks.c.last < keep_from).limit(_AT_ONCE)
    return sum(connection.scalars(delete(blocks).where(blocks.c.id.in_(some)).returning(blocks.c["count"])))


def _own(channel_id: int) -> tuple[ColumnElement[bool], ...]:
    stored = select(sources.c.id).where(sources.c.id == blocks.c.source_id, sources.c.state == STORED)
    return blocks.c.channel_id == channel_id, stored.exists()
