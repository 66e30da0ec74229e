"""A pump's curves, fitted to the steps of a test."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from ...model.readings import Floats
from ..curves import efficiency_at_speed
from ..electrical import Drivetrain
from ..hydraulics import hydraulic_power
from ..unknowns import ratio

# One more than a parabola takes, so that the fit can be judged.
FEWEST_FLOWS = 4
# Of the highest flow: how far apart flows must be to count as two, and how much the test must cover.
DISTINCT, NARROWEST = 0.03, 0.2
_FLOWS_FOR_A_CUBIC = 7


class Quality(NamedTuple):
    r_squared: float
    rms_error: float


def distinct_flows(flow: Floats) -> int:
    count, last = 0, -np.inf
    for value in np.sort(flow):
        if value - last > DISTINCT * flow.max():
            count, last = count + 1, value
    return count


def spans_a_curve(flow: Floats) -> bool:
    return distinct_flows(flow) >= FEWEST_FLOWS and bool(np.ptp(flow) >= NARROWEST * flow.max())


def fit_curve(flow: Floats, values: Floats) -> Polynomial:
    """By least squares: a cubic where there are enough flows to hold it down, and else a parabola."""
    degree = 3 if distinct_flows(flow) >= _FLOWS_FOR_A_CUBIC else 2
    return Polynomial.fit(flow, values, degree).convert()


def quality(measured: Floats, fitted: Floats) -> Quality:
    mean_square = float(np.mean((measured - fitted) ** 2))
    return Quality(float(1 - ratio(mean_square, float(np.var(measured)))), float(np.sqrt(mean_square)))


def power_at_full_speed(
    flow: Floats, head: Floats, power: Floats, speed: Floats, drivetrain: Drivetrain, specific_gravity: float
) -> Floats:
    """What the set would draw at the like point. The cube law holds at the shaft, and not at the meter."""
    shaft = drivetrain.shaft_power(power)
    slowed = np.clip(ratio(hydraulic_power(flow, head, specific_gravity), shaft), 0.3, 0.95)
    at_full_speed = shaft / speed**3 * slowed / efficiency_at_speed(slowed, 1 / speed)
    return np.where(speed == 1, power, drivetrain.input_power(at_full_speed))
