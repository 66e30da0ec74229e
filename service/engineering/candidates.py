"""One of a catalogue's pumps, judged for a duty."""

from collections.abc import Iterator

from ...analytics.engineering.fitting_a_duty import Fitted, duty_head, fitted
from ...analytics.engineering.out_of_range import OutOfRangeError
from ...analytics.engineering.pump_group import PumpGroup
from ...model.engineering.catalogue import CataloguePump
from ...model.engineering.selection import Adjustment, Need
from ...model.language import tr
from .pump_notes import assumptions, warnings
from .pump_points import GroupPoint, PumpSetting, a_year, group_point, pump_setting
from .working import Result


class Alternative(Result):
    adjustment: Adjustment
    description: str
    input_power_kw: float
    cost_per_year: float | None


class Candidate(Result):
    name: str
    adjustment: Adjustment
    description: str
    """The speed or the trim, in words."""
    point: GroupPoint
    point_at_lowest_static_head: GroupPoint | None
    valve_loss_m: float
    npsh_margin_m: float | None
    """The lesser of the two points'."""
    motor_power_kw: float | None
    """Of each pump. Null past the largest standard size."""
    saving_kw: float | None
    """On the present set."""
    saving_per_year: float | None
    alternatives: list[Alternative]
    """The other ways that serve, each taking more."""
    notes: list[str]
    setting: PumpSetting


class Unsuitable(Result):
    name: str
    reasons: dict[Adjustment, str]


def candidate(model: CataloguePump, need: Need) -> Candidate | Unsuitable:
    ways, reasons = [], {}
    for adjustment in dict.fromkeys(need.adjustments):
        try:
            ways.append(fitted(model, need, adjustment))
        except OutOfRangeError as error:
            reasons[adjustment] = str(error)
    if not ways:
        return Unsuitable(name=model.name or "", reasons=reasons)
    best, *others = sorted(ways, key=lambda way: way.input_power)
    points = [group_point(PumpGroup((pump,)), meeting, need) for pump, meeting in best.operations]
    margins = [point.pumps[0].npsh_margin_m for point in points]
    present = present_power(need)
    saving = None if present is None else present - best.input_power
    return Candidate(
        name=model.name or "",
        adjustment=best.adjustment,
        description=_description(best),
        point=points[0],
        point_at_lowest_static_head=points[1] if points[1:] else None,
        valve_loss_m=max(0, round(points[0].head_m - duty_head(need), 3)),
        npsh_margin_m=None if None in margins else min(margin or 0 for margin in margins),
        motor_power_kw=best.motor,
        saving_kw=saving,
        saving_per_year=None if saving is None else a_year(saving, need)[1],
        alternatives=[
            Alternative(
                adjustment=way.adjustment,
                description=_description(way),
                input_power_kw=way.input_power,
                cost_per_year=a_year(way.input_power, need)[1],
            )
            for way in others
        ],
        notes=list(dict.fromkeys(_notes(best, points, need))),
        setting=pump_setting(best.operations[0].pump, need),
    )


def present_power(need: Need) -> float | None:
    """What the present set would draw to lift the duty's volume in the duty's hours."""
    present = need.present
    return present and present.power * need.flow / (present.flow or need.flow)


def _description(way: Fitted) -> str:
    pump = way.operations[0].pump
    if way.adjustment == "speed":
        return tr("driven at {rpm:,.0f} rpm", rpm=pump.speed * (pump.rated_rpm or 0))
    if way.adjustment == "trim":
        return tr("trimmed to {diameter:,.0f} mm", diameter=1000 * pump.trim * (pump.full_impeller or 0))
    return tr("throttled")


def _notes(way: Fitted, points: list[GroupPoint], need: Need) -> Iterator[str]:
    for (pump, _), point in zip(way.operations, points, strict=True):
        yield from warnings(PumpGroup((pump,)), point, need)
        yield from assumptions(pump)
    pump, meeting = way.operations[0]
    if need.system and (pump.shut_off_head or meeting.head) < need.system.static_head[-1]:
        yield tr(
            "{pump} has less head at shut-off than the static head, so no flow would start.", pump=pump.name
        )
