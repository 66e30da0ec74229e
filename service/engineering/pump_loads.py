"""What a pump asks of whatever turns it."""

import math
from dataclasses import replace
from typing import NamedTuple

from ...analytics.curves import PumpCurve
from ...analytics.engineering.pump_group import PumpGroup
from ...analytics.engineering.running_pump import RunningPump
from ...analytics.hydraulics import LIFT_PER_KILOWATT, hydraulic_power
from ...model.engineering.catalogue import SLOWEST, CataloguePump
from ...model.engineering.diesel import DieselDuty
from ...model.errors import InputError
from .working import Step


class PumpLoad(NamedTuple):
    speed: float
    shaft_power: float
    head: float | None
    efficiency: float | None
    working: list[Step]
    notes: list[str]


def pump_load(duty: DieselDuty) -> PumpLoad:
    if duty.pump:
        return _on_its_curve(duty.pump, duty.flow or 0, duty.head, duty.pump_speed)
    speed, efficiency = duty.pump_speed or 0, duty.pump_efficiency and duty.pump_efficiency / 100
    if not (duty.flow and duty.head):
        return PumpLoad(speed, duty.shaft_power or 0, duty.head, efficiency, [], [])
    lifting = float(hydraulic_power(duty.flow, duty.head))
    shaft = duty.shaft_power or lifting / (efficiency or 1)
    if lifting > shaft:
        raise InputError(f"That flow and head take {lifting:.1f} kW, which is more than the shaft power.")
    return _worked_out(duty.flow, duty.head, speed, shaft)


def _on_its_curve(model: CataloguePump, flow: float, head: float | None, rpm: float | None) -> PumpLoad:
    pump = RunningPump.of(model, PumpCurve(model.curve, model.motor, False, 1))
    pump = replace(pump, name=pump.name or "The pump", speed=(rpm or model.speed) / model.speed)
    if not SLOWEST <= pump.speed <= pump.max_speed:
        low, high = SLOWEST * model.speed, pump.max_speed * model.speed
        raise InputError(
            f"The curve of {pump.name} holds from {low:,.0f} to {high:,.0f} rpm, not at {rpm:,.0f}."
        )
    group = PumpGroup((pump,))
    group, meeting = group.driven_to(flow, head) if head else (group, group.throttled_to(flow))
    pump = group.pumps[0]
    if math.isnan(shaft := float(pump.shaft_power(flow))):
        raise InputError(f"The curve of {pump.name} gives neither efficiency nor power at {flow:.1f} m³/h.")
    load = _worked_out(flow, meeting.head, pump.speed * model.speed, shaft)
    read = f"from the curve of {pump.name}, at {flow:.4g} m³/h"
    load.working[:0] = [
        Step(what="Pump speed", how=f"{read} and {head:.4g} m", value=load.speed, unit="rpm")
        if head
        else Step(what="Head", how=f"{read} and {load.speed:,.0f} rpm", value=meeting.head, unit="m")
    ]
    low, high = pump.allowed_flow
    if not low <= flow <= high:
        load.notes.append(
            f"The flow is outside the pump's allowed {low:.0f} to {high:.0f} m³/h at this speed."
        )
    if pump.curve.is_electrical:
        load.notes.append("The pump's curve takes in an electric motor, so its shaft power is an estimate.")
    return load


def _worked_out(flow: float, head: float, speed: float, shaft: float) -> PumpLoad:
    efficiency = float(hydraulic_power(flow, head)) / shaft
    how = f"{flow:.4g} × {head:.4g} / ({LIFT_PER_KILOWATT} × {efficiency:.3f})"
    return PumpLoad(
        speed, shaft, head, efficiency, [Step(what="Shaft power", how=how, value=shaft, unit="kW")], []
    )
