"""`baseline`."""

from datetime import tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..model.errors import InputError
from ..model.times import parse_time
from ..service.formats import local, number, percent
from .decisions import print_decisions
from .options import AsJson, By, ForPump, From, SitePath, To, author, current_asset, opened
from .output import print_json, print_table, say

if TYPE_CHECKING:
    from ..service.baseline_choices import Reading
    from ..service.baselines import BaselineView

commands = typer.Typer()
baseline = typer.Typer(no_args_is_help=True, help="Show or replace a pump's baseline.")
commands.add_typer(baseline, name="baseline")

At = Annotated[str | None, typer.Option(metavar="TIME", help="When it takes effect. Default: now.")]
Note = Annotated[str, typer.Option(metavar="TEXT", help="For the record.")]

_ORIGINS = {"learned": "learned", "period": "from a chosen period", "readings": "from commissioning readings"}
_ENDINGS = {
    "overhaul": "an overhaul",
    "chosen": "a chosen baseline",
    "settings": "a new curve or head setting",
    "sensors": "a change of sensors",
}


@baseline.command()
def show(site: SitePath, pump: ForPump, as_json: AsJson = False) -> None:
    """The baseline, how it compares with the catalogue, and earlier ones."""
    from ..service.baselines import baselines
    from ..service.wording import condition

    with opened(site) as workspace:
        workspace.site.find_pump(pump)
        found = baselines(workspace, current_asset(workspace, pump))
    if as_json:
        return print_json(found)
    zone, now = workspace.site.zone, found.condition
    say(f"{found.asset}: {condition(now)}.")
    if now.efficiency:
        measured, expected = percent(now.efficiency, 1), percent(now.expected_efficiency, 1)
        say(f"Lately {measured} efficient, where the baseline gives {expected}.")
    if found.current:
        _print_baseline(found.current, zone)
    if found.earlier:
        say()
        print_table(
            ("Earlier, from", "Hours", "m³/h", "Head m", "Efficiency", "Ended", "By"),
            (
                (
                    local(old.first, zone),
                    old.hours,
                    number(old.usual.flow_m3_h),
                    number(old.usual.head_m),
                    percent(old.usual.efficiency, 1),
                    local(old.retired_at, zone),
                    _ENDINGS[old.retired_by or ""],
                )
                for old in found.earlier
            ),
        )


@baseline.command("set")
def set_baseline(
    site: SitePath,
    pump: ForPump,
    start: From = None,
    end: To = None,
    file: Annotated[
        Path | None,
        typer.Option("--readings", metavar="FILE", help="A table of flow, head and electrical power."),
    ] = None,
    frequency: Annotated[
        float | None, typer.Option(metavar="HZ", help="Of the readings, if not the rated one.")
    ] = None,
    at: At = None,
    note: Note = "",
    by: By = None,
    as_json: AsJson = False,
) -> None:
    """Take it from a period (--from, --to), or from commissioning readings."""
    from ..service.baseline_choices import accept_period, accept_readings

    if bool(start) == bool(file) or (end if file else at or frequency):
        raise InputError(
            "Give either a period with --from and --to, or --readings with --at and --frequency."
        )
    with opened(site, ("accept_baseline", pump), by) as workspace:
        asset, zone = workspace.site.find_pump(pump), workspace.site.zone
        if file:
            when = parse_time(at, zone) if at else None
            made = accept_readings(workspace, asset, _readings(file, frequency), when, author(by), note)
        else:
            made = accept_period(
                workspace, current_asset(workspace, pump), workspace.span(start, end), author(by), note
            )
    print_decisions([made], zone, as_json)


@baseline.command()
def overhaul(
    site: SitePath, pump: ForPump, at: At = None, note: Note = "", by: By = None, as_json: AsJson = False
) -> None:
    """Record an overhaul, after which a new baseline is learned."""
    from ..service.baseline_choices import record_overhaul

    with opened(site, ("record_overhaul", pump), by) as workspace:
        asset, zone = workspace.site.find_pump(pump), workspace.site.zone
        made = record_overhaul(workspace, asset, parse_time(at, zone) if at else None, author(by), note)
    print_decisions([made], zone, as_json)


def _readings(file: Path, frequency: float | None) -> list["Reading"]:
    from pydantic import ValidationError

    from ..collector.files import read_curve
    from ..service.baseline_choices import Reading

    try:
        return [
            Reading(
                flow=row["flow"],
                head=row["head"],
                power=row.get("input_power", row.get("power")),
                frequency=frequency,
            )
            for row in read_curve(file)
            if row["flow"]  # shut-off says nothing of how the pump runs
        ]
    except ValidationError as error:
        raise InputError(f"{file}: every {error.errors()[0]['loc'][0]} must be more than zero.") from None


def _print_baseline(view: "BaselineView", zone: tzinfo) -> None:
    usual, system = view.usual, view.system
    counted = f"{view.hours} readings" if view.origin == "readings" else f"{view.hours} steady running hours"
    flow, head, power = map(number, (usual.flow_m3_h, usual.head_m, usual.power_kw))
    slowest, fastest = map(percent, view.speeds)
    facts = {
        "Baseline": f"{'firm' if view.firm else 'provisional'}, {_ORIGINS[view.origin]}: {counted}",
        "Taken": f"{local(view.first, zone)} to {local(view.last, zone)} ({zone})",
        "Usual duty": f"{flow} m³/h at {head} m, drawing {power} kW",
        "Speed": slowest != fastest and f"{percent(view.speed)} of rated; seen from {slowest} to {fastest}",
        "Static head": system and f"{system.static_m:.1f} m",
        "Friction": system and f"{system.friction_m:.1f} m at {system.flow_m3_h:.0f} m³/h",
        "Inlet": view.inlet_m is not None and f"{number(view.inlet_m)} m",
        "Scatter": ", ".join(f"{aspect} {percent(share, 1)}" for aspect, share in view.scatter.items()),
    }
    say()
    print_table(None, (fact for fact in facts.items() if fact[1]))
    say()
    print_table(
        ("m³/h", "Head m", "kW", "Efficiency"),
        (
            (
                number(one.flow_m3_h, 1),
                number(one.head_m, 1),
                number(one.power_kw),
                percent(one.efficiency, 1),
            )
            for one in view.curve
        ),
    )
    say("\n".join(["", *view.remarks]))
