"""What a change of pressure saved: the second period as it was, against itself at the old pressure."""

from typing import NamedTuple

import numpy as np

from ...model.readings import Floats
from ...model.site.zones import Zone
from ..unknowns import known_mean
from .days import Days, enough, profile, whole_days
from .district import Source, zone_pressure
from .estimates import DRAWS, Estimate, generator
from .habit import Habit
from .leakage import Leakage, fitted_leakage
from .power import PowerModel
from .savings import Costs, Savings, power_otherwise, savings
from .shifts import Daily, shift

# Standard deviations of what no reading shows: how far a gauge (m) and a pump or its meter (as a share of
# power) drift from one period to the next, and how far the slope of pressure with flow may be off.
GAUGE_DRIFT, POWER_DRIFT, SLOPE_DOUBT = 0.15, 0.005, 0.2
# N1 counts as fitted once the readings have narrowed its range to this share.
_NARROWED = 0.7
_ROUNDING = 0.005


class Comparison(NamedTuple):
    savings: Savings
    n1: Estimate
    n1_unusual: bool
    """The readings have pulled it out of the range that was assumed."""
    n1_fitted: bool
    night_leakage: Estimate
    use_change: Estimate
    pressure_change: float
    """The largest at any time of day, in m."""
    upset: bool
    power_scatter: float | None


def compare(zone: Zone, before: Days, after: Days, source: Source, night: slice, costs: Costs) -> Comparison:
    rng = generator()
    before, after = (days.where_known(zone_pressure(days, source)) for days in (before, after))
    leakage, use_change, upset = fitted_leakage(zone, before, after, source, night, rng)
    old, new = Habit.of(zone_pressure(before, source), before.flow), profile(zone_pressure(after, source))
    flow_saved = _flow_saved(leakage, old, new, after.flow, rng)
    power_saved, scatter = _power_saved(before, after, flow_saved, rng)
    n1 = Estimate.of(leakage.beliefs.n1)
    narrowed = n1.high - n1.low < _NARROWED * (zone.n1.high - zone.n1.low)
    unusual = not zone.n1.low - _ROUNDING <= n1.value <= zone.n1.high + _ROUNDING
    change = new - old.at(profile(after.flow**2))
    return Comparison(
        savings(flow_saved, power_saved, after, costs),
        n1,
        n1_unusual=unusual,
        n1_fitted=(narrowed or unusual) and source == "zone" and not upset,
        night_leakage=Estimate.of(leakage.night_leakage),
        use_change=Estimate.of(use_change),
        pressure_change=float(change[np.argmax(np.abs(change))]),
        upset=upset,
        power_scatter=scatter,
    )


def _flow_saved(leakage: Leakage, old: Habit, new: Floats, flow: Floats, rng: np.random.Generator) -> Floats:
    drift, steepness = rng.normal(0, GAUGE_DRIFT, (DRAWS, 1)), rng.normal(1, SLOPE_DOUBT, (DRAWS, 1))
    mean, squared, leaking = profile(flow), profile(flow**2), leakage.at(new)
    saved = np.zeros_like(leaking)
    for _ in range(10):  # The extra leakage would have cost some of the old pressure. Half steps settle it.
        pressure = old.at(squared + 2 * mean * saved + saved**2, steepness) + drift
        saved = (saved + leakage.at(pressure) - leaking) / 2
    return saved


def _power_saved(
    before: Days, after: Days, flow_saved: Floats, rng: np.random.Generator
) -> tuple[Floats | None, float | None]:
    if not enough(*(days.power + days.flow for days in (before, after))) or known_mean(before.power) <= 0:
        return None, None

    def has(signal: str) -> bool:
        return enough(*(getattr(days, signal) + days.power + days.flow for days in (before, after)))

    # Without a head, power is taken to follow flow as it did.
    head = before.head if has("head") else np.ones_like(before.head)
    old, inlet = Habit.of(head, before.flow), 0
    if has("head") and has("discharge"):  # a change at the inlet is none of the scheme's doing
        old, inlet = Habit.of(before.discharge, before.flow), profile(after.discharge - after.head)
    model = PowerModel(before.flow, head, before.power)
    otherwise, errors = power_otherwise(
        model, after.flow, flow_saved, lambda flow: old.at(flow**2) - inlet, rng
    )

    def daily(days: Days, excess: Floats) -> Daily:
        return Daily(
            days.numbers, np.where(whole_days(excess), known_mean(excess - profile(excess), 1), np.nan)
        )

    saved = otherwise - after.power
    wander = shift(
        daily(before, model.power(before.flow, head) - before.power), daily(after, saved), rng, DRAWS
    )
    drift = rng.normal(0, POWER_DRIFT * known_mean(after.power), DRAWS)
    return profile(saved) + errors + (wander.noise(rng) + drift)[:, None], model.scatter
