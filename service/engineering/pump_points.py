"""Pumps at work and their curves, as the duty point and selection report them."""

from collections.abc import Iterator

import numpy as np

from ...analytics.engineering.pump_group import Meeting, PumpGroup
from ...analytics.engineering.running_pump import RunningPump
from ...analytics.engineering.system_curve import npsh_offered, system_loss
from ...analytics.hydraulics import wire_to_water_efficiency
from ...analytics.unknowns import or_none, ratio
from ...model.engineering.installation import Pumping, System
from ...model.readings import Floats
from .working import Result

_PLOTTED = 41


class HeadPoint(Result):
    flow_m3_h: float
    head_m: float | None
    """Null where a line has a gap."""


class PumpCurvePoint(HeadPoint):
    pump_efficiency: float | None
    input_power_kw: float | None
    npsh_required_m: float | None


class PumpSetting(Result):
    """A pump at one speed and trim. Flows are those of one pump."""

    name: str
    count: int
    relative_speed: float
    speed_rpm: float | None
    relative_impeller: float
    impeller_m: float | None
    has_drive: bool
    specific_speed: float | None
    """rpm·√(m³/s)/m^0.75 at best efficiency, for one stage."""
    best_flow_m3_h: float | None
    preferred_flow_m3_h: tuple[float, float] | None
    allowed_flow_m3_h: tuple[float, float]
    curve: list[PumpCurvePoint]


class PumpPoint(Result):
    """Of each pump of one kind. What its curve does not tell is null."""

    name: str
    count: int
    relative_speed: float
    flow_m3_h: float
    head_m: float | None
    check_valve_shut: bool
    pump_efficiency: float | None
    shaft_power_kw: float | None
    input_power_kw: float | None
    best_flow_share: float | None
    in_preferred_region: bool | None
    npsh_available_m: float | None
    """In series, to the first of this kind."""
    npsh_required_m: float | None
    npsh_margin_m: float | None
    """Available less required."""


class GroupPoint(Result):
    """Of all the pumps together."""

    flow_m3_h: float
    head_m: float
    input_power_kw: float | None
    efficiency: float | None
    """Wire to water, before any valve."""
    specific_energy_kwh_m3: float | None
    energy_kwh_per_year: float | None
    cost_per_year: float | None
    pumps: list[PumpPoint]


def group_point(group: PumpGroup, meeting: Meeting, given: Pumping) -> GroupPoint:
    pumps = list(_pump_points(group, meeting, given))
    power = sum(one.count * (one.input_power_kw or np.nan) for one in pumps)
    energy, cost = a_year(power, given)
    return GroupPoint(
        flow_m3_h=meeting.flow,
        head_m=meeting.head,
        input_power_kw=or_none(power),
        efficiency=or_none(
            wire_to_water_efficiency(meeting.flow, meeting.head, power, given.specific_gravity)
        ),
        specific_energy_kwh_m3=or_none(ratio(power, meeting.flow)),
        energy_kwh_per_year=energy,
        cost_per_year=cost,
        pumps=pumps,
    )


def a_year(power: float, given: Pumping) -> tuple[float | None, float | None]:
    """The energy and its cost, as far as hours and a price are given."""
    energy = or_none(power * (np.nan if given.hours is None else given.hours))
    return energy, None if energy is None or given.energy_price is None else energy * given.energy_price


def pump_setting(pump: RunningPump, given: Pumping) -> PumpSetting:
    flows, best = np.linspace(pump.flows[0], pump.flows[-1], _PLOTTED), pump.best_flow
    low, high = given.preferred_region
    columns = {
        "flow_m3_h": flows,
        "head_m": pump.head(flows),
        "pump_efficiency": pump.curve.pump_efficiency(flows, pump.speed),
        "input_power_kw": pump.input_power(flows),
        "npsh_required_m": pump.curve.npsh_required(flows, pump.speed),
    }
    return PumpSetting(
        name=pump.name,
        count=pump.count,
        relative_speed=pump.speed,
        speed_rpm=pump.rated_rpm and pump.rated_rpm * pump.speed,
        relative_impeller=pump.trim,
        impeller_m=pump.full_impeller and pump.full_impeller * pump.trim,
        has_drive=pump.has_drive or pump.added_drive,
        specific_speed=pump.specific_speed,
        best_flow_m3_h=best,
        preferred_flow_m3_h=(best * low / 100, best * high / 100) if best else None,
        allowed_flow_m3_h=pump.allowed_flow,
        curve=[
            PumpCurvePoint.model_validate(dict(zip(columns, map(or_none, row), strict=True)))
            for row in zip(*columns.values(), strict=True)
        ],
    )


def head_line(flows: Floats, heads: Floats) -> list[HeadPoint]:
    return [HeadPoint(flow_m3_h=flow, head_m=or_none(head)) for flow, head in zip(flows, heads, strict=True)]


def system_line(system: System, static_head: float, up_to: float) -> list[HeadPoint]:
    flows = np.linspace(0, up_to, _PLOTTED)
    return head_line(flows, static_head + system_loss(system, flows))


def _pump_points(group: PumpGroup, meeting: Meeting, given: Pumping) -> Iterator[PumpPoint]:
    upstream, (low, high) = 0.0, given.preferred_region
    for pump, flow in zip(group.pumps, meeting.flows, strict=True):
        head = float(pump.head(flow)) if flow else pump.shut_off_head
        available = npsh_offered(given.suction, flow, given.specific_gravity) if given.suction else np.nan
        required = pump.curve.npsh_required(flow, pump.speed)
        share = flow / pump.best_flow if pump.best_flow else None
        yield PumpPoint(
            name=pump.name,
            count=pump.count,
            relative_speed=pump.speed,
            flow_m3_h=flow,
            head_m=head,
            check_valve_shut=flow == 0,
            pump_efficiency=or_none(pump.curve.pump_efficiency(flow, pump.speed)),
            shaft_power_kw=or_none(pump.shaft_power(flow)),
            input_power_kw=or_none(pump.input_power(flow)),
            best_flow_share=share,
            in_preferred_region=None if share is None else low <= round(100 * share) <= high,
            npsh_available_m=or_none(available + upstream),
            npsh_required_m=or_none(required),
            npsh_margin_m=or_none(available + upstream - required),
        )
        if group.in_series and head:
            upstream += pump.count * head
