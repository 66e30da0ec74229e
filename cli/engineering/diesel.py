"""`size engine` and `size diesel`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...model.errors import InputError
from ..options import AsJson
from ..output import complain, print_table, say
from .answers import show

if TYPE_CHECKING:
    from ...model.engineering.engines import EngineFit
    from ...service.engineering.diesel import DieselSet
    from ...service.engineering.engines import FittedEngine

commands = typer.Typer()

Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Write the map as one HTML page.")]
_IN_THE_CATALOGUE = "A name in the catalogue, or a YAML file."
_YAML = (".yaml", ".yml")


@commands.command()
def engine(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The test points, as CSV or a workbook.")],
    governed_speed: Annotated[
        str | None, typer.Option(metavar="RPM", help="Where the governor begins to cut the fuel.")
    ] = None,
    free_speed: Annotated[str | None, typer.Option(metavar="RPM", help="With no load.")] = None,
    heating_value: Annotated[str | None, typer.Option(metavar="MJ/KG", help="Default: 42.6.")] = None,
    fuel_density: Annotated[str | None, typer.Option(metavar="KG/L", help="Default: 0.84.")] = None,
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Write it as a catalogue file.")] = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> None:
    """Fit a diesel engine's efficiency map and full-load torque to its test points."""
    from ...model.engineering.engines import DIESEL_DENSITY, DIESEL_HEATING_VALUE
    from ...service.engineering.engines import fit_engine, save_engine

    if file.suffix.lower() in _YAML:
        raise InputError(
            f"{file}: give the test points as a table. A catalogue file goes to size diesel --engine."
        )
    result = fit_engine(
        points=file,
        governed_speed=governed_speed,
        free_speed=free_speed,
        heating_value=heating_value or DIESEL_HEATING_VALUE,
        fuel_density=fuel_density or DIESEL_DENSITY,
        name=save and save.stem,
    )
    if save:
        save_engine(result.engine, save)
        complain(f"Wrote {save}.")
    _write_plot(result, plot)
    show(result, as_json, lambda: _print_coefficients(result.engine.fit))


@commands.command()
def diesel(
    engine: Annotated[str, typer.Option(metavar="NAME|FILE", help=_IN_THE_CATALOGUE)],
    pump: Annotated[str | None, typer.Option(metavar="NAME|FILE", help=_IN_THE_CATALOGUE)] = None,
    flow: Annotated[str | None, typer.Option(metavar="M3/H", help='Like 140 or "39 L/s".')] = None,
    head: Annotated[
        str | None, typer.Option(metavar="M", help="With --pump, it sets the pump's speed.")
    ] = None,
    shaft_power: Annotated[
        str | None, typer.Option(metavar="KW", help='The pump\'s, without --pump: 24.3 or "33.1 cv".')
    ] = None,
    pump_speed: Annotated[str | None, typer.Option(metavar="RPM", help="Default: that of its curve.")] = None,
    pump_efficiency: Annotated[str | None, typer.Option(metavar="PERCENT", help="Without --pump.")] = None,
    transmission_efficiency: Annotated[str, typer.Option(metavar="PERCENT")] = "100",
    catalogue: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Your own pumps and engines.")
    ] = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> None:
    """The best engine speed, transmission ratio and fuel use for a pump's duty."""
    from ...service.engineering.catalogue import read_catalogue
    from ...service.engineering.diesel import diesel_set

    result = diesel_set(
        engine=_name_or_file(engine),
        pump=pump and _name_or_file(pump),
        flow=flow,
        head=head,
        shaft_power=shaft_power,
        pump_speed=pump_speed,
        pump_efficiency=pump_efficiency,
        transmission_efficiency=transmission_efficiency,
        catalogue=read_catalogue(catalogue),
    )
    _write_plot(result, plot)
    show(result, as_json)


def _name_or_file(text: str) -> str | Path:
    if text.lower().endswith((".csv", ".xlsx", ".xls", ".ods")):
        raise InputError(
            f"{text}: give a catalogue file. size engine --save makes one of an engine's test points."
        )
    return Path(text) if text.lower().endswith(_YAML) else text


def _write_plot(result: "DieselSet | FittedEngine", path: Path | None) -> None:
    if path:
        from ...api.engine_page import engine_page
        from ...service.saving import saving

        with saving(path, ".html", ".htm") as draft:
            draft.write_text(engine_page(result), encoding="utf-8")
        complain(f"Wrote {path}.")


def _print_coefficients(fit: "EngineFit | None") -> None:
    if fit:
        rows = {"f1 to f6": fit.efficiency, "Full load, lowest power first": fit.full_load_torque}
        print_table(None, [(name, ", ".join(f"{one:.6g}" for one in row)) for name, row in rows.items()])
        say()
