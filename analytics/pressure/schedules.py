"""A drive's set points over a day."""

import re
from typing import TypeAlias

import numpy as np

from ...model.errors import InputError
from ...model.language import tr
from ...model.readings import Floats
from ...model.units import parse_quantity
from .days import QUARTERS

Schedule: TypeAlias = dict[int, float]
"""The discharge pressure in m, by the quarter of the day from which it holds."""

MOST_STEPS = 24
_HIGHEST = 1000
_ROUNDED_TO = 0.5


def parse_schedule(text: str) -> Schedule:
    """Each set point holds until the next, and the last into the next morning.

    >>> parse_schedule("23:00=38, 05:30=44")
    {22: 44.0, 92: 38.0}
    """
    if len(text) > 40 * QUARTERS:
        raise InputError(
            tr("That schedule is too long: a day has room for {quarters} set points.", quarters=QUARTERS)
        )
    schedule: Schedule = {}
    for part in text.split(",") if "=" in text else [f"00:00={text}"]:
        try:
            quarter, pressure = _step(part)
        except InputError as error:
            raise InputError(tr('Schedule "{text}": {error}', text=text, error=error)) from None
        if quarter in schedule:
            raise InputError(
                tr('Schedule "{text}": {quarter} is given twice.', text=text, quarter=clock(quarter))
            )
        schedule[quarter] = pressure
    return dict(sorted(schedule.items()))


def set_points(schedule: Schedule) -> Floats:
    """For each quarter of the day."""
    starts, pressures = zip(*sorted(schedule.items()), strict=True)
    return np.array(pressures)[np.searchsorted(starts, np.arange(QUARTERS), side="right") - 1]


def clock(quarter: int) -> str:
    return f"{quarter // 4:02}:{quarter % 4 * 15:02}"


def lowest_schedule(needed: Floats, steps: int) -> Schedule:
    """The least mean pressure that is never under `needed`, in at most so many steps on the hour."""
    if not 1 <= steps <= MOST_STEPS:
        raise InputError(
            tr("A schedule has 1 to {most_steps} steps, not {steps}.", most_steps=MOST_STEPS, steps=steps)
        )
    hours = np.ceil(needed.reshape(24, 4).max(axis=1) / _ROUNDED_TO - 1e-9).clip(1) * _ROUNDED_TO
    days = [(first, *_best_steps(np.roll(hours, -first).tolist(), steps)) for first in range(24)]
    first, _, best = min(days, key=lambda day: (day[1], len(day[2])))
    return dict(sorted(((first + hour) % 24 * 4, pressure) for hour, pressure in best))


def _best_steps(hours: list[float], steps: int) -> tuple[float, list[tuple[int, float]]]:
    """By dynamic programming: `best[n]` is the sum and the steps of the first n hours."""
    best: list[tuple[float, list[tuple[int, float]]]] = [(0, []), *[(np.inf, [])] * len(hours)]
    for _ in range(steps):
        for end in range(len(hours), 0, -1):
            pressure = 0
            for start in range(end - 1, -1, -1):
                pressure = max(pressure, hours[start])
                if (total := best[start][0] + pressure * (end - start)) < best[end][0]:
                    best[end] = total, [*best[start][1], (start, pressure)]
    return best[-1]


def _step(text: str) -> tuple[int, float]:
    match = re.fullmatch(r"\s*([01]?\d|2[0-3]):([0-5]\d)\s*=(.*)", text)
    if not match or not re.match(r"\s*[-+.\d]", match[3]):
        raise InputError(
            tr(
                'that is not a time of day with a pressure. Write it like "05:00=44,23:00=38", or "40" '
                "for the whole day."
            )
        )
    if int(match[2]) % 15:
        raise InputError(tr("{time} is not on a quarter of an hour.", time=":".join(match.group(1, 2))))
    if not 0 < (pressure := parse_quantity(match[3].strip(), "m")) <= _HIGHEST:
        raise InputError(
            tr(
                "a set point is the discharge pressure itself, above 0 and up to {highest:,} m.",
                highest=_HIGHEST,
            )
        )
    return int(match[1]) * 4 + int(match[2]) // 15, pressure
