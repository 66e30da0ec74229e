"""Boosters for blocks of flats. Flow is in m³/h, pressure in m over the atmosphere's, volume in m³."""

import math

_BAR = 10.19716
LEAST_AT_AN_OUTLET, MOST_AT_AN_OUTLET = 1.5 * _BAR, 5 * _BAR
LOSS_A_FLOOR = {"new": 0.5, "old": 1.0}
# A membrane vessel's air is charged to this much under the start pressure.
PRECHARGE_UNDER_START = 2
# By a flat's bathrooms, and whether its toilets have flush valves.
SPREAD_OF_USE = {(1, False): 0.85, (1, True): 0.7, (2, False): 1.1, (2, True): 0.83}


def peak_flow(all_open: float, outlets: int, spread: float) -> float:
    """The more outlets there are, the smaller the share that is open at once. Needs spread × outlets ≥ 1.

    >>> round(peak_flow(all_open=60, outlets=100, spread=0.85), 2)
    6.51
    """
    return all_open / math.sqrt(spread * outlets)


def cycle_volume(mean_flow: float, starts_per_hour: float) -> float:
    """What a vessel must give between a stop and a start. Cycles are shortest at half the pump's flow."""
    return mean_flow / (4 * starts_per_hour)


def air_cushion_volume(cycle: float, start: float, stop: float) -> float:
    """By Boyle's law, with a quarter more so that air never reaches the outlet.

    >>> round(air_cushion_volume(cycle_volume(9.45, 23), start=50, stop=70), 3)
    0.514
    """
    return 1.25 * cycle * (stop + 10) / (stop - start)


def membrane_volume(cycle: float, start: float, stop: float) -> float:
    """The trade's formula. It takes gauge pressures, so Boyle's law asks for 10/stop more.

    >>> round(membrane_volume(cycle_volume(9.45, 23), start=50, stop=70), 3)
    0.327
    """
    return cycle / (1 - (start - PRECHARGE_UNDER_START) / stop)
