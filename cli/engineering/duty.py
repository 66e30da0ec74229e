"""`size duty`, `size npsh`, `size select` and `size catalogue`."""

from pathlib import Path
from typing import Annotated

import typer

from ..options import AsJson
from ..output import print_json
from .answers import show
from .duty_input import given_by, overridden, print_draft
from .duty_output import print_catalogue, print_duty, print_selection
from .files import from_file

commands = typer.Typer()

File = Annotated[
    Path | None, typer.Argument(metavar="[FILE]", help="The input, as YAML.", show_default=False)
]
Folder = Annotated[
    Path | None, typer.Option("--catalogue", metavar="FOLDER", help="Your own pumps, beside those built in.")
]
Site = Annotated[
    Path | None, typer.Option("--site", metavar="SITE", help="Start from a monitored pump, in place of FILE.")
]
Monitored = Annotated[str | None, typer.Option("--for", metavar="PUMP", help="That pump, like north/p1.")]
StaticHead = Annotated[str | None, typer.Option(metavar="M", help="In place of the system's.")]
Hours = Annotated[float | None, typer.Option(metavar="H", help="Of running. Give one of the two.")]
Price = Annotated[float | None, typer.Option(metavar="PRICE", help="Of a kWh.")]
Draft = Annotated[bool, typer.Option("--draft", help="Print what --site gives as a FILE to edit, and stop.")]


@commands.command()
def duty(
    file: File = None,
    site: Site = None,
    pump: Monitored = None,
    wanted_flow: Annotated[
        str | None, typer.Option(metavar="M3/H", help="Compare throttling with speed control at this flow.")
    ] = None,
    static_head: StaticHead = None,
    hours_per_day: Hours = None,
    hours_per_year: Hours = None,
    energy_price: Price = None,
    folder: Folder = None,
    draft: Draft = False,
    as_json: AsJson = False,
) -> None:
    """Where pumps run on a system, and what a drive would save over a valve."""
    from ...model.engineering.duty import Duty
    from ...service.engineering.duty import duty_point

    start = given_by(Duty, file, site, pump, folder, draft, static_head)
    given = overridden(
        start.given,
        static_head,
        wanted_flow=wanted_flow,
        hours_per_day=hours_per_day,
        hours_per_year=hours_per_year,
        energy_price=energy_price,
    )
    if draft:
        return print_draft(given, start.notes)
    result = start.answer(duty_point, {"pumps": None} | given)
    show(result, as_json, lambda: print_duty(result))


@commands.command()
def select(
    file: File = None,
    site: Site = None,
    pump: Monitored = None,
    flow: Annotated[str | None, typer.Option(metavar="M3/H", help='Like 140 or "39 L/s".')] = None,
    head: Annotated[str | None, typer.Option(metavar="M", help="In place of a system.")] = None,
    static_head: StaticHead = None,
    hours_per_day: Hours = None,
    hours_per_year: Hours = None,
    energy_price: Price = None,
    folder: Folder = None,
    draft: Draft = False,
    as_json: AsJson = False,
) -> None:
    """Rank a catalogue's pumps for a duty by their yearly energy cost."""
    from ...model.engineering.selection import Need
    from ...service.engineering.selection import select_pumps

    start = given_by(Need, file, site, pump, folder, draft, static_head, optional=bool(flow or head))
    given = overridden(
        start.given,
        static_head,
        flow=flow,
        head=head,
        hours_per_day=hours_per_day,
        hours_per_year=hours_per_year,
        energy_price=energy_price,
    )
    if draft:
        return print_draft(given, start.notes)
    if given.get("present") and (head or static_head):
        start.notes.append(
            "The present set's power is at its own head, so the saving includes any change of head."
        )
    result = start.answer(select_pumps, {"flow": None} | given)
    show(result, as_json, lambda: print_selection(result))


@commands.command()
def npsh(
    file: File = None,
    level: Annotated[
        str | None, typer.Option(metavar="M", help="The water surface above the inlet. Negative for a lift.")
    ] = None,
    loss: Annotated[str | None, typer.Option(metavar="M", help="Between the surface and the inlet.")] = None,
    suction_pressure: Annotated[
        str | None, typer.Option(metavar="M", help="In place of a level. Negative for a vacuum.")
    ] = None,
    diameter: Annotated[str | None, typer.Option(metavar="M", help='At the gauge, like "150 mm".')] = None,
    flow: Annotated[str | None, typer.Option(metavar="M3/H")] = None,
    altitude: Annotated[str | None, typer.Option(metavar="M", help="Default: sea level.")] = None,
    water_temperature: Annotated[str | None, typer.Option(metavar="°C", help="Default: 20.")] = None,
    required: Annotated[
        str | None, typer.Option(metavar="M", help="The NPSH that the pump requires.")
    ] = None,
    pump: Annotated[str | None, typer.Option(metavar="NAME", help="Or a pump of the catalogue.")] = None,
    margin: Annotated[str | None, typer.Option(metavar="M", help="The least wanted. Default: 0.5.")] = None,
    folder: Folder = None,
    as_json: AsJson = False,
) -> None:
    """NPSH available by altitude and temperature, against that required."""
    from ...model.engineering.duty import Inlet
    from ...service.engineering.catalogue import read_catalogue
    from ...service.engineering.npsh import npsh_margin

    given = overridden(
        from_file(Inlet, file) if file else {},
        level=level,
        loss=loss,
        suction_pressure=suction_pressure,
        diameter=diameter,
        flow=flow,
        altitude=altitude,
        water_temperature=water_temperature,
        required=required,
        pump=pump,
        margin=margin,
    )
    show(npsh_margin(**given, catalogue=read_catalogue(folder)), as_json)


@commands.command()
def catalogue(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[FOLDER]", help="Your own files. Default: only those built in.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check a catalogue's files, and list its pumps and engines."""
    from ...service.engineering.catalogue import read_catalogue
    from ...service.engineering.catalogue_list import catalogue_list

    listed = catalogue_list(read_catalogue(folder))
    print_json(listed) if as_json else print_catalogue(listed)
