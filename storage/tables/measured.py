"""What was measured."""

from sqlalchemy import (
    BigInteger,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    Table,
    Text,
    UniqueConstraint,
)

from .common import asset_columns, extent_columns, id_column, metadata, referable, reference

channels = Table(
    "channels",
    metadata,
    id_column(),
    *asset_columns(),
    Column("signal", Text, nullable=False),
    UniqueConstraint("station", "pump", "signal"),
    referable(),
)

sources = Table(
    "sources",
    metadata,
    id_column(),
    Column("kind", Text, nullable=False),  # device or import
    Column("name", Text, nullable=False),
    Column("max_age", BigInteger, nullable=False),
    Column("state", Text, nullable=False),  # only the readings of a "stored" source are seen
    Column("created_at", BigInteger, nullable=False),
    Column("target", Text),
    Column("digest", Text),
    sqlite_autoincrement=True,
)

# One row for each station and commit, so that a commit appends to the file rather than scattering over it.
recent = Table(
    "recent",
    metadata,
    id_column(),
    Column("station", Text, nullable=False),
    Column("data", LargeBinary, nullable=False),
    Index("recent_by_station", "station", "id"),
    sqlite_autoincrement=True,  # ids are never used twice, as `progress` counts by them
)

# The blocks of one channel and source never overlap in time.
blocks = Table(
    "blocks",
    metadata,
    id_column(),
    Column("station", Text, nullable=False),
    Column("channel_id", BigInteger, nullable=False),
    Column("source_id", ForeignKey("sources.id"), nullable=False),
    *extent_columns(),
    Column("count", Integer, nullable=False),
    Column("low", Double, nullable=False),
    Column("high", Double, nullable=False),
    Column("data", LargeBinary, nullable=False),
    reference("channel_id", "channels"),
    Index("blocks_by_last", "channel_id", "last", "first", "source_id", "count"),
    Index("blocks_by_first", "channel_id", "first"),
    Index("blocks_by_source", "source_id"),
)
