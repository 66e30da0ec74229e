"""A period as a table for each signal: a row for each day, a column for each quarter of an hour."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import tzinfo

import numpy as np

from ...model.intervals import Intervals
from ...model.readings import Flags, Floats, Times
from ...model.times import DAY, INTERVAL
from ..hydraulics import LIFT_PER_KILOWATT
from ..periods import local_times
from ..unknowns import known_mean, ratio

QUARTERS = DAY // INTERVAL
LEAST_DAYS = 3
LEAST_PRESSURE = 0.5
_WHOLE_DAY = 0.75
_NIGHT_QUARTERS, _NIGHT_ENDS = 8, 24  # two hours, before 06:00


@dataclass(frozen=True)
class Days:
    """By the site's clock, in the signals' units, and NaN where unknown."""

    numbers: Times
    """Counted from 1970."""
    flow: Floats
    power: Floats
    head: Floats
    discharge: Floats
    zone: Floats
    critical: Floats
    price: Floats

    @staticmethod
    def of(intervals: Intervals, prices: Floats, zone: tzinfo) -> "Days":
        days, quarters = np.divmod(local_times(intervals.starts, zone) // INTERVAL, QUARTERS)
        numbers, rows = np.unique(days, return_inverse=True)

        def table(values: Floats, clean: Callable[[Floats], Floats] = _without_spikes) -> Floats:
            cells = np.full((len(numbers), QUARTERS), np.nan)
            cells[rows, quarters] = clean(values)
            return cells

        flow = ratio(3600 * intervals["volume_m3"], intervals["flow_s"])
        power = ratio(3600 * intervals["energy_kwh"], intervals["power_s"])
        # This way round, head is the mean of the pumps that ran, wherever their gauges are.
        efficiency = ratio(intervals["hydraulic_kwh"], intervals["hydraulic_input_kwh"])
        return Days(
            numbers,
            flow=table(flow),
            power=table(power),
            head=table(ratio(LIFT_PER_KILOWATT * efficiency * power, flow)),
            discharge=table(_alive(intervals["discharge_pressure"])),
            zone=table(_alive(intervals["zone_pressure"])),
            critical=table(intervals["critical_pressure"]),
            price=table(prices, np.asarray),
        )

    def where_known(self, values: Floats) -> "Days":
        """With flow only at the times that `values` has too."""
        return replace(self, flow=np.where(np.isnan(values), np.nan, self.flow))


def profile(values: Floats) -> Floats:
    """The mean day."""
    return known_mean(values, axis=0)


def hourly(quarters: Floats) -> Floats:
    return quarters.reshape(-1, 4).mean(axis=1)


def whole_days(values: Floats) -> Flags:
    return np.mean(~np.isnan(values), axis=1) >= _WHOLE_DAY


def enough(*tables: Floats) -> bool:
    """Whether each has the days to make a profile from."""
    return all(whole_days(one).sum() >= LEAST_DAYS and not np.isnan(profile(one)).any() for one in tables)


def quietest_hours(flow: Floats) -> slice:
    """The two hours of the night with the least mean flow."""
    sums = np.convolve(profile(flow)[:_NIGHT_ENDS], np.ones(_NIGHT_QUARTERS), "valid")
    first = int(np.argmin(np.nan_to_num(sums, nan=np.inf)))
    return slice(first, first + _NIGHT_QUARTERS)


def daily_means(values: Floats, quarters: slice = slice(None)) -> Floats:
    """A gap is filled from the profile, so that a lost evening does not pass for a quiet day."""
    usual = profile(values)[quarters]
    return usual.mean() + known_mean(values[:, quarters] - usual, axis=1)


def _alive(pressure: Floats) -> Floats:
    """No pressure at all means a dead gauge or a dry main, and neither tells of leakage."""
    return np.where(pressure < LEAST_PRESSURE, np.nan, pressure)


def _without_spikes(values: Floats) -> Floats:
    """The median of three, which leaves steps and ramps as they are."""
    cleaned = values.copy()
    middle = np.median([values[:-2], values[1:-1], values[2:]], axis=0) if len(values) > 2 else values[1:-1]
    cleaned[1:-1] = np.where(np.isnan(middle), values[1:-1], middle)
    return cleaned
