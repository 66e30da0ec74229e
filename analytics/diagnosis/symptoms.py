"""Patterns that need no fitting: a frozen signal, an impossible efficiency, a loss that a stop clears."""

import math
from dataclasses import dataclass, field

from ...model.times import DAY, Millis
from .baseline import Baseline
from .hours import Hour
from .learning import FREEZABLE
from .resolution import OFTEN

# No pump, motor and drive together reach this.
BEYOND_BELIEF = 0.95
# No motor draws this many times its rated or its usual power for an hour.
BEYOND_A_MOTOR = 3
# The chance of a run of equal hours that a working sensor may be allowed.
_BY_CHANCE = 1e-7

# Shares of head.
SAG = 0.03
_SAG_MEMORY = 14 * DAY


@dataclass
class Repeats:
    """For each signal, its latest value and the hours that have had it."""

    values: dict[str, float] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    since: dict[str, Millis] = field(default_factory=dict)

    def take(self, hour: Hour) -> None:
        for name in FREEZABLE:
            value = getattr(hour, name)
            if value == self.values.get(name):
                self.counts[name] += 1
            elif not math.isnan(value):
                self.values[name], self.counts[name], self.since[name] = value, 0, hour.start

    def frozen(self, baseline: Baseline) -> list[str]:
        """Never one that often repeated while it worked, being coarse or held by a drive."""
        return [
            name
            for name, count in self.counts.items()
            if baseline.repeats[name] < OFTEN
            and baseline.repeats[name] ** count < _BY_CHANCE
            and self.values[name]
        ]


@dataclass
class Sags:
    """Runs in which head fell away from its curve, and came back with the next start."""

    run: list[float] = field(default_factory=list)
    """The first hour's shortfall in the present run, and the latest."""
    awaiting: list[float] = field(default_factory=list)
    """The same of a run that sagged, while the start after it is being seen."""
    recoveries: list[tuple[Millis, float]] = field(default_factory=list)

    def take(self, hour: Hour, head_residual: float, noise: float) -> bool:
        """True if this hour shows a recovery."""
        self.recoveries = [recovery for recovery in self.recoveries if hour.end - recovery[0] < _SAG_MEMORY]
        least = max(SAG, 5 * noise)
        if hour.after_stop and self.run:
            self.awaiting, self.run = self.run if self.run[0] - self.run[1] >= least else [], []
        fresh_hours = hour.after_stop or len(self.run) == 0
        self.run = [max(self.run[0], head_residual) if self.run else head_residual, head_residual]
        if not self.awaiting:
            return False
        (best, last), self.awaiting = self.awaiting, self.awaiting if fresh_hours else []
        if head_residual - last < max(least, (best - last) / 2):
            return False
        self.awaiting = []
        self.recoveries.append((hour.end, best - last))
        return True
