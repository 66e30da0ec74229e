"""Inflow is use plus leakage, and leakage follows pressure to the power N1.

The night shows the leakage, since use is then small. The rise from night to day shows how use changed.
"""

from typing import NamedTuple

import numpy as np

from ...model.readings import Floats
from ...model.site.zones import Zone
from ..unknowns import ratio
from .days import Days, daily_means, hourly, profile, whole_days
from .district import Beliefs, Source, beliefs, zone_pressure
from .estimates import DRAWS
from .shifts import Daily, shift

_CANDIDATES = 40_000
# Night use follows the day's use to about this power, and has a whim of its own, as a share of itself.
_FOLLOWS, _WHIM = (1.0, 0.5), 0.03
# Now and then a leak opens or is mended between two periods, and moves night flow by some such share.
_UPSET_CHANCE, _UPSET_SIZE = 0.05, 0.3


class Leakage(NamedTuple):
    """One row for each draw."""

    beliefs: Beliefs
    night_leakage: Floats
    night_pressure: Floats

    def at(self, pressure: Floats) -> Floats:
        return self.night_leakage * (self.beliefs.pressure(pressure) / self.night_pressure) ** self.beliefs.n1


class FittedLeakage(NamedTuple):
    leakage: Leakage
    """Of the network as it was in the second period."""
    use_change: Floats
    upset: bool
    """Night flow moved in a way that pressure and use do not explain."""


def assumed_leakage(
    zone: Zone, days: Days, source: Source, night: slice, rng: np.random.Generator
) -> Leakage:
    flow = float(profile(days.flow)[night].mean())
    drawn = beliefs(zone, days, source, flow, rng, DRAWS)
    pressure = profile(zone_pressure(days, source))[night].mean()
    return Leakage(drawn, flow - drawn.night_use, drawn.pressure(pressure))


def fitted_leakage(
    zone: Zone, before: Days, after: Days, source: Source, night: slice, rng: np.random.Generator
) -> FittedLeakage:
    """Keeps each belief as often as it explains the night flow. Without a change, all do so alike."""
    nights, swings = zip(*(_nights_and_swings(days, night) for days in (before, after)), strict=True)
    step, swing_step = (shift(old, new, rng, _CANDIDATES) for old, new in (nights, swings))
    flow, swing = (float(np.nanmean(daily[1].values)) for daily in (nights, swings))
    drawn = beliefs(zone, after, source, min(flow, float(np.nanmean(nights[0].values))), rng, _CANDIDATES)

    def pressure_and_swing(days: Days) -> tuple[Floats, Floats]:
        """The night's pressure, and how far the day's leakage is above the night's, as a share."""
        pressures = profile(zone_pressure(days, source))
        at_night = drawn.pressure(pressures[night].mean())
        shares = (drawn.pressure(hourly(pressures)) / at_night) ** drawn.n1
        return at_night, shares.mean(axis=1, keepdims=True) - 1

    (old_pressure, old_swing), (new_pressure, new_swing) = map(pressure_and_swing, (before, after))
    old_over_new = (old_pressure / new_pressure) ** drawn.n1
    follows = rng.normal(*_FOLLOWS, (_CANDIDATES, 1))
    swing_before = swing - swing_step.size + swing_step.noise(rng)[:, None]
    leak, growth = flow - drawn.night_use, np.ones((_CANDIDATES, 1))
    for _ in range(3):  # each depends a little on the other
        growth = ratio(swing - leak * new_swing, swing_before - leak * old_over_new * old_swing)
        growth = np.clip(np.nan_to_num(growth, nan=1), 0.5, 2)
        leak = np.maximum(flow - drawn.night_use * growth**follows, 0.01 * flow)

    surprise = (step.size - flow + drawn.night_use + leak * old_over_new)[:, 0]
    # No meter tells night flow closer than this, however alike the nights were.
    error = np.sqrt(step.errors**2 + (_WHIM * drawn.night_use[:, 0]) ** 2 + (0.002 * flow) ** 2)
    explained = (1 - _UPSET_CHANCE) * _density(surprise, error)
    upset = _UPSET_CHANCE * _density(surprise, np.hypot(error, _UPSET_SIZE * max(flow, flow - step.size)))
    weights = explained + upset + 1e-300
    kept = rng.choice(_CANDIDATES, DRAWS, p=weights / weights.sum())
    leakage = Leakage(Beliefs(*(column[kept] for column in drawn)), leak[kept], new_pressure[kept])
    return FittedLeakage(leakage, growth[kept, 0] - 1, bool(upset.sum() >= explained.sum()))


def _nights_and_swings(days: Days, night: slice) -> tuple[Daily, Daily]:
    nights = daily_means(days.flow, night)
    swings = np.where(whole_days(days.flow), daily_means(days.flow) - nights, np.nan)
    return Daily(days.numbers, nights), Daily(days.numbers, swings)


def _density(value: Floats, deviation: Floats) -> Floats:
    return np.exp(-0.5 * (value / deviation) ** 2) / deviation
