"""`import`, `imports` and `expire`."""

from datetime import tzinfo
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ..model.errors import InputError
from ..model.language import trn
from ..model.times import SECOND, describe_duration
from ..service.formats import local, number
from .options import AsJson, SitePath, opened
from .output import complain, print_json, print_table, progress_bar, say

if TYPE_CHECKING:
    from ..service.history.import_summary import ImportSummary

commands = typer.Typer()

Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="A workbook's sheet, by name or number.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="Like cp1252, if it is misjudged.")]
TimeColumn = Annotated[str | None, typer.Option(metavar="COLUMN", help="If several columns hold times.")]


@commands.command("import")
def import_history(
    site: SitePath,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV, TSV, text, gzip, xlsx, xls or ods.")],
    target: Annotated[str, typer.Option("--to", metavar="ASSET", help="A station or a pump.")],
    maps: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="SIGNAL=COLUMN[:UNIT]", help="Repeat it. p1.flow names a pump's flow."),
    ] = None,
    only_mapped: Annotated[
        bool, typer.Option("--only-mapped", help="Leave out recognised columns that no map names.")
    ] = False,
    day: Annotated[
        str | None, typer.Option("--date", metavar="DAY", help="The first day, for a file of times alone.")
    ] = None,
    timezone: Annotated[str | None, typer.Option(metavar="ZONE", help="If it is not the site's.")] = None,
    clock_offset: Annotated[
        str, typer.Option(metavar="LENGTH", help="Added to every time: -90s for a clock that runs fast.")
    ] = "0s",
    max_age: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="How long a value holds, if logged on change.")
    ] = None,
    per_row: Annotated[
        Literal["starting", "ending", "counter"] | None,
        typer.Option(help="Energy and volume are the use in a period starting or ending at the row's time."),
    ] = None,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, typer.Option(help="If the file does not show it.")
    ] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None, typer.Option(help="If the file does not show it.")
    ] = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    time_column: TimeColumn = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what is understood, and store nothing.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Store a history file, analyse it, and replay the alarm rules over it."""
    from ..service.history.choices import ImportChoices, import_as_chosen

    choices = ImportChoices(
        maps=tuple(maps or ()),
        only_mapped=only_mapped,
        day=day,
        timezone=timezone,
        clock_offset=clock_offset,
        max_age=max_age,
        per_row=per_row,
        date_order=date_order,
        decimal=decimal,
        sheet=sheet,
        encoding=encoding,
        time_column=time_column,
    )
    with (
        opened(site, None if dry_run else ("import_file", f"{target} {file.name}")) as workspace,
        progress_bar() as show,
    ):
        summary = import_as_chosen(workspace, file, workspace.site.find(target), choices, dry_run, show)
    if as_json:
        print_json(summary)
    else:
        _print_summary(summary, workspace.site.zone)
    for warning in summary.warnings:
        complain(f"Warning: {warning}")


@commands.command()
def imports(
    site: SitePath,
    undo: Annotated[int | None, typer.Option(metavar="ID", help="Take this import out again.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the imports, or undo one."""
    from ..service.history.importing import past_imports, undo_import

    with opened(site, None if undo is None else ("undo_import", undo)) as workspace:
        found = past_imports(workspace) if undo is None else [undo_import(workspace, undo)]
    if as_json:
        return print_json(found)
    if not found:
        return say("Nothing has been imported.")
    zone = workspace.site.zone
    print_table(
        ("Id", "File", "To", "Readings", "First", "Last", "Imported"),
        (
            (
                one.id,
                one.file,
                one.asset,
                number(one.readings, 0),
                local(one.first, zone),
                local(one.last, zone),
                "undone" if one.undone else local(one.imported_at, zone),
            )
            for one in found
        ),
    )


@commands.command()
def expire(site: SitePath, as_json: AsJson = False) -> None:
    """Delete the raw readings that are older than the site file's retention, as `run` does daily."""
    from ..service import retention

    with opened(site, change=("expire", "")) as workspace, progress_bar() as show:
        if workspace.site.retention.readings is None:
            raise InputError(
                f'{site} keeps all readings. To limit that, add "retention: {{readings: 400d}}".'
            )
        found = retention.expire(workspace, workspace.site.stations, on_progress=partial(show, "Deleting"))
    if as_json:
        return print_json(found)
    print_table(
        ("Station", "Readings deleted", "Frozen until"),
        (
            (one.station, number(one.removed, 0), local(one.frozen_until, workspace.site.zone))
            for one in found
        ),
    )


def _print_summary(summary: "ImportSummary", zone: tzinfo) -> None:
    from ..model.signals import UNITS

    rows = trn("{count:,} row", "{count:,} rows", summary.rows)
    say("\n  ".join([f"{summary.file}: {rows}", *summary.understood]) + "\n")
    print_table(
        ("Column", "Its unit", "Stored as", "Readings", "Range", "First", "Last", "Every", "Gaps"),
        (
            (
                column.heading,
                column.unit,
                f"{column.asset} {column.signal}",
                number(column.count, 0),
                f"{number(column.min)} to {number(column.max)} {UNITS[column.signal]}",
                local(column.first, zone),
                local(column.last, zone),
                column.spacing_s and describe_duration(column.spacing_s * SECOND),
                f"{column.gaps:,} ({column.gap_hours:,g} h)" if column.gaps else "none",
            )
            for column in summary.columns
        ),
    )
    say()
    if unused := summary.unused_columns:
        more = f" and {len(unused) - 12} more" if len(unused) > 12 else ""
        say(f"Not used: {', '.join(unused[:12])}{more}. --map takes a column in.")
    for skipped in summary.skipped:
        say(f"Left out: {skipped.count:,} × {skipped.reason}, first on line {skipped.first_line:,}.")
    endings = {
        "imported": f"Stored {summary.readings:,} readings as import {summary.id}.",
        "already_imported": f"Import {summary.id} already holds these readings, so nothing has changed.",
        "dry_run": "This was a dry run: nothing was stored.",
    }
    say(f"{endings[summary.outcome]} Times are shown in {zone}.")
