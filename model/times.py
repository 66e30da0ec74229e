"""Instants and durations, both held as whole milliseconds; instants count from 1970 in UTC."""

import re
import time
from collections.abc import Callable, Iterable
from datetime import UTC, datetime, timedelta, tzinfo
from typing import NamedTuple, TypeAlias

from .errors import InputError
from .language import tr
from .phrases import Phrase

Millis: TypeAlias = int
Clock: TypeAlias = Callable[[], Millis]

SECOND = 1000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
YEAR = 365 * DAY
INTERVAL = 15 * MINUTE

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LENGTHS = {"ms": 1, "s": SECOND, "m": MINUTE, "min": MINUTE, "h": HOUR, "d": DAY}
_PART = r"(\d{1,9}(?:\.\d+)?)\s*(ms|s|min|m|h|d)\s*"


class Span(NamedTuple):
    """From `start` up to, but without, `end`."""

    start: Millis
    end: Millis

    def holds(self, time: Millis) -> bool:
        return self.start <= time < self.end

    def cut_to(self, other: "Span") -> "Span":
        """The part that lies in `other`; of no length if there is none."""
        start = max(self.start, other.start)
        return Span(start, max(start, min(self.end, other.end)))

    def closed_by(self, extent: "Span") -> "Span":
        """With each end that was left open taken from `extent`."""
        start = self.start if self.start > ALL_TIME.start else min(extent.start, self.end)
        return Span(start, self.end if self.end < ALL_TIME.end else max(extent.end, start))

    def widened(self, by: Millis) -> "Span":
        return Span(self.start - by, self.end + by)

    def whole_intervals(self) -> "Span":
        """The smallest span of whole 15-minute intervals that holds this one."""
        return Span(self.start // INTERVAL * INTERVAL, -(-self.end // INTERVAL) * INTERVAL)


# Readings outside 1980 to 2100 come from an unset clock or a misread column.
ALL_TIME = Span(315_532_800_000, 4_102_444_800_000)


def joined(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that touch or overlap made one."""
    result: list[Span] = []
    for span in sorted(spans):
        if result and span.start <= result[-1].end:
            span = Span(result[-1].start, max(result.pop().end, span.end))
        result.append(span)
    return result


def system_clock() -> Millis:
    return time.time_ns() // 1_000_000


def to_millis(moment: datetime) -> Millis:
    return (moment - _EPOCH) // timedelta(milliseconds=1)


def to_datetime(instant: Millis) -> datetime:
    return _EPOCH + timedelta(milliseconds=int(instant))


def parse_time(text: str, zone: tzinfo) -> Millis:
    """Read ISO 8601, in `zone` where the text carries no offset."""
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise InputError(
            tr('"{text}" is not a time. Write it like 2025-03-01 or 2025-03-01T18:00.', text=text)
        ) from None
    if not 1900 <= moment.year <= 2200:
        raise InputError(tr('"{text}" is outside the years 1900 to 2200.', text=text))
    return to_millis(moment if moment.tzinfo else moment.replace(tzinfo=zone))


def parse_duration(text: str) -> Millis:
    """Read a length of time such as `500ms`, `15min` or `-1h30m`. A bare number is in seconds.

    >>> parse_duration("1h30m")
    5400000
    """
    signed = text.strip().lower()
    body = signed.removeprefix("-").removeprefix("+")
    if re.fullmatch(r"\d{1,9}(\.\d+)?", body):
        body += "s"
    if not re.fullmatch(f"(?:{_PART})+", body):
        raise InputError(
            tr('"{text}" is not a length of time. Write it like 500ms, 10s, 15min, 2h or 1d.', text=text)
        )
    length = round(sum(float(count) * _LENGTHS[unit] for count, unit in re.findall(_PART, body)))
    return -length if signed.startswith("-") else length


def describe_duration(length: float) -> str:
    """A length of time in the largest unit that suits it.

    >>> describe_duration(900_000)
    '15 min'
    """
    if length >= 2 * DAY:
        return Phrase("{days:g} days", days=round(length / DAY, 1))
    if length >= HOUR:
        return Phrase("{hours:g} h", hours=round(length / HOUR, 1))
    if length >= MINUTE:
        return Phrase("{minutes:g} min", minutes=round(length / MINUTE, 1))
    return Phrase("{seconds:g} s", seconds=round(length / SECOND, 3))
