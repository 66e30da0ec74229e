"""What a throttled pump would draw with its valve open and a drive giving the same flow."""

from typing import NamedTuple

import numpy as np

from ...model.intervals import Intervals
from ...model.site.pipes import Main
from ..curves import PumpCurve
from ..electrical import drive_input_power
from ..engineering.main_check import expected_gauge

_SLOWEST = 0.3


class Slowed(NamedTuple):
    valve_loss: float
    speed: float
    share_saved: float
    """Of the energy, after the drive's own losses."""


def unthrottled(record: Intervals, main: Main, curve: PumpCurve, rated: float | None) -> Slowed | None:
    """The curve gives only the shape: head and power are scaled from what was measured."""
    known = np.isfinite(record["outlet_gauge"] * record["main_flow"] * record["power"]) & (record["flow"] > 0)
    steady = record.select(known & (record["head"] > 0))
    if not (len(steady) and curve.has_power):
        return None
    flow, full_speed = steady["flow"], steady["speed"]
    loss = np.maximum(steady["outlet_gauge"] - expected_gauge(steady["main_flow"], main), 0)
    wanted = curve.head(flow, full_speed) * (1 - loss / steady["head"])
    low, high = _SLOWEST * full_speed, full_speed
    for _ in range(20):
        middle = (low + high) / 2
        enough = curve.head(flow, middle) >= wanted
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    motor_input = steady["power"] * curve.input_power(flow, high) / curve.input_power(flow, full_speed)
    drawn, seconds = drive_input_power(motor_input, rated), steady["steady_s"]
    return Slowed(
        valve_loss=float(np.average(loss, weights=seconds)),
        speed=float(np.average(high / full_speed, weights=seconds)),
        share_saved=float(1 - (drawn @ seconds) / (steady["power"] @ seconds)),
    )
