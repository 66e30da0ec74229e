"""The tables of a duty point, a selection and a catalogue."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...service.formats import number, percent
from ..output import print_table, say

if TYPE_CHECKING:
    from ...service.engineering.catalogue_list import CatalogueList
    from ...service.engineering.duty import DutyResult
    from ...service.engineering.selection import SelectionResult


def print_duty(result: "DutyResult") -> None:
    print_table(
        ("Pump", "Count", "Speed", "Impeller", "Best m³/h", "Specific speed"),
        (
            (
                one.name,
                one.count,
                percent(one.relative_speed, 1),
                percent(one.relative_impeller, 1),
                number(one.best_flow_m3_h, 1),
                number(one.specific_speed, 1),
            )
            for one in result.pumps
        ),
    )
    say()
    print_table(
        (
            "Static m",
            "Run",
            "Each of",
            "m³/h",
            "Head m",
            "Pump eff.",
            "Shaft kW",
            "Mains kW",
            "Of best flow",
            "NPSH margin m",
        ),
        _duty_rows(result),
    )
    say()


def print_selection(result: "SelectionResult") -> None:
    if result.candidates:
        yearly = f"{result.currency or 'Cost'} a year"
        print_table(
            (
                "Pump",
                "How",
                "Mains kW",
                yearly,
                "Valve m",
                "Pump eff.",
                "Of best flow",
                "NPSH margin m",
                "Motor kW",
            ),
            _selection_rows(result),
        )
        say()
    if result.unsuitable:
        print_table(
            ("Does not suit", "By", "Why"),
            (
                (one.name, *reason) if index == 0 else ("", *reason)
                for one in result.unsuitable
                for index, reason in enumerate(one.reasons.items())
            ),
        )
        say()


def print_catalogue(listed: "CatalogueList") -> None:
    print_table(
        (
            "Pump",
            "rpm",
            "Impeller mm",
            "Least mm",
            "Best m³/h",
            "Head m",
            "Pump eff.",
            "Specific speed",
            "Note",
        ),
        (
            (
                one.name,
                number(one.speed_rpm, 0),
                *(number(size and 1000 * size, 0) for size in (one.impeller_m, one.min_impeller_m)),
                number(one.best_flow_m3_h, 1),
                number(one.best_head_m, 1),
                percent(one.best_pump_efficiency),
                number(one.specific_speed, 1),
                one.note or "",
            )
            for one in listed.pumps
        ),
    )
    say()
    print_table(("Engine",), ((name,) for name in listed.engines))


def _duty_rows(result: "DutyResult") -> Iterator[tuple[str, ...]]:
    for case in result.cases:
        runs = {"valve open": case.point}
        if case.control:
            runs |= {"throttled": case.control.throttled, "driven": case.control.speed_controlled}
        for run, point in runs.items():
            for one in point.pumps if point else ():
                yield (
                    number(case.static_head_m, 1),
                    run,
                    one.name,
                    *(number(value, 1) for value in (one.flow_m3_h, one.head_m)),
                    percent(one.pump_efficiency, 1),
                    *(number(value, 1) for value in (one.shaft_power_kw, one.input_power_kw)),
                    percent(one.best_flow_share),
                    number(one.npsh_margin_m, 1),
                )


def _selection_rows(result: "SelectionResult") -> Iterator[tuple[str, ...]]:
    for one in result.candidates:
        pump = one.point.pumps[0]
        yield (
            one.name,
            one.description,
            number(one.point.input_power_kw, 1),
            number(one.point.cost_per_year, 0),
            number(one.valve_loss_m, 1),
            percent(pump.pump_efficiency, 1),
            percent(pump.best_flow_share),
            number(one.npsh_margin_m, 1),
            number(one.motor_power_kw, 1),
        )
        for other in one.alternatives:
            yield (
                "",
                f"or {other.description}",
                number(other.input_power_kw, 1),
                number(other.cost_per_year, 0),
                *[""] * 5,
            )
