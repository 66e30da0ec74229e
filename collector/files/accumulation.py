"""Whether a column adds up as a counter does, or holds the use of each row's own period."""

import re

import numpy as np

from ...model.language import tr
from ...model.readings import Series
from ...model.times import HOUR
from .cells import fold

_CONSUMPTION = re.compile(r"consum|usage|\bused?\b|verbrauch")
_JUDGED_AT_ONCE = 20_000
# A share of the value. Less is rounding in the meter.
_NOISE = 1e-5
_BETWEEN_RESETS = 20 * HOUR


class Accumulation:
    """Zeros are set aside, since a meter that is asleep or unreachable also gives them."""

    def __init__(self, heading: str) -> None:
        self._says_consumption = bool(_CONSUMPTION.search(fold(heading)))
        self._waiting: list[Series] = []
        self._size = self._zeros = self._others = self._to_zero = self._from_zero = 0
        self.rises = 0
        self.falls = 0
        """Without those that pass for a reset or a rollover."""
        self.spacing = 0

    @property
    def has_values(self) -> bool:
        """Other than zeros."""
        return self._others > 0

    def take(self, series: Series) -> None:
        self._waiting.append(series)
        self._size += len(series)
        if self._size >= _JUDGED_AT_ONCE:
            self._count()

    def objection(self) -> str:
        """Why it is no counter, or nothing. Call it before reading the counts."""
        self._count()
        if self.falls >= (self.rises + self.falls + 2) / 5:
            return tr("often falls")
        if self.rises or self._others < 2:
            return ""
        if self._to_zero and self._from_zero and self._zeros >= max(3, self._others / 20):
            return tr("only switches between zero and one value")
        return tr("never rises") if self._says_consumption else ""

    def _count(self) -> None:
        series = Series.merged(self._waiting)
        self._waiting, self._size = [], 0
        if len(series) > 1:
            self.spacing = int(np.median(np.diff(series.times)))
        zero = series.values == 0
        self._zeros += int(zero.sum())
        self._others += int((~zero).sum())
        self._to_zero += int((zero[1:] & ~zero[:-1]).sum())
        self._from_zero += int((zero[:-1] & ~zero[1:]).sum())
        times, values = series.times[~zero], np.abs(series.values[~zero])
        before, after = values[:-1], values[1:]
        falls = after < before * (1 - _NOISE)
        # A counter that starts again counts on from there, and does not do so again at once.
        then_zero = np.append(zero[1:], False)[: len(zero)][~zero][1:]
        deep = np.flatnonzero((after <= before / 2) & ~then_zero)
        again = (np.diff(times[deep + 1]) < _BETWEEN_RESETS) | (np.diff(deep) <= 2)
        self.rises += int((after > before).sum())
        self.falls += int(falls.sum() - len(deep) + again.sum())
