"""What is derived from readings and decisions, and can be derived again."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    Double,
    LargeBinary,
    Table,
    Text,
)

from ...model.intervals import MEANS, TOTALS
from .common import asset_columns, extent_columns, id_column, metadata, reference

stale = Table(
    "stale",
    metadata,
    id_column(),
    Column("station", Text, nullable=False, index=True),
    Column("channel_id", BigInteger, nullable=False),
    *extent_columns(),
    reference("channel_id", "channels"),
    sqlite_autoincrement=True,
)

progress = Table(
    "progress",
    metadata,
    Column("station", Text, primary_key=True),
    Column("state", JSON, nullable=False),
)

intervals = Table(
    "intervals",
    metadata,
    *asset_columns(primary_key=True),
    Column("start", BigInteger, primary_key=True),
    *(Column(name, Double, nullable=False) for name in TOTALS),
    *(Column(name, Double) for name in MEANS),
    sqlite_with_rowid=False,
)

checkpoints = Table(
    "checkpoints",
    metadata,
    *asset_columns(primary_key=True),
    Column("time", BigInteger, primary_key=True),
    Column("state", LargeBinary, nullable=False),
)

snapshots = Table(
    "snapshots",
    metadata,
    Column("station", Text, primary_key=True),
    Column("expires_at", BigInteger, nullable=False),
    Column("state", JSON, nullable=False),
)

assessments = Table(
    "assessments",
    metadata,
    *asset_columns(primary_key=True),
    Column("state", JSON, nullable=False),
)
