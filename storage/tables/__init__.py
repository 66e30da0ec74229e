"""The schema. Times are milliseconds since 1970 in UTC, and a station's own rows have an empty `pump`."""

from .common import about, metadata
from .derived import assessments, checkpoints, intervals, progress, snapshots, stale
from .measured import blocks, channels, recent, sources
from .record import alarm_events, alarms, announcements, decisions, outbox

__all__ = [
    "about",
    "alarm_events",
    "alarms",
    "announcements",
    "assessments",
    "blocks",
    "channels",
    "checkpoints",
    "decisions",
    "intervals",
    "metadata",
    "outbox",
    "progress",
    "recent",
    "snapshots",
    "sources",
    "stale",
]
