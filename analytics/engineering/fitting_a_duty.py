"""The ways to bring one of a catalogue's pumps to a duty."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...model.engineering.catalogue import CataloguePump
from ...model.engineering.selection import Adjustment, Need
from ...model.language import tr
from ...model.site.pumps import Motor
from ..curves import PumpCurve
from ..motors import class_efficiency, motor_size, synchronous_speed
from .out_of_range import OutOfRangeError
from .pump_group import Meeting, PumpGroup
from .running_pump import RunningPump
from .system_curve import npsh_offered, system_loss

# As a share of the duty's head: a shortfall that no catalogue is read closely enough to show.
_ROUNDING = 1e-4


class Running(NamedTuple):
    pump: RunningPump
    meeting: Meeting


class Fitted(NamedTuple):
    adjustment: Adjustment
    operations: list[Running]
    """At the duty, and then at the lowest static head if there are two."""
    motor: float | None

    @property
    def input_power(self) -> float:
        pump, meeting = self.operations[0]
        return pump.count * float(pump.input_power(meeting.flows[0]))


def duty_head(need: Need) -> float:
    """At the highest static head."""
    system = need.system
    return system.static_head[-1] + float(system_loss(system, need.flow)) if system else need.head or 0


def fitted(model: CataloguePump, need: Need, adjustment: Adjustment) -> Fitted:
    """Raises the reason where this way does not serve."""
    pump, head = _running(model, need, model.motor), duty_head(need)
    if not pump.curve.has_power:
        raise OutOfRangeError(tr("Its curve has neither efficiency nor power, so it cannot be ranked."))
    if adjustment == "trim":
        pump = _running(model, need, model.motor, _trim(model, pump, need.flow, head))
    operations = _driven(pump, need, head) if adjustment == "speed" else _fixed(pump, need, head)
    for operation in operations:
        _check(operation, need)
    load = max(pump.motor_load(meeting.flows[0]) for pump, meeting in operations)
    if model.motor.power:
        if load > model.motor.power and not pump.curve.is_electrical:
            raise OutOfRangeError(
                tr(
                    "It needs {load:,.1f} kW, and its motor has {rated:g} kW.",
                    load=load,
                    rated=model.motor.power,
                )
            )
        return Fitted(adjustment, operations, model.motor.power)
    size = motor_size(load)
    poles = 2 if model.speed > synchronous_speed(60, 4) else 4
    efficiency = 100 * class_efficiency(need.motor_class, size or load, poles)
    motor = Motor(power=size or load, efficiency=model.motor.efficiency or efficiency)
    curve = _running(model, need, motor, pump.trim).curve
    # A curve that takes in its motor keeps the one that its shaft power was estimated with.
    if not curve.is_electrical:
        operations = [Running(replace(pump, curve=curve), meeting) for pump, meeting in operations]
    return Fitted(adjustment, operations, size)


def _running(model: CataloguePump, need: Need, motor: Motor, trim: float = 1) -> RunningPump:
    curve = PumpCurve(model.curve, motor, False, need.specific_gravity, trim)
    return replace(RunningPump.of(model, curve), count=need.count, trim=trim)


def _trim(model: CataloguePump, pump: RunningPump, flow: float, head: float) -> float:
    """As far as the duty calls for and the maker allows. A valve takes the rest."""
    if not (model.impeller and model.min_impeller):
        raise OutOfRangeError(tr('Its file has no "min_impeller".'))
    exact = flow / PumpGroup((pump,)).like_point(flow, head).flow
    if exact > 1:
        raise OutOfRangeError(tr("The duty lies above the curve of its full impeller."))
    return max(exact, model.min_impeller / model.impeller)


def _fixed(pump: RunningPump, need: Need, head: float) -> list[Running]:
    """The valve is set at the duty and left there, so more flows when the static head is lower."""
    group, system = PumpGroup((pump,)), need.system
    duty = group.throttled_to(need.flow)
    if duty.head < head * (1 - _ROUNDING):
        raise OutOfRangeError(
            tr("It gives only {head:,.1f pressure} at {flow:,.1f flow}.", head=duty.head, flow=need.flow)
        )
    if not system or len(system.static_head) == 1:
        return [Running(pump, duty)]
    valve = duty.head - head
    lowest = group.meet(
        lambda flow: system.static_head[0] + system_loss(system, flow) + valve * np.square(flow / need.flow)
    )
    return [Running(pump, duty), Running(pump, lowest)]


def _driven(pump: RunningPump, need: Need, head: float) -> list[Running]:
    """The drive holds the flow at either static head."""
    statics = need.system.static_head[::-1] if need.system else (0,)
    driven = (PumpGroup((pump,)).driven_to(need.flow, head - statics[0] + static) for static in statics)
    return [Running(group.pumps[0], meeting) for group, meeting in driven]


def _check(operation: Running, need: Need) -> None:
    pump, flow = operation.pump, operation.meeting.flows[0]
    low, high = pump.allowed_flow
    if not low * (1 - _ROUNDING) <= flow <= high * (1 + _ROUNDING):
        raise OutOfRangeError(
            tr(
                "{pump} would run at {flow:,.1f flow}, outside its allowed {low:,.1f flow} to "
                "{high:,.1f flow}.",
                pump=pump.name,
                flow=flow,
                low=low,
                high=high,
            )
        )
    if not pump.curve.pump_efficiency(flow, pump.speed) < 1:
        raise OutOfRangeError(tr("Its curve gives no believable efficiency at {flow:,.1f flow}.", flow=flow))
    if suction := need.suction:
        available = npsh_offered(suction, flow, need.specific_gravity)
        if available - suction.margin < (required := float(pump.curve.npsh_required(flow, pump.speed))):
            raise OutOfRangeError(
                tr(
                    "{pump} may cavitate: it requires {required:.1f} m of NPSH and a margin of {margin:g} "
                    "m, and has {available:.1f} m.",
                    pump=pump.name,
                    required=required,
                    margin=suction.margin,
                    available=available,
                )
            )
