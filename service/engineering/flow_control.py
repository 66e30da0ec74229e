"""A wanted flow by a valve, against the same flow by a drive."""

from collections.abc import Iterator

from ...analytics.engineering.out_of_range import OutOfRangeError
from ...analytics.engineering.pump_group import PumpGroup
from ...analytics.engineering.system_curve import system_loss
from ...model.engineering.duty import Duty
from ...model.language import tr
from ..formats import money, number, percent
from .pump_notes import warnings
from .pump_points import GroupPoint, HeadPoint, a_year, group_point, head_line
from .working import Result, Step


class FlowControl(Result):
    """A way that cannot give the flow is null, and has its problem told."""

    flow_m3_h: float
    head_m: float
    """What the system asks for at this flow."""
    throttled: GroupPoint | None = None
    valve_loss_m: float | None = None
    throttling_problem: str | None = None
    speed_controlled: GroupPoint | None = None
    speed_controlled_curve: list[HeadPoint] = []
    speed_control_problem: str | None = None
    saving_kw: float | None = None
    """By speed control, after the drive's own losses. It may be negative."""
    saving_kwh_per_year: float | None = None
    saving_per_year: float | None = None
    warnings: list[str] = []


def flow_control(group: PumpGroup, duty: Duty, static_head: float, flow: float) -> FlowControl:
    head = static_head + float(system_loss(duty.system, flow))
    result = FlowControl(flow_m3_h=flow, head_m=head)
    try:
        meeting = group.throttled_to(flow)
        if meeting.head < head:
            raise OutOfRangeError(
                tr(
                    "The pumps give {given:,.1f pressure} at that flow, and the system asks for "
                    "{asked:,.1f pressure}.",
                    given=meeting.head,
                    asked=head,
                )
            )
        result.throttled, result.valve_loss_m = group_point(group, meeting, duty), meeting.head - head
        result.warnings += [
            tr("Throttled: {text}", text=text) for text in warnings(group, result.throttled, duty)
        ]
    except OutOfRangeError as error:
        result.throttling_problem = str(error)
    try:
        driven, meeting = group.driven_to(flow, head)
        result.speed_controlled = point = group_point(driven, meeting, duty)
        result.speed_controlled_curve = head_line(*driven.combined_curve())
        result.warnings += [
            tr("With speed control: {text}", text=text) for text in warnings(driven, point, duty)
        ]
    except OutOfRangeError as error:
        result.speed_control_problem = str(error)
    before, after = (way and way.input_power_kw for way in (result.throttled, result.speed_controlled))
    if before and after:
        result.saving_kw = before - after
        result.saving_kwh_per_year, result.saving_per_year = a_year(before - after, duty)
    return result


def control_sentences(control: FlowControl, currency: str) -> Iterator[str]:
    flow, saving = control.flow_m3_h, control.saving_kw
    if control.throttled:
        yield tr(
            "For {flow:,.1f flow}, a valve must take {loss:,.1f pressure}.",
            flow=flow,
            loss=control.valve_loss_m,
        )
    else:
        yield tr(
            "A valve cannot give {flow:,.1f flow}. {reason}", flow=flow, reason=control.throttling_problem
        )
    if control.speed_controlled:
        speeds = ", ".join(percent(one.relative_speed, 1) for one in control.speed_controlled.pumps)
        yield tr("A drive gives that flow at {speeds} of full speed.", speeds=speeds)
    else:
        yield tr("A drive cannot give that flow. {reason}", reason=control.speed_control_problem)
    if saving is None:
        return
    if saving <= 0:
        yield tr("With its own losses, the drive takes {more:,.1f} kW more than the valve.", more=-saving)
    elif control.saving_per_year is None:
        yield tr("The drive saves {saving:,.1f} kW.", saving=saving)
    else:
        yearly = money(control.saving_per_year, currency)
        yield tr("The drive saves {saving:,.1f} kW, or {yearly} a year.", saving=saving, yearly=yearly)


def control_steps(control: FlowControl) -> Iterator[Step]:
    throttled, driven = control.throttled, control.speed_controlled
    if throttled:
        how = f"{number(throttled.head_m)} − {number(control.head_m)}"
        yield Step(what=tr("Lost in the valve"), how=how, value=throttled.head_m - control.head_m, unit="m")
    if throttled and driven and control.saving_kw is not None:
        how = f"{number(throttled.input_power_kw)} − {number(driven.input_power_kw)}"
        yield Step(what=tr("Saved by a drive"), how=how, value=control.saving_kw, unit="kW")
