"""How a pressure behaved over a period, so that it can be told for other flows."""

from typing import NamedTuple

import numpy as np

from ...model.readings import Floats, Values
from .days import hourly, profile

# A day whose flow hardly varies says nothing of the slope. This much of a vote is cast for none.
_VOTE_FOR_NONE = 0.2


class Habit(NamedTuple):
    """A daily profile, as a drive's clock makes, and a slope with flow², as friction or a pump gives."""

    pressure: Floats
    flow_squared: Floats
    slope: float

    @staticmethod
    def of(pressure: Floats, flow: Floats) -> "Habit":
        usual, squared = profile(pressure), profile(flow**2)
        rise, run = (hourly(one) - np.roll(hourly(one), 1) for one in (usual, squared))
        # The median from hour to hour is blind to the few hours at which a set point steps.
        slopes = np.append(rise[run != 0] / run[run != 0], 0)
        weights = np.append(np.abs(run[run != 0]), _VOTE_FOR_NONE * squared.mean())
        return Habit(usual, squared, float(np.quantile(slopes, 0.5, weights=weights, method="inverted_cdf")))

    def at(self, flow_squared: Floats, steepness: Values = 1) -> Floats:
        """The last axis is the time of day."""
        return self.pressure + steepness * self.slope * (flow_squared - self.flow_squared)
