"""What an engineer should know about a pump's duty, and the working that leads to it."""

from collections.abc import Iterator

from ...analytics.curves import TRIM_LOSS
from ...analytics.engineering.pump_group import PumpGroup
from ...analytics.engineering.running_pump import RunningPump
from ...analytics.engineering.system_curve import system_loss
from ...analytics.hydraulics import LIFT_PER_KILOWATT, hydraulic_power
from ...model.engineering.installation import Pumping, System
from ...model.language import tr
from ..formats import number
from .pump_points import GroupPoint, PumpPoint
from .working import Step


def warnings(group: PumpGroup, point: GroupPoint, given: Pumping) -> Iterator[str]:
    for pump, own in zip(group.pumps, point.pumps, strict=True):
        yield from _warnings(pump, own, given)


def _warnings(pump: RunningPump, point: PumpPoint, given: Pumping) -> Iterator[str]:
    flow, (low, high) = point.flow_m3_h, pump.allowed_flow
    if point.check_valve_shut:
        yield tr(
            "{pump} cannot open its check valve against the others. It gives no water and heats up: stop it.",
            pump=pump.name,
        )
        return
    if not low <= flow <= high:
        yield tr(
            "{pump} would run at {flow:,.1f flow}, outside its allowed {low:,.1f flow} to {high:,.1f flow}.",
            pump=pump.name,
            flow=flow,
            low=low,
            high=high,
        )
    elif point.in_preferred_region is False:
        yield tr(
            "{pump} runs at {share:.0%} of best-efficiency flow, outside the preferred {low:g}% to "
            "{high:g}%.",
            pump=pump.name,
            share=point.best_flow_share,
            low=given.preferred_region[0],
            high=given.preferred_region[1],
        )
    if pump.head(flow * 1.001) > pump.head(flow):
        yield tr("{pump} runs on the rising part of a drooping curve, where flow may surge.", pump=pump.name)
    if (point.pump_efficiency or 0) >= 1:
        yield tr("The curve of {pump} gives an efficiency over 100%. Check its units.", pump=pump.name)
    if pump.motor_power and not pump.curve.is_electrical and pump.motor_load(flow) > pump.motor_power:
        yield tr(
            "{pump} overloads its motor: it needs {load:,.1f} kW, and has {rated:g} kW.",
            pump=pump.name,
            load=pump.motor_load(flow),
            rated=pump.motor_power,
        )
    if given.suction and point.npsh_margin_m is None:
        yield tr(
            "The curve of {pump} has no NPSH required at this flow, so cavitation is not checked.",
            pump=pump.name,
        )
    elif given.suction and (point.npsh_margin_m or 0) < given.suction.margin:
        yield tr(
            "{pump} may cavitate: it requires {required:.1f} m of NPSH and a margin of {margin:g} m, and "
            "has {available:.1f} m.",
            pump=pump.name,
            required=point.npsh_required_m,
            margin=given.suction.margin,
            available=point.npsh_available_m,
        )


def assumptions(pump: RunningPump) -> Iterator[str]:
    if pump.trim < 1:
        yield tr(
            "A trim is estimated by the affinity laws, less {loss:.1%} of the efficiency for each 10% cut. "
            "Confirm it with the maker's curve.",
            loss=TRIM_LOSS / 10,
        )
    if pump.curve.is_electrical:
        yield tr(
            "The curve of {pump} takes in its motor, so its shaft power and pump efficiency are estimates.",
            pump=pump.name,
        )


def lacking(given: Pumping) -> Iterator[str]:
    if given.energy_price is not None and given.hours is None:
        yield tr("The yearly cost needs the hours run and the price of energy.")


def head_steps(system: System, static_head: float, flow: float) -> Iterator[Step]:
    loss = float(system_loss(system, flow))
    new, point = loss / (1 + system.ageing / 100), system.point
    if point:
        how = f"{number(system.point_loss)} × ({number(flow)} / {number(point.flow)})²"
    else:
        how = tr("friction and fittings at {flow} m³/h", flow=number(flow))
    yield Step(what=tr("System losses"), how=how, value=new, unit="m")
    if system.ageing:
        how = f"{number(new)} × {number(1 + system.ageing / 100)}"
        yield Step(what=tr("Losses once aged"), how=how, value=loss, unit="m")
    how = tr("{static} static + {loss}", static=number(static_head), loss=number(loss))
    yield Step(what=tr("System head"), how=how, value=static_head + loss, unit="m")


def power_steps(point: GroupPoint, given: Pumping) -> Iterator[Step]:
    lifting = float(hydraulic_power(point.flow_m3_h, point.head_m, given.specific_gravity))
    factors = [point.flow_m3_h, point.head_m, *{given.specific_gravity} - {1}]
    how = f"{' × '.join(map(number, factors))} / {LIFT_PER_KILOWATT}"
    yield Step(what=tr("Power in the water"), how=how, value=lifting, unit="kW")
    if point.input_power_kw is None:
        return
    shaft = sum(one.count * (one.shaft_power_kw or 0) for one in point.pumps)
    how = f"{number(lifting)} / {number(lifting / shaft)}"
    yield Step(what=tr("Power at the shafts"), how=how, value=shaft, unit="kW")
    how = tr("{shaft} + the losses of motors and any drives", shaft=number(shaft))
    yield Step(what=tr("Power from the mains"), how=how, value=point.input_power_kw, unit="kW")
    if (energy := point.energy_kwh_per_year) is not None:
        how = f"{number(point.input_power_kw)} × {number(given.hours)} h"
        yield Step(what=tr("Energy in a year"), how=how, value=energy, unit="kWh")
    if (cost := point.cost_per_year) is not None:
        how = f"{number(energy)} × {number(given.energy_price)}"
        yield Step(what=tr("Cost in a year"), how=how, value=cost, unit=given.currency)
