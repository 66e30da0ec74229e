"""`correct`, `out-of-service`, `in-service` and `decisions`."""

from collections.abc import Sequence
from datetime import tzinfo
from typing import TYPE_CHECKING, Annotated

import typer

from ..model.assets import Channel
from ..model.errors import InputError
from ..service.formats import local
from .options import AsJson, By, For, ForOrAll, From, SitePath, To, author, opened
from .output import print_json, print_table, say

if TYPE_CHECKING:
    from ..service.decisions import DecisionView

commands = typer.Typer()

Reason = Annotated[str, typer.Option(metavar="TEXT", help="For the record.")]


@commands.command()
def correct(
    site: SitePath,
    asset: For,
    signal: Annotated[str, typer.Option(metavar="NAME", help="The signal of the meter that was wrong.")],
    reason: Reason,
    start: From = None,
    end: To = None,
    scale: Annotated[float | None, typer.Option(metavar="X", help="Multiply by this.")] = None,
    offset: Annotated[
        float | None, typer.Option(metavar="X", help="Then add this, in the signal's unit.")
    ] = None,
    exclude: Annotated[bool, typer.Option("--exclude", help="Treat it as a gap.")] = False,
    by: By = None,
    as_json: AsJson = False,
) -> None:
    """Rescale or exclude a wrong meter's signal over a span."""
    from ..service import decisions

    if exclude == (scale is not None or offset is not None):
        raise InputError("Give either --exclude, or --scale and/or --offset.")
    with opened(site, ("correct", asset), by) as workspace:
        channel, span = Channel(workspace.site.find(asset), signal), workspace.span(start, end)
        factor = None if exclude else 1 if scale is None else scale
        made = decisions.correct(workspace, channel, span, factor, offset or 0, author(by), reason)
    print_decisions([made], workspace.site.zone, as_json)


@commands.command()
def out_of_service(
    site: SitePath,
    asset: For,
    reason: Reason,
    start: From = None,
    end: To = None,
    by: By = None,
    as_json: AsJson = False,
) -> None:
    """Silence a pump or a station, by default from now on."""
    from ..service.decisions import take_out_of_service

    with opened(site, ("take_out_of_service", asset), by) as workspace:
        made = take_out_of_service(
            workspace, workspace.site.find(asset), workspace.span(start, end), author(by), reason
        )
    print_decisions([made], workspace.site.zone, as_json)


@commands.command()
def in_service(site: SitePath, asset: For, by: By = None, as_json: AsJson = False) -> None:
    """Return a pump or a station to service."""
    from ..service.decisions import return_to_service

    with opened(site, ("return_to_service", asset), by) as workspace:
        print_decisions(
            return_to_service(workspace, workspace.site.find(asset), author(by)), workspace.site.zone, as_json
        )


@commands.command()
def decisions(
    site: SitePath,
    asset: ForOrAll = None,
    undo: Annotated[int | None, typer.Option(metavar="ID", help="Take this decision back.")] = None,
    as_json: AsJson = False,
) -> None:
    """List corrections, outages and baseline changes, or undo one."""
    from ..service.decisions import list_decisions, undo_decision

    with opened(site, None if undo is None else ("undo_decision", undo)) as workspace:
        within = workspace.site.find(asset) if asset else None
        found = list_decisions(workspace, within) if undo is None else [undo_decision(workspace, undo)]
    print_decisions(found, workspace.site.zone, as_json)


def print_decisions(found: Sequence["DecisionView"], zone: tzinfo, as_json: bool) -> None:
    if as_json:
        return print_json(found)
    if not found:
        return say("No decisions.")
    print_table(
        ("Id", "Asset", "What", "From", "To", "By", "Note"),
        (
            (one.id, one.asset, _what(one), local(one.start, zone), local(one.end, zone), one.by, one.note)
            for one in found
        ),
    )


def _what(decision: "DecisionView") -> str:
    text, details = decision.kind.replace("_", " "), decision.details
    if decision.kind == "correction":
        change = "excluded" if details["scale"] is None else f"× {details['scale']:g} {details['offset']:+g}"
        text = f"{details['signal']} {change.removesuffix(' +0')}"
    return f"{text} (undone)" if decision.undone_at else text
