"""The single faults that can be named. Each is a way to correct the readings, given its size."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...model.alarms import Cause
from ...model.readings import Floats
from .baseline import Baseline
from .hours import Hour


class Corrected(NamedTuple):
    """The readings without the fault: as the pump's own curves see them, and as the pipes do."""

    pump: Hour
    pipes: Hour


def _both(hours: Hour) -> Corrected:
    return Corrected(hours, hours)


def _flow_meter(hours: Hour, size: Floats, usual: Baseline) -> Corrected:
    flow = hours.flow / (1 + size)
    head = hours.head + usual.pipe_loss * (flow**2 - hours.flow**2) / (usual.flow * usual.speed) ** 2
    return _both(hours._replace(flow=flow, head=head, main_flow=hours.main_flow + flow - hours.flow))


def _outlet_gauge(hours: Hour, size: Floats, usual: Baseline) -> Corrected:
    return _both(hours._replace(head=hours.head - size * usual.head))


def _inlet_gauge(hours: Hour, size: Floats, usual: Baseline) -> Corrected:
    return _both(hours._replace(head=hours.head + size * usual.head, inlet=hours.inlet - size * usual.head))


def _power_gain(hours: Hour, size: Floats, _: Baseline) -> Corrected:
    return _both(hours._replace(power=hours.power / (1 + size)))


def _friction(hours: Hour, size: Floats, usual: Baseline) -> Corrected:
    return _both(hours._replace(power=hours.power - size * usual.power * hours.speed / usual.speed))


def _leakage(hours: Hour, size: Floats, usual: Baseline) -> Corrected:
    drive = np.sqrt(np.nan_to_num(np.abs(hours.head) / usual.head, nan=1))
    return Corrected(hours._replace(flow=hours.flow + size * usual.flow * usual.speed * drive), hours)


def _fouling(hours: Hour, size: Floats, usual: Baseline) -> Corrected:
    loss = size * usual.head * (hours.flow / (usual.flow * usual.speed)) ** 2
    return Corrected(hours._replace(head=hours.head + loss), hours)


def _erosion(hours: Hour, size: Floats, _: Baseline) -> Corrected:
    return Corrected(hours._replace(head=hours.head / (1 - size)), hours)


def _unseen_inlet(hours: Hour, size: Floats, usual: Baseline) -> Corrected:
    return Corrected(hours._replace(head=hours.head - size * usual.head), hours)


class FaultModel(NamedTuple):
    name: str
    cause: Cause
    correct: Callable[[Hour, Floats, Baseline], Corrected]
    sizes: tuple[float, float]
    needs: str
    """The measurement without which this fault cannot be told, or cannot exist."""
    rarity: float = 0
    """Added to the cost, to settle ties."""


FAULTS = (
    FaultModel("drag", "drivetrain", _friction, (0, 2), "power", rarity=-1),
    FaultModel("drag", "drivetrain", _power_gain, (0, 9), "power", rarity=-1),
    FaultModel("power_meter", "instrument", _power_gain, (-0.9, 9), "power", rarity=1),
    FaultModel("leakage", "pump", _leakage, (0, 1), "flow"),
    FaultModel("fouling", "pump", _fouling, (0, 5), "head"),
    FaultModel("erosion", "pump", _erosion, (0, 0.8), "head", rarity=3),
    FaultModel("flow_meter", "instrument", _flow_meter, (-0.9, 9), "flow"),
    FaultModel("outlet_gauge", "instrument", _outlet_gauge, (-2, 2), "outlet_gauge"),
    FaultModel("inlet_gauge", "instrument", _inlet_gauge, (-2, 2), "inlet"),
)

# Where the inlet is not measured, a change in it passes for a change in head.
UNSEEN_INLET = FaultModel("unseen_inlet", "system", _unseen_inlet, (-2, 2), "outlet_gauge", rarity=4)

# The pump and its instruments are sound, and only what it works against has changed.
OUTSIDE = FaultModel("outside", "system", lambda hours, *_: _both(hours), (0, 0), "head")
