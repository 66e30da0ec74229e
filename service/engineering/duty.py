"""Where pumps will run on a system."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...analytics.engineering.out_of_range import OutOfRangeError
from ...analytics.engineering.pump_group import PumpGroup
from ...analytics.engineering.system_curve import system_loss
from ...model.engineering.checking import checked
from ...model.engineering.duty import Arrangement, Duty
from ...model.language import tr
from ..formats import number
from .catalogue import Catalogue, or_built_in
from .chosen_pumps import running_pump
from .drooping import starting_problems
from .flow_control import FlowControl, control_sentences, control_steps, flow_control
from .pump_notes import assumptions, head_steps, lacking, power_steps, warnings
from .pump_points import GroupPoint, HeadPoint, PumpSetting, group_point, head_line, pump_setting, system_line
from .working import Result, Step, Worked


class DutyCase(Result):
    """The pumps on the system at one static head."""

    static_head_m: float
    point: GroupPoint | None = None
    problem: str | None = None
    """Why there is no point."""
    control: FlowControl | None = None
    system_curve: list[HeadPoint]


class DutyResult(Worked):
    cases: list[DutyCase]
    """The lowest static head first."""
    arrangement: Arrangement
    pumps: list[PumpSetting]
    combined_curve: list[HeadPoint]
    currency: str


def duty_point(
    *,
    pumps: Sequence[Mapping[str, Any] | str] | Mapping[str, Any] | str,
    system: Mapping[str, Any],
    arrangement: Arrangement = "parallel",
    wanted_flow: float | str | None = None,
    suction: Mapping[str, Any] | None = None,
    specific_gravity: float = 1,
    preferred_region: Sequence[float | str] = (70, 120),
    hours_per_day: float | None = None,
    hours_per_year: float | None = None,
    energy_price: float | None = None,
    currency: str = "",
    catalogue: Catalogue | None = None,
) -> DutyResult:
    """The flow, head and power of centrifugal pumps on a system, at its lowest and highest static head.

    Pumps run at 30% to 125% of their curve's speed, with 70% to 100% of its impeller. A curve is never
    extended past its points: such a case tells its `problem`, and an InputError is raised if all do.
    With `wanted_flow`, throttling is compared with speed control. docs/duty-point.md has the keys.

    >>> result = duty_point(
    ...     pumps=[{"model": "Mark DY"}], system={"static_head": 40, "point": {"flow": 70, "head": "43 m"}}
    ... )
    >>> point = result.cases[0].point
    >>> round(point.flow_m3_h), round(point.head_m), round(point.pumps[0].pump_efficiency, 2)
    (140, 52, 0.81)
    """
    given = dict(locals())
    known, duty = or_built_in(given.pop("catalogue")), checked(Duty, given)
    running = tuple(
        running_pump(chosen, known, duty.specific_gravity, ("pumps", index), index + 1)
        for index, chosen in enumerate(duty.pumps)
    )
    group = PumpGroup(running, in_series=duty.arrangement == "series")
    flows, heads = group.combined_curve()
    cases = [_case(group, duty, static, float(flows.max())) for static in duty.system.static_head]
    summary = "\n".join(_at_its_static_head(" ".join(_sentences(case, duty)), case, duty) for case in cases)
    if not any(_has_an_answer(case) for case in cases):
        raise OutOfRangeError(summary)
    notes = [_at_its_static_head(text, case, duty) for case in cases for text in _warnings(group, case, duty)]
    return DutyResult(
        summary=summary,
        working=[step for case in cases for step in _steps(case, duty)],
        notes=list(dict.fromkeys([*notes, *_assumptions(group, duty)])),
        cases=cases,
        arrangement=duty.arrangement,
        pumps=[pump_setting(pump, duty) for pump in running],
        combined_curve=head_line(flows, heads),
        currency=duty.currency,
    )


def _case(group: PumpGroup, duty: Duty, static_head: float, most_flow: float) -> DutyCase:
    case = DutyCase(static_head_m=static_head, system_curve=system_line(duty.system, static_head, most_flow))
    try:
        meeting = group.meet(lambda flow: static_head + system_loss(duty.system, flow))
        case.point = group_point(group, meeting, duty)
    except OutOfRangeError as error:
        case.problem = str(error)
    if duty.wanted_flow:
        case.control = flow_control(group, duty, static_head, duty.wanted_flow)
    return case


def _has_an_answer(case: DutyCase) -> bool:
    return bool(case.point or (case.control and (case.control.throttled or case.control.speed_controlled)))


def _at_its_static_head(text: str, case: DutyCase, duty: Duty) -> str:
    if len(duty.system.static_head) == 1:
        return text
    return tr("Static head {static:,.1f pressure}: {text}", static=case.static_head_m, text=text)


def _sentences(case: DutyCase, duty: Duty) -> Iterator[str]:
    point = case.point
    if not point:
        yield case.problem or ""
    elif point.input_power_kw is None:
        yield tr(
            "The duty point is {flow:,.1f flow} at {head:,.1f pressure}.",
            flow=point.flow_m3_h,
            head=point.head_m,
        )
    else:
        yield tr(
            "The duty point is {flow:,.1f flow} at {head:,.1f pressure}, drawing {power:,.1f} kW "
            "({efficiency:.0%} wire to water).",
            flow=point.flow_m3_h,
            head=point.head_m,
            power=point.input_power_kw,
            efficiency=point.efficiency,
        )
    if case.control:
        yield from control_sentences(case.control, duty.currency)


def _steps(case: DutyCase, duty: Duty) -> Iterator[Step]:
    if point := case.point:
        how = tr("where the curves cross, with {static} m of static head", static=number(case.static_head_m))
        yield Step(what=tr("Duty flow"), how=how, value=point.flow_m3_h, unit="m³/h")
        yield from head_steps(duty.system, case.static_head_m, point.flow_m3_h)
        yield from power_steps(point, duty)
    if case.control:
        yield from control_steps(case.control)


def _warnings(group: PumpGroup, case: DutyCase, duty: Duty) -> Iterator[str]:
    if case.point:
        yield from warnings(group, case.point, duty)
        yield from starting_problems(group, case.point, duty.system, case.static_head_m)
    if case.control:
        yield from case.control.warnings


def _assumptions(group: PumpGroup, duty: Duty) -> Iterator[str]:
    for pump in group.pumps:
        yield from assumptions(pump)
        if pump.speed > pump.max_speed:
            yield tr("{pump} runs faster than it is rated for. Ask its maker.", pump=pump.name)
        if not pump.curve.has_power:
            yield tr(
                "The curve of {pump} has neither efficiency nor power, so its power is unknown.",
                pump=pump.name,
            )
        elif not (pump.motor_power or pump.curve.is_electrical):
            yield tr(
                'Without a "motor", {pump} is taken to have one of class IE2 and {rated:,.1f} kW.',
                pump=pump.name,
                rated=pump.curve.motor_rating,
            )
    if not (duty.system.pipes or duty.system.point):
        yield tr('The system has neither "pipes" nor "point", so its head is taken as constant.')
    yield from lacking(duty)
