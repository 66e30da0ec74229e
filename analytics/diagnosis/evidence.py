"""The figures that a diagnosis gives: what moved, and what that costs."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...model.alarms import Cause
from ...model.readings import Floats
from ..hydraulics import wire_to_water_efficiency
from ..unknowns import known_median, ratio
from .baseline import Normal
from .hours import Hour, stacked


def efficiencies(normal: Normal, hours: Hour, specific_gravity: float) -> tuple[float, float]:
    """Measured and expected at the same flows and speeds, by energy. NaN without head or power."""
    if not {"head", "power"} <= set(normal.baseline.fits):
        return math.nan, math.nan
    known = np.isfinite(hours.flow * hours.head * hours.power * hours.speed)
    flow, speed = hours.flow[known], hours.speed[known]

    def overall(head: Floats, power: Floats) -> float:
        return float(wire_to_water_efficiency(np.sum(flow * head), 1, np.sum(power), specific_gravity))

    return overall(hours.head[known], hours.power[known]), overall(
        normal.head(flow, speed), normal.power(flow, speed)
    )


def evidence(
    normal: Normal,
    since_change: Sequence[Hour],
    hours_a_day: float,
    cause: Cause,
    specific_gravity: float,
) -> dict[str, Any]:
    """Changes of head and power are shares; those of the system and the inlet are in metres."""
    usual, hours = normal.baseline, stacked(since_change[-24:])
    moved = {aspect: known_median(normal.residuals(aspect, hours)) for aspect in usual.fits}
    measured, expected = efficiencies(normal, hours, specific_gravity)
    figures = {
        "efficiency": measured,
        "expected_efficiency": expected,
        "head_change": moved.get("head", math.nan),
        "power_change": moved.get("power", math.nan),
        "system_change": moved.get("system", math.nan) * usual.head,
        "inlet_change": moved.get("inlet", math.nan) * usual.head,
        "flow_change": known_median(hours.flow / hours.speed) / usual.flow - 1
        if usual.one_speed
        else math.nan,
    }
    if cause != "instrument":  # a wrong meter wastes nothing, and hides whatever else does
        if cause == "system":
            wasted = _wasted_by_system(normal, hours, figures)
        elif math.isnan(measured):
            wasted = 1 - 1 / (1 + figures["power_change"])
        else:
            wasted = 1 - float(ratio(measured, expected))
        kilowatt_hours = wasted * known_median(hours.power) * hours_a_day
        price = float(ratio(np.sum(hours.price * np.nan_to_num(hours.power)), np.nansum(hours.power)))
        figures |= {"kwh_per_day": kilowatt_hours, "cost_per_day": kilowatt_hours * price}
    return {name: round(value, 4) for name, value in figures.items() if math.isfinite(value)}


def _wasted_by_system(normal: Normal, hours: Hour, figures: dict[str, float]) -> float:
    """The share of the power that the same water did not need before."""
    usual = normal.baseline
    if usual.one_speed and usual.main_flow < 1.05 * usual.flow * usual.speed:
        return 1 - usual.power / (usual.flow * usual.speed) / known_median(ratio(hours.power, hours.flow))
    extra_head = np.nan_to_num(figures["system_change"]) - np.nan_to_num(figures["inlet_change"])
    return float(ratio(extra_head, known_median(hours.head)))
