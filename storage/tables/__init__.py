"""The schema. Times are milliseconds since 1970 in UTC, and a station's own rows have an empty `pump`."""

from .access import accounts, changes, sessions, sign_in_attempts, tokens
from .common import about, metadata
from .derived import assessments, checkpoints, intervals, progress, snapshots, stale
from .measured import blocks, channels, recent, sources
from .record import alarm_events, alarms, announcements, decisions, outbox
from .workers import births, device_reports, holdings, relayed_posts, workers

__all__ = [
    "about",
    "accounts",
    "alarm_events",
    "alarms",
    "announcements",
    "assessments",
    "births",
    "blocks",
    "changes",
    "channels",
    "checkpoints",
    "decisions",
    "device_reports",
    "holdings",
    "intervals",
    "metadata",
    "outbox",
    "progress",
    "recent",
    "relayed_posts",
    "sessions",
    "sign_in_attempts",
    "snapshots",
    "sources",
    "stale",
    "tokens",
    "workers",
]
