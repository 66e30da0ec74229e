"""What workers tell one another. Who holds a station is decided by its lock, and only noted here."""

from sqlalchemy import JSON, BigInteger, Column, Table, Text

from .common import metadata

workers = Table(
    "workers",
    metadata,
    Column("id", Text, primary_key=True),  # new at each start
    Column("name", Text, nullable=False),
    Column("seen_at", BigInteger, nullable=False),
)

holdings = Table(
    "holdings",
    metadata,
    Column("station", Text, primary_key=True),
    Column("worker", Text, nullable=False),  # the latest, which may have gone
    Column("client_id", Text),  # under which brokers keep the station's messages
)

device_reports = Table(
    "device_reports",
    metadata,
    Column("station", Text, primary_key=True),
    Column("device", Text, primary_key=True),
    Column("worker", Text, nullable=False),
    Column("report", JSON, nullable=False),
)

# The latest post of each point that came to a worker which did not hold its station.
relayed_posts = Table(
    "relayed_posts",
    metadata,
    Column("device", Text, primary_key=True),
    Column("point", Text, primary_key=True),
    Column("arrival", BigInteger, nullable=False, index=True),
    Column("first", BigInteger, nullable=False),
    Column("last", BigInteger, nullable=False),
)

# Copies of the files in which Sparkplug's births are kept.
births = Table(
    "births",
    metadata,
    Column("name", Text, primary_key=True),
    Column("saved_at", BigInteger, nullable=False),
    Column("content", Text, nullable=False),
)
