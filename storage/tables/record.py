"""Alarms, what people decided, and what they were told."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Index,
    Integer,
    Table,
    Text,
)

from .common import asset_columns, id_column, metadata, referable, reference

decisions = Table(
    "decisions",
    metadata,
    id_column(),
    *asset_columns(),
    Column("kind", Text, nullable=False),
    Column("start", BigInteger, nullable=False),
    Column("end", BigInteger, nullable=False),
    Column("details", JSON, nullable=False),
    Column("note", Text, nullable=False),
    Column("by", Text, nullable=False),
    Column("made_at", BigInteger, nullable=False),
    Column("revoked_at", BigInteger),
    Index("decisions_by_station", "station"),
)

alarms = Table(
    "alarms",
    metadata,
    id_column(),
    *asset_columns(),
    Column("rule", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("priority", Text, nullable=False),
    Column("began_at", BigInteger, nullable=False),
    Column("raised_at", BigInteger, nullable=False),
    Column("cleared_at", BigInteger),
    Column("code", Text, nullable=False),
    Column("params", JSON, nullable=False),
    Column("cause", Text),
    Column("alternatives", JSON, nullable=False),
    Column("withdrawn_at", BigInteger),
    Column("acknowledged_at", BigInteger),
    Column("acknowledged_by", Text),
    Column("shelved_until", BigInteger),
    Column("live", Boolean, nullable=False, default=False),
    Column("recorded_at", BigInteger, nullable=False),
    Column("announced", Boolean, nullable=False, default=False),  # no route has more to hear of it
    referable(),
    Index("alarms_by_station", "station", "cleared_at"),
    Index("alarms_to_announce", "live", "announced"),
    Index("alarms_shelved", "shelved_until"),
)

alarm_events = Table(
    "alarm_events",
    metadata,
    id_column(),
    Column("station", Text, nullable=False),
    Column("alarm_id", BigInteger, nullable=False, index=True),
    Column("time", BigInteger, nullable=False),
    Column("kind", Text, nullable=False),
    Column("by", Text),
    Column("text", Text),
    reference("alarm_id", "alarms"),
)

announcements = Table(
    "announcements",
    metadata,
    Column("alarm_id", BigInteger, primary_key=True),
    Column("station", Text, primary_key=True),
    Column("route", Text, primary_key=True),
    Column("told", Text, nullable=False),
    reference("alarm_id", "alarms"),
)

outbox = Table(
    "outbox",
    metadata,
    id_column(),
    Column("route", Text, nullable=False),
    Column("target", Integer, nullable=False),  # its place in the route's list, since URLs hold secrets
    Column("key", Text, index=True),  # of a message that is to be made only once
    Column("kind", Text, nullable=False),
    Column("title", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("attempts", Integer, nullable=False, default=0),
    Column("due_at", BigInteger, index=True),  # null once it is sent, or has nowhere to go
    Column("sent_at", BigInteger),
    Column("error", Text),
)
