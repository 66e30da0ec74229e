"""`report` and `export`."""

from datetime import tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ..model.language import trn
from ..service.formats import UNKNOWN, local, number, percent
from .options import (
    AsJson,
    ForOrAll,
    From,
    PageLanguage,
    SitePath,
    To,
    check_page_language,
    opened,
    up_to_date,
    write_page,
)
from .output import print_json, print_table, say

if TYPE_CHECKING:
    from ..analytics.figures import Figures
    from ..service.reports import Report

commands = typer.Typer()

_HEADINGS = ("kWh", "m³", "Run h", "Starts", "Efficiency", "kWh/m³", "PF", "Peak kWh", "Coverage")


@commands.command()
def report(
    site: SitePath,
    asset: ForOrAll = None,
    start: From = None,
    end: To = None,
    by: Annotated[Literal["day", "week", "month"] | None, typer.Option(help="Break it down.")] = None,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write one printable page.")] = None,
    language: PageLanguage = None,
    as_json: AsJson = False,
) -> None:
    """Energy, volume, efficiency and power factor of a pump, a station or the site."""
    from ..service import reports

    check_page_language(language, html)
    with opened(site) as workspace:
        span, found = workspace.span(start, end), up_to_date(workspace, asset)
        if html:
            from ..api.report_page import report_page

            write_page(workspace, html, language, lambda: report_page(workspace, found, span, by))
            if not as_json:
                return
        result = reports.report(workspace, found, span, by)
    if as_json:
        print_json(result)
    else:
        _print_report(result, workspace.site.title(found) if found else "The site", workspace.site.zone)


@commands.command()
def export(
    site: SitePath,
    what: Annotated[
        Literal["readings", "intervals", "alarms"],
        typer.Argument(metavar="WHAT", help="readings, intervals or alarms."),
    ],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ends in .csv, .csv.gz or .xlsx.")],
    asset: ForOrAll = None,
    start: From = None,
    end: To = None,
    decimal: Annotated[
        Literal["point", "comma"], typer.Option(help="With commas, semicolons part the columns.")
    ] = "point",
) -> None:
    """Write readings, 15-minute intervals or alarms to a file."""
    from ..service.history.exporting import export

    with opened(site) as workspace:
        span, found = workspace.span(start, end), up_to_date(workspace, asset)
        rows = export(workspace, what, file, found, span, decimal_comma=decimal == "comma")
    say(f"Wrote {trn('{count:,} row', '{count:,} rows', rows)} to {file}.")


def _print_report(result: "Report", title: str, zone: tzinfo) -> None:
    everything = [result, *(one for part in result.parts for one in (part, *part.parts))]
    if not any(one.coverage or one.signals for one in everything):
        return say(f'{title} has no readings in that range. "pumpwatch import" or "run" stores some.')
    say(f"{title}, from {local(result.start, zone)} to {local(result.end, zone)} ({zone})\n")
    print_table(("", *_HEADINGS), ((one.asset or "site", *_cells(one)) for one in everything))
    if any(one.estimated for one in everything):
        say("~ rests in part on estimates.")
    if result.breakdown:
        say()
        print_table(("", *_HEADINGS), ((group.label, *_cells(group)) for group in result.breakdown))
    if result.tariff_periods:
        say()
        print_table(
            ("Tariff period", "kWh", "Demand kW"),
            (
                (use.period, number(use.energy_kwh, 0), number(use.demand_kw, 1))
                for use in result.tariff_periods
            ),
        )
    if deviations := {one.asset: one.curve_deviation for one in everything if one.curve_deviation}:
        say()
        print_table(
            ("Against the catalogue", "Head", "Power", "Efficiency", "Flow over best-efficiency flow"),
            (
                (
                    asset,
                    *(percent(share, 1, signed=True) for share in (off.head, off.power, off.efficiency)),
                    percent(off.flow_share),
                )
                for asset, off in deviations.items()
            ),
        )
    if result.signals:
        say()
        print_table(
            ("Signal", "Readings", "Min", "Max", "Unit", "First", "Last"),
            (
                (
                    name,
                    number(one.count, 0),
                    number(one.min),
                    number(one.max),
                    one.unit,
                    local(one.first, zone),
                    local(one.last, zone),
                )
                for name, one in result.signals.items()
            ),
        )
    if any(one.run_hours and one.efficiency is None for one in everything):
        say(f'\n{UNKNOWN} is unknown. "pumpwatch check" says what each figure needs.')


def _cells(figures: "Figures") -> list[str]:
    def marked(text: str, *made_from: str) -> str:
        return f"~{text}" if text != UNKNOWN and set(made_from) & set(figures.estimated) else text

    return [
        marked(number(figures.energy_kwh, 0 if (figures.energy_kwh or 0) >= 100 else 1), "energy_kwh"),
        marked(number(figures.volume_m3, 0), "volume_m3"),
        number(figures.run_hours, 1),
        number(figures.starts, 0),
        marked(percent(figures.efficiency, 1), "energy_kwh", "volume_m3"),
        marked(number(figures.specific_energy_kwh_m3, 3), "energy_kwh", "volume_m3"),
        number(figures.power_factor, 2),
        marked(number(figures.peak_energy_kwh, 0), "energy_kwh"),
        percent(figures.coverage, 1),
    ]
