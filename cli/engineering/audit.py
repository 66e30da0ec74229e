"""`audit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...model.errors import InputError
from ...service.formats import number, percent
from ..options import AsJson, From, To, opened, up_to_date
from ..output import print_table, say
from .answers import show

if TYPE_CHECKING:
    from ...service.engineering.audit_results import Audit

commands = typer.Typer()


@commands.command()
def audit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An audit file, or with --for a site file.")],
    pump: Annotated[
        str | None, typer.Option("--for", metavar="PUMP", help="Audit this pump's latest steady readings.")
    ] = None,
    start: From = None,
    end: To = None,
    as_json: AsJson = False,
) -> None:
    """Check one visit's readings against each other, and grade the pump."""
    if pump:
        from ...service.engineering.audit_pump import audit_pump

        with opened(file) as workspace:
            up_to_date(workspace, pump)
            result = audit_pump(workspace, pump=pump, start=start, end=end)
    elif start or end:
        raise InputError("--from and --to go with a site file and --for.")
    else:
        from ...service.engineering.audit import audit_file

        result = audit_file(file)
    show(result, as_json, lambda: _print_details(result))


def _print_details(result: "Audit") -> None:
    if result.stages:
        rows = [
            (
                one.name,
                number(one.power_kw, 2),
                "~" * one.estimated + number(one.loss_kw, 2),
                percent(one.efficiency),
            )
            for one in result.stages
        ]
        print_table(("Power", "kW", "Lost", "Efficiency"), rows)
        say()
    if result.checks:
        print_table(None, [("ok" if check.passed else "FAILS", check.text) for check in result.checks])
        say()
    for doubt in result.doubts:
        say(f"{doubt.text} {doubt.field_test}")
    if result.doubts:
        say()
