"""What other set points would do: the measured days again, at the new pressure."""

from typing import NamedTuple

import numpy as np

from ...model.readings import Floats
from ...model.site.zones import Zone
from ..unknowns import known_mean
from .comparing import GAUGE_DRIFT, SLOPE_DOUBT
from .days import Days, enough, profile, whole_days
from .district import Source, zone_pressure
from .estimates import DRAWS, Estimate, generator
from .habit import Habit
from .leakage import assumed_leakage
from .power import PowerModel
from .savings import Costs, Savings, power_otherwise, savings


class Prediction(NamedTuple):
    savings: Savings
    n1: Estimate
    flow: Floats
    zone: Floats
    """Like `flow`, for each time of day."""
    critical: Floats
    """For each day too, and NaN without a logger."""
    lowest_critical: Estimate | None


def predict(
    zone: Zone, days: Days, source: Source, night: slice, set_points: Floats, costs: Costs
) -> Prediction:
    """`set_points` are the discharge pressure for each time of day."""
    rng, days = generator(), days.where_known(zone_pressure(days, source))
    leakage = assumed_leakage(zone, days, source, night, rng)
    flow, squared = profile(days.flow), profile(days.flow**2)
    loss = Habit.of(days.discharge - zone_pressure(days, source), days.flow)
    steepness = rng.normal(1, SLOPE_DOUBT, (DRAWS, 1))
    leaking, pressure = leakage.at(profile(days.discharge) - loss.pressure), set_points - loss.pressure
    saved = np.zeros_like(leaking)
    for _ in range(10):  # Less leakage means less friction, which gives back some of the pressure.
        pressure = set_points - loss.at(squared - 2 * flow * saved + saved**2, steepness)
        saved = (saved + leaking - leakage.at(pressure)) / 2
    usual = np.median(saved, axis=0)
    critical, lowest = _at_the_critical_point(days, set_points, saved, rng)
    return Prediction(
        savings(saved, _power_saved(days, set_points, saved, rng), days, costs),
        Estimate.of(leakage.beliefs.n1),
        flow - usual,
        np.median(pressure, axis=0),
        critical,
        lowest,
    )


def needed_set_points(days: Days, pressure: float) -> Floats:
    """The least that would have kept the critical point at `pressure` on every day.

    A peak may come half an hour early or late, and nothing is counted on from the lower flow.
    """
    worst = np.nanmax(days.discharge - days.critical, axis=0)
    return pressure + np.max([np.roll(worst, quarters) for quarters in range(-2, 3)], axis=0)


def _power_saved(
    days: Days, set_points: Floats, flow_saved: Floats, rng: np.random.Generator
) -> Floats | None:
    if not enough(days.flow + days.power + days.head + days.discharge) or known_mean(days.power) <= 0:
        return None
    model, head = PowerModel(days.flow, days.head, days.power), days.head + set_points - days.discharge
    otherwise, errors = power_otherwise(model, days.flow, -flow_saved, lambda _: head, rng)
    return profile(model.power(days.flow, days.head) - otherwise) - errors


def _at_the_critical_point(
    days: Days, set_points: Floats, flow_saved: Floats, rng: np.random.Generator
) -> tuple[Floats, Estimate | None]:
    loss = days.discharge - days.critical
    if not enough(loss + days.flow):
        return np.full_like(loss, np.nan), None
    flow = profile(days.flow)
    relief = Habit.of(loss, days.flow).slope * (flow**2 - (flow - flow_saved) ** 2)
    critical = set_points - loss + np.median(relief, axis=0)
    reliefs = relief * rng.normal(1, SLOPE_DOUBT, (DRAWS, 1))
    lowest = np.min(set_points - np.nanmax(loss, axis=0) + reliefs, axis=1)
    # The worst day of another such period differs from this one's about as much as the days do.
    from_day_to_day = np.std(np.nanmin(critical[whole_days(critical)], axis=1), ddof=1)
    return critical, Estimate.of(lowest + rng.normal(0, np.hypot(from_day_to_day, GAUGE_DRIFT), DRAWS))
