"""What a verification comes to."""

from typing import Literal, TypeAlias

import numpy as np

from ...model.readings import Floats
from ...model.site.zones import Acceptance
from ..unknowns import known_mean
from .comparing import Comparison
from .days import Days, quietest_hours
from .estimates import Estimate

Verdict: TypeAlias = Literal["saves", "no_effect", "under_pressure", "inconclusive"]

# Of the time logged: a quarter of an hour a day. A logger's noise and a hydrant's test stay under it.
TOLERATED_SHARE = 0.01
# A smaller change of pressure, in m, may be the gauge's.
NOTICEABLE = 0.5
_NEGLIGIBLE_SHARE = 0.03


def shows_leakage(days: Days) -> bool:
    """Only a flow that follows the customers does: one that never rests for long, and is lower at night."""
    flow, night = days.flow[~np.isnan(days.flow)], known_mean(days.flow[:, quietest_hours(days.flow)])
    return bool(0 < night < 0.95 * flow.mean() and np.mean(flow <= 0.02 * flow.mean()) <= 0.05)


def power_model_accepted(comparison: Comparison, acceptance: Acceptance) -> bool:
    return comparison.power_scatter is not None and comparison.power_scatter < acceptance.scatter / 100


def verdict(
    comparison: Comparison | None, after: Days, share_under: float, acceptance: Acceptance
) -> Verdict:
    def proven(saved: Estimate | None) -> bool:
        return bool(saved and saved.low > 0 and saved.deviation < acceptance.uncertainty / 100 * saved.value)

    def negligible(saved: Estimate | None, rates: Floats) -> bool:
        return saved is None or bool(saved.high < _NEGLIGIBLE_SHARE * 24 * known_mean(rates))

    if share_under > TOLERATED_SHARE:
        return "under_pressure"
    if comparison is None or not (water := comparison.savings.water_saved_m3_per_day):
        return "inconclusive"
    energy = (
        comparison.savings.energy_saved_kwh_per_day if power_model_accepted(comparison, acceptance) else None
    )
    if comparison.upset and comparison.pressure_change < -NOTICEABLE:
        return "inconclusive"
    if proven(water) or (proven(energy) and water.high >= 0):
        return "saves"
    return (
        "no_effect" if negligible(water, after.flow) and negligible(energy, after.power) else "inconclusive"
    )
