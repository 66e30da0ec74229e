"""`verify` and `scheme`."""

from pathlib import Path
from typing import Annotated

import typer

from ..model.errors import InputError
from .options import (
    AsJson,
    By,
    ForStation,
    PageLanguage,
    SitePath,
    author,
    check_page_language,
    opened,
    up_to_date,
    write_page,
)
from .output import print_json, say
from .scheme_output import print_result, print_schemes

commands = typer.Typer()
saved = typer.Typer(no_args_is_help=True, help="Save, list or remove named pressure schemes.")
commands.add_typer(saved, name="scheme")

Name = Annotated[str, typer.Argument(metavar="NAME", help="The scheme's name.")]
Investment = Annotated[float | None, typer.Option(metavar="AMOUNT", help="What it cost, for the payback.")]
_BEFORE = typer.Option(metavar="FROM/TO", help="On the old pressure, like 2025-03-03/2025-03-17.")
_STEP = "On one new setting. Without an end, until the next step."


@commands.command()
def verify(
    site: SitePath,
    station: ForStation,
    before: Annotated[str | None, _BEFORE] = None,
    after: Annotated[str | None, typer.Option(metavar="FROM/TO", help="On the new pressure.")] = None,
    scheme: Annotated[
        str | None, typer.Option(metavar="NAME", help="Verify each step of a saved one.")
    ] = None,
    plan: Annotated[
        str | None,
        typer.Option(
            metavar="SCHEDULE", help='Predict for set points like 05:00=44,23:00=38, or for "lowest".'
        ),
    ] = None,
    steps: Annotated[
        int | None, typer.Option(metavar="N", help="Of the lowest schedule. Default: 3.")
    ] = None,
    margin: Annotated[
        float | None, typer.Option(metavar="M", help="What the lowest schedule keeps to spare. Default: 1 m.")
    ] = None,
    investment: Investment = None,
    water_cost: Annotated[float | None, typer.Option(metavar="AMOUNT", help="Per m³.")] = None,
    energy_price: Annotated[
        float | None, typer.Option(metavar="AMOUNT", help="Per kWh, in place of the tariff's.")
    ] = None,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write one printable page.")] = None,
    language: PageLanguage = None,
    as_json: AsJson = False,
) -> None:
    """Measure what a change of pressure saved, or predict what one would."""
    from ..service.pressure import plans, schemes, verifying
    from ..service.pressure.zone_periods import parse_period

    if [after, scheme, plan].count(None) != 2 or (plan is None and (before is None) != (after is None)):
        raise InputError("Give --before with --after, or --scheme, or --plan (with or without --before).")
    if plan is None and (steps, margin) != (None, None):
        raise InputError("--steps and --margin go with --plan lowest.")
    check_page_language(language, html)
    costs = verifying.Costs(water_cost, energy_price, investment)
    with opened(site) as workspace:
        asset, zone = workspace.site.find_station(station), workspace.site.zone
        old = None if before is None else parse_period(before, zone, "before")
        new = None if after is None else parse_period(after, zone, "after")
        up_to_date(workspace, station)

        def answer() -> verifying.Verification | plans.Plan | schemes.VerifiedScheme:
            if old and new:
                return verifying.verify(workspace, asset, old, new, costs)
            if plan is not None:
                return plans.plan(workspace, asset, plan, old, costs, steps, margin)
            return schemes.verify_scheme(workspace, asset, scheme or "", costs)

        if html:
            from ..api.scheme_page import scheme_page

            write_page(workspace, html, language, lambda: scheme_page(workspace.site, answer()))
            if not as_json:
                return
        result = answer()
    if as_json:
        print_json(result)
    else:
        print_result(result, workspace.site.title(asset), zone)


@saved.command()
def save(
    site: SitePath,
    name: Name,
    station: ForStation,
    before: Annotated[str, _BEFORE],
    step: Annotated[list[str], typer.Option(metavar="FROM[/TO]", help=f"{_STEP} Repeat it for each.")],
    investment: Investment = None,
    note: Annotated[str, typer.Option(metavar="TEXT")] = "",
    by: By = None,
    as_json: AsJson = False,
) -> None:
    """Save a scheme, which then appears in the station's report."""
    from ..service.pressure.schemes import save_scheme
    from ..service.pressure.zone_periods import parse_period

    with opened(site, ("save_scheme", f"{station}/{name}"), by) as workspace:
        asset, zone = workspace.site.find_station(station), workspace.site.zone
        old = parse_period(before, zone, "before")
        steps = [parse_period(text, zone, "of a step", open_end=True) for text in step]
        scheme = save_scheme(workspace, asset, name, old, steps, author(by), investment, note)
    print_json(scheme) if as_json else print_schemes([scheme], zone)


@saved.command()
def add_step(
    site: SitePath,
    name: Name,
    step: Annotated[str, typer.Argument(metavar="FROM[/TO]", help=_STEP)],
    station: ForStation,
    as_json: AsJson = False,
) -> None:
    """Record a further adjustment."""
    from ..service.pressure.schemes import add_step
    from ..service.pressure.zone_periods import parse_period

    with opened(site, ("add_step", f"{station}/{name}")) as workspace:
        asset, zone = workspace.site.find_station(station), workspace.site.zone
        scheme = add_step(workspace, asset, name, parse_period(step, zone, "of a step", open_end=True))
    print_json(scheme) if as_json else print_schemes([scheme], zone)


@saved.command("list")
def list_saved(
    site: SitePath,
    station: Annotated[str | None, typer.Option("--for", metavar="STATION", help="Default: all.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the saved schemes. "verify --scheme NAME" gives one's savings."""
    from ..service.pressure.schemes import list_schemes

    with opened(site) as workspace:
        found = list_schemes(workspace, None if station is None else workspace.site.find_station(station))
    print_json(found) if as_json else print_schemes(found, workspace.site.zone)


@saved.command()
def remove(site: SitePath, name: Name, station: ForStation, as_json: AsJson = False) -> None:
    """Remove a scheme. The readings stay."""
    from ..service.pressure.schemes import remove_scheme

    with opened(site, ("remove_scheme", f"{station}/{name}")) as workspace:
        scheme = remove_scheme(workspace, workspace.site.find_station(station), name)
    print_json(scheme) if as_json else say(f'Removed the scheme "{name}".')
