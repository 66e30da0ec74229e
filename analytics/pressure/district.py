"""What may be believed of a district before a change of pressure has tested it."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ...model.readings import Floats
from ...model.site.zones import Zone
from ..unknowns import known_mean
from .days import LEAST_PRESSURE, Days, enough, profile
from .estimates import SIGMAS_IN_90

Source: TypeAlias = Literal["zone", "discharge_and_critical", "discharge", "critical"]

# Of the minimum night flow, where night use is not stated.
_UNSTATED_USE = (0.1, 0.8)
_MOST_USE = 0.97
# Student's t with 5 degrees of freedom has nine tenths of itself within this, and room for a surprise.
_TAILS, _T_IN_90 = 5, 2.015


class Beliefs(NamedTuple):
    """One row for each draw."""

    night_use: Floats
    n1: Floats
    offset: Floats
    """The zone's true mean pressure, less the one that stands for it."""

    def pressure(self, standing_for_it: Floats) -> Floats:
        return np.maximum(standing_for_it + self.offset, LEAST_PRESSURE)


def pressure_source(*periods: Days) -> Source | None:
    """The best that all the periods have for the zone's mean pressure."""
    sources: tuple[Source, ...] = ("zone", "discharge_and_critical", "discharge", "critical")
    for source in sources:
        if enough(*(days.where_known(zone_pressure(days, source)).flow for days in periods)):
            return source
    return None


def zone_pressure(days: Days, source: Source) -> Floats:
    return (
        (days.discharge + days.critical) / 2 if source == "discharge_and_critical" else getattr(days, source)
    )


def night_use_fits(zone: Zone, night_flow: float) -> bool:
    return zone.night_use is not None and zone.night_use < _MOST_USE * night_flow


def beliefs(
    zone: Zone, days: Days, source: Source, night_flow: float, rng: np.random.Generator, count: int
) -> Beliefs:
    if zone.night_use is not None and night_use_fits(zone, night_flow):
        doubt = zone.night_use_uncertainty / 100 / SIGMAS_IN_90
        use = np.clip(zone.night_use * rng.normal(1, doubt, count), 0, _MOST_USE * night_flow)
    else:
        use = night_flow * rng.uniform(*_UNSTATED_USE, count)
    middle, reach = (zone.n1.high + zone.n1.low) / 2, (zone.n1.high - zone.n1.low) / 2
    n1 = np.clip(np.abs(middle + reach / _T_IN_90 * rng.standard_t(_TAILS, count)), 0.1, 3)
    return Beliefs(use[:, None], n1[:, None], _offsets(days, source, rng, count)[:, None])


def _offsets(days: Days, source: Source, rng: np.random.Generator, count: int) -> Floats:
    """Without a logger of its own, the zone lies somewhere between the station and the critical point."""
    if source == "zone":
        return rng.normal(0, 1, count)
    if source == "discharge_and_critical":
        return rng.uniform(-0.3, 0.3, count) * known_mean(days.discharge - days.critical)
    if source == "discharge":
        return rng.uniform(-0.6, 0, count) * profile(days.discharge).min()
    return rng.uniform(0, 25, count)
