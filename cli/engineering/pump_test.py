"""`pump-test`."""

import os
from datetime import tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...service.formats import local, number, percent
from ..options import AsJson, By, ForPump, From, SitePath, To, author, opened, up_to_date
from ..output import complain, print_table, say
from .answers import show

if TYPE_CHECKING:
    from ...service.engineering.pump_test_results import PumpTest

commands = typer.Typer()


@commands.command("pump-test")
def step_test(
    site: SitePath,
    pump: ForPump,
    start: From = None,
    end: To = None,
    shortest_step: Annotated[str, typer.Option(metavar="TIME", help="How long a step must last.")] = "2min",
    tolerance: Annotated[str, typer.Option(metavar="PERCENT", help="How steady it must be.")] = "2",
    curve_file: Annotated[
        Path | None, typer.Option("--save-curve", metavar="FILE", help="Write a .csv for the site file.")
    ] = None,
    accept: Annotated[bool, typer.Option("--accept", help="Make the steps the pump's baseline.")] = False,
    by: By = None,
    as_json: AsJson = False,
) -> None:
    """Find the steady steps in stored readings, and fit the pump's curves."""
    from ...service.engineering.pump_test import pump_test
    from ...service.engineering.pump_test_keeping import accept_as_baseline, save_curve

    with opened(site, ("accept_baseline", pump) if accept else None, by) as workspace:
        up_to_date(workspace, pump)
        test = pump_test(
            workspace, pump=pump, start=start, end=end, shortest_step=shortest_step, tolerance=tolerance
        )
        if curve_file:
            save_curve(workspace, test, curve_file)
            speeds = {"frequency": test.frequency_hz, "speed": test.speed_rpm}
            stated = "".join(f", {key}: {value:.4g}" for key, value in speeds.items() if value)
            file = os.path.relpath(curve_file, site.parent)
            complain(f"Saved. To use it, give the pump  curve: {{file: {file}{stated}}}")
        if accept:
            made = accept_as_baseline(workspace, test, author(by))
            complain(f"The steps are now the baseline of {test.asset}, as decision {made.id}.")
    show(test, as_json, lambda: _print_steps(test, workspace.site.zone))


def _print_steps(test: "PumpTest", zone: tzinfo) -> None:
    print_table(
        ("From", "Minutes", "Speed", "m³/h", "Head m", "kW", "Efficiency"),
        (
            (
                local(step.start, zone, seconds=True),
                number((step.end - step.start).total_seconds() / 60, 1),
                percent(step.speed_ratio),
                number(step.measured.flow_m3_h, 1),
                number(step.measured.head_m, 1),
                number(step.measured.power_kw),
                percent(step.measured.efficiency, 1),
            )
            for step in test.steps
        ),
    )
    if test.fits:
        say("\nR²: " + ", ".join(f"{name} {number(fit.r_squared, 3)}" for name, fit in test.fits.items()))
    say()
