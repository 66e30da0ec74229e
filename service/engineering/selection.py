"""Which of a catalogue's pumps serves a duty for the least energy."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...analytics.engineering.fitting_a_duty import duty_head
from ...analytics.engineering.out_of_range import OutOfRangeError
from ...analytics.motors import RESERVE
from ...model.engineering.checking import checked
from ...model.engineering.selection import Adjustment, MotorClass, Need
from ...model.language import tr
from ..formats import money, number
from .candidates import Candidate, Unsuitable, candidate, present_power
from .catalogue import Catalogue, or_built_in
from .pump_notes import head_steps, lacking, power_steps
from .pump_points import HeadPoint, system_line
from .working import Result, Step, Worked


class SystemLine(Result):
    static_head_m: float
    curve: list[HeadPoint]


class SelectionResult(Worked):
    flow_m3_h: float
    head_m: float
    candidates: list[Candidate]
    """The least energy first."""
    unsuitable: list[Unsuitable]
    system_curves: list[SystemLine]
    """The lowest static head first. Empty where only a head is given."""
    currency: str


def select_pumps(
    *,
    flow: float | str,
    head: float | str | None = None,
    system: Mapping[str, Any] | None = None,
    count: int = 1,
    adjustments: Sequence[Adjustment] = ("throttle", "trim", "speed"),
    motor_class: MotorClass = "IE3",
    present: Mapping[str, Any] | None = None,
    suction: Mapping[str, Any] | None = None,
    specific_gravity: float = 1,
    preferred_region: Sequence[float | str] = (70, 120),
    hours_per_day: float | None = None,
    hours_per_year: float | None = None,
    energy_price: float | None = None,
    currency: str = "",
    catalogue: Catalogue | None = None,
) -> SelectionResult:
    """Rank a catalogue's pumps by the energy that they take for a flow, at a `head` or on a `system`.

    Each is throttled, trimmed or driven to the duty, whichever takes least, within its curve's points, its
    allowed flows and its NPSH. The others are listed with the reason. Standard motors go up to 500 kW.
    docs/selection.md has the keys.

    >>> best = select_pumps(flow="35 L/s", head=40).candidates[0]
    >>> best.name, best.adjustment, round(best.setting.relative_speed, 2), best.motor_power_kw
    ('Mark DY', 'speed', 0.88, 30.0)
    """
    given = dict(locals())
    known, need = or_built_in(given.pop("catalogue")), checked(Need, given)
    if (asked := duty_head(need)) <= 0:
        raise OutOfRangeError(tr("The system carries that flow by gravity, and needs no pump."))
    judged = [candidate(model, need) for model in known.pumps.values()]
    ranked = sorted(
        (one for one in judged if isinstance(one, Candidate)), key=lambda one: one.point.input_power_kw or 0
    )
    most_flow = max([1.3 * need.flow, *(need.count * one.setting.curve[-1].flow_m3_h for one in ranked)])
    return SelectionResult(
        summary=" ".join(_sentences(need, asked, ranked)),
        working=list(_steps(need, ranked)),
        notes=list(dict.fromkeys(_notes(need, ranked))),
        flow_m3_h=need.flow,
        head_m=asked,
        candidates=ranked,
        unsuitable=[one for one in judged if isinstance(one, Unsuitable)],
        system_curves=[
            SystemLine(static_head_m=static, curve=system_line(need.system, static, most_flow))
            for static in need.system.static_head
        ]
        if need.system
        else [],
        currency=need.currency,
    )


def _sentences(need: Need, head: float, ranked: list[Candidate]) -> Iterator[str]:
    if not ranked:
        yield tr(
            "No pump of the catalogue suits {flow:,.1f flow} at {head:,.1f pressure}.",
            flow=need.flow,
            head=head,
        )
        return
    best = ranked[0]
    yield tr(
        "For {flow:,.1f flow} at {head:,.1f pressure}, {pump} ({setting}) takes the least energy: "
        "{power:,.1f} kW.",
        flow=need.flow,
        head=head,
        pump=best.name,
        setting=best.description,
        power=best.point.input_power_kw,
    )
    if best.point.cost_per_year is not None:
        yield tr("That costs {cost} a year.", cost=money(best.point.cost_per_year, need.currency))
    if best.saving_kw is None:
        return
    if best.saving_kw <= 0:
        yield tr("The present set takes no more than that.")
    elif best.saving_per_year is None:
        yield tr("It saves {saving:,.1f} kW on the present set.", saving=best.saving_kw)
    else:
        yield tr(
            "It saves {yearly} a year on the present set.", yearly=money(best.saving_per_year, need.currency)
        )


def _steps(need: Need, ranked: list[Candidate]) -> Iterator[Step]:
    if need.system:
        yield from head_steps(need.system, need.system.static_head[-1], need.flow)
    for best in ranked[:1]:
        yield from power_steps(best.point, need)
        if best.saving_kw is not None:
            how = f"{number(present_power(need))} − {number(best.point.input_power_kw)}"
            yield Step(what=tr("Saved on the present set"), how=how, value=best.saving_kw, unit="kW")


def _notes(need: Need, ranked: list[Candidate]) -> Iterator[str]:
    if not ranked:
        return
    for one in ranked:
        yield from one.notes
    yield from lacking(need)
    if not need.suction:
        yield tr('Without "suction", cavitation is not checked.')
    if need.present and need.present.flow:
        yield tr("The present set is compared on the same yearly volume, at its own energy for each m³.")
    yield tr(
        "The ranking is by energy alone, without the price of a pump or a drive. New motors are of class "
        "{motor_class}, with a reserve of {reserve:.0%}.",
        motor_class=need.motor_class,
        reserve=RESERVE - 1,
    )
