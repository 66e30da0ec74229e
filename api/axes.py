"""A chart's axes: their range, and round values along them."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from ..model.language import local_digits
from ..model.times import DAY, HOUR, MINUTE, SECOND, Millis, to_datetime, to_millis
from ..service.formats import calendar_text

_MOST_STEPS = 6.5
_TIME_STEPS = (
    *(count * SECOND for count in (1, 10, 15, 30)),
    *(count * MINUTE for count in (1, 2, 5, 10, 15, 30)),
    *(count * HOUR for count in (1, 3, 6, 12)),
    *(count * DAY for count in (1, 2, 7, 14, 21)),
)


class Axis(NamedTuple):
    label: str
    low: float
    high: float
    ticks: list[tuple[float, str]]


def number_axis(label: str, values: Sequence[float | None], least_span: float = 0) -> Axis:
    """Round numbers around the values. `least_span` keeps noise from filling the picture."""
    known = [value for value in values if value is not None and math.isfinite(value)] or [0]
    margin = max(0, (least_span or 1e-3 * max(map(abs, known)) or 1) - (max(known) - min(known))) / 2
    low, high = min(known) - margin, max(known) + margin
    low, high = (0, high - low) if low < 0 <= min(known) else (low, high)
    magnitude = 10 ** math.floor(math.log10((high - low) / 6))
    step = next(size * magnitude for size in (1, 2, 5, 10) if (high - low) / (size * magnitude) <= 6.0001)
    ticks = [step * count for count in range(math.floor(low / step), math.ceil(high / step) + 1)]
    return Axis(label, ticks[0], ticks[-1], [(tick, local_digits(f"{tick:,.10g}")) for tick in ticks])


def time_axis(start: Millis, end: Millis, zone: tzinfo) -> Axis:
    first, length = to_datetime(start).astimezone(zone), max(end - start, 1)
    ticks = [(to_millis(moment), text) for moment, text in _moments(first, length)]
    return Axis("", start, start + length, [tick for tick in dict(ticks).items() if start <= tick[0] <= end])


def _moments(first: datetime, length: Millis) -> Iterator[tuple[datetime, str]]:
    if length > 100 * DAY:
        months = next((n for n in (1, 2, 3, 6, 12, 24, 60) if length <= n * 200 * DAY), 240)
        for count in range(first.year * 12, first.year * 12 + 8 * months + 12, months):
            day = date(count // 12, count % 12 + 1, 1)
            yield datetime.combine(day, time(), first.tzinfo), calendar_text(day, "MMM y")
        return
    step = timedelta(milliseconds=next(step for step in _TIME_STEPS if length <= _MOST_STEPS * step))
    midnight = datetime.combine(first.date(), time(), first.tzinfo)
    skipped = (first - midnight) // step
    for moment in (midnight + count * step for count in range(skipped, skipped + 9)):
        clock = f"{moment:%H:%M:%S}" if step < timedelta(minutes=1) else f"{moment:%H:%M}"
        yield moment, calendar_text(moment.date(), "d MMM") if moment.time() == time() else clock
