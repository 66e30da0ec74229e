"""How long a reading stands for. Unknown is not zero: past that time there is a gap."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..model.readings import Flags, Floats, Series, Times
from ..model.times import HOUR, MINUTE, SECOND, Millis

# Spacing is judged from this many gaps on each side, so it does not depend on how the readings arrived.
NEIGHBOURS = 4
# A day, also on the long one of daylight saving. Readings further apart tell nothing of each other.
LONGEST_SPACING = 26 * HOUR
LONE_SPACING = MINUTE

K = TypeVar("K")


@dataclass(frozen=True)
class Steps:
    """A signal as a staircase: each value stands from its start until its end."""

    starts: Times
    ends: Times
    values: Floats
    spacings: Times
    """The usual time between readings there; 0 for a source that reports on change."""

    def is_timed_as(self, other: "Steps") -> bool:
        return (
            _same(self.starts, other.starts)
            and _same(self.ends, other.ends)
            and _same(self.spacings, other.spacings)
        )

    def index_at(self, times: Times) -> Times:
        """Which step stands at each time, or -1."""
        if not len(self.starts):
            return np.full(len(times), -1)
        index = np.searchsorted(self.starts, times, side="right") - 1
        return np.where(times < self.ends[index], index, -1)


def usual_spacing(times: Times) -> Times:
    """For each reading, the median of the gaps around it."""
    gaps = np.diff(times)
    if len(gaps) and gaps.min() == gaps.max() <= LONGEST_SPACING:
        return np.full(len(times), gaps[0])
    if not len(gaps):
        return np.full(len(times), LONE_SPACING)
    unusable = np.iinfo(np.int64).max
    stretch = np.append(0, np.cumsum(gaps > LONGEST_SPACING))
    gaps = np.append(np.where(gaps > LONGEST_SPACING, unusable, gaps), unusable)

    def around(values: Times) -> Times:
        rim = np.full(NEIGHBOURS, unusable)
        return sliding_window_view(np.concatenate([rim, values, rim]), 2 * NEIGHBOURS + 1)

    near = np.sort(np.where(around(stretch) == stretch[:, None], around(gaps), unusable))
    count = (near != unusable).sum(axis=1)
    return np.where(count > 0, near[np.arange(len(times)), (count - 1) // 2], LONE_SPACING)


def hold(series: Series) -> Steps:
    """Hold each reading until the next, or for the usual spacing if the next is too late."""
    spacing = usual_spacing(series.times)
    gaps = np.append(np.diff(series.times), np.iinfo(np.int64).max)
    # Jitter, or a few missed polls of a fast source, is no gap. One missing row of a slow logger is.
    held = np.where(gaps <= 1.75 * spacing + 5 * SECOND, gaps, spacing)
    on_change: Flags = series.max_ages > 0
    held = np.where(on_change, np.minimum(gaps, series.max_ages), held)
    return Steps(series.times, series.times + held, series.values, np.where(on_change, 0, spacing))


def hold_all(readings: Mapping[K, Series]) -> dict[K, Steps]:
    """As `hold`. Neighbours that were read together share the work, and their arrays of times."""
    steps: dict[K, Steps] = {}
    last: tuple[Series, Steps] | None = None
    for key, series in readings.items():
        if last and _same(series.times, last[0].times) and _same(series.max_ages, last[0].max_ages):
            steps[key] = Steps(last[1].starts, last[1].ends, series.values, last[1].spacings)
        else:
            steps[key] = hold(series)
            last = series, steps[key]
    return steps


def _same(one: Times, other: Times) -> bool:
    return one is other or (len(one) == len(other) and one.tobytes() == other.tobytes())


def patience(spacing: Millis) -> Millis:
    """How long the latest reading counts as the present value, while the next is awaited."""
    return max(20 * SECOND, 3 * spacing)
