"""The schema. Times are milliseconds since 1970 in UTC, and a station's own rows have an empty `pump`."""

from .access import accounts, changes, sessions, sign_in_attempts, tokens
from .common import about, metadata
from .derived import assessments, checkpoints, intervals, progress, snapshots, stale
from .measured import blocks, channels, recent, sources
from .record import alarm_events, alarms, announcements, decisions, outbox

__all__ = [
    "about",
    "accounts",
    "alarm_events",
    "alarms",
    "announcements",
    "assessments",
    "blocks",
    "changes",
    "channels",
    "checkpoints",
    "decisions",
    "intervals",
    "metadata",
    "outbox",
    "progress",
    "recent",
    "sessions",
    "sign_in_attempts",
    "snapshots",
    "sources",
    "stale",
    "tokens",
]
