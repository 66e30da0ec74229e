"""A discharge gauge against what its main predicts. Flow is that in the main: the whole station's."""

from typing import NamedTuple

import numpy as np

from ...model.readings import Flags, Floats, Values
from ...model.site.pipes import Main
from ..hydraulics import pipe_loss, velocity_head


class Uncertainty(NamedTuple):
    """How far each may be off with nothing wrong. Typical of field work, not measured."""

    gauge: float = 0.03
    """Of the reading: a class 1.6 gauge at half its scale."""
    flow: float = 0.05
    """Of the reading: a clamp-on meter."""
    losses: float = 0.2
    """Of the pipes' losses: a C that is known to 10%."""
    lift: float = 1.0
    """In m: the survey, and the level in the tank."""


USUAL = Uncertainty()


class MainCheck(NamedTuple):
    """In m, and NaN where a reading is."""

    expected: Floats
    excess: Floats
    """The gauge less what is expected."""
    tolerance: Floats

    @property
    def contradicts(self) -> Flags:
        """False where it is not known."""
        return np.abs(self.excess) > self.tolerance


def expected_gauge(flow: Values, main: Main) -> Floats:
    return main.lift + pipe_loss(flow, main.pipes)


def check_main(gauge: Values, flow: Values, main: Main, uncertainty: Uncertainty = USUAL) -> MainCheck:
    """The errors are independent, so the tolerance is the root of the sum of their squares.

    >>> main = Main(lift=45.3, pipes=[dict(length=1726.6, diameter=0.15, c=140, k=30.8)])
    >>> check_main(51.3, np.array([63.4, 41.8]), main).contradicts.tolist()
    [True, False]
    """
    expected = expected_gauge(flow, main)
    errors = (
        uncertainty.gauge * expected,
        expected_gauge(flow * (1 + uncertainty.flow), main) - expected,
        uncertainty.losses * (expected - main.lift),
        uncertainty.lift,
        # A gauge does not feel the velocity head, and a description may or may not count it at the exit.
        velocity_head(flow, main.pipes[0].diameter) if main.pipes else 0,
    )
    return MainCheck(expected, gauge - expected, np.sqrt(sum(np.square(error) for error in errors)))
