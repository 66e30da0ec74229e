"""`size booster`, `size vessel` and `size starts`."""

from pathlib import Path
from typing import Annotated

import typer

from ..options import AsJson
from .answers import show
from .files import from_file

commands = typer.Typer()

_MOTOR_POWER = typer.Option(metavar="KW", help='Rated, at the shaft: 7.5 or "10 cv".')


@commands.command()
def booster(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The building, as YAML.")],
    as_json: AsJson = False,
) -> None:
    """The peak flow and head of a booster for a block of flats."""
    from ...model.engineering.boosters import Building
    from ...service.engineering.boosters import booster_duty

    show(booster_duty(**from_file(Building, file)), as_json)


@commands.command()
def vessel(
    mean_flow: Annotated[
        str, typer.Option(metavar="M3/H", help="The mean of the pump's flows at the two pressures.")
    ],
    start_pressure: Annotated[str, typer.Option(metavar="M", help='Where the pump starts: 50 or "4.9 bar".')],
    stop_pressure: Annotated[str, typer.Option(metavar="M", help="Where it stops.")],
    motor_power: Annotated[str | None, _MOTOR_POWER] = None,
    starts_per_hour: Annotated[
        float | None, typer.Option(metavar="N", help="Default: what a motor of that power tolerates.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """The air-cushion or membrane vessel that keeps a pump from starting too often."""
    from ...service.engineering.starts import pressure_vessel

    result = pressure_vessel(
        mean_flow=mean_flow,
        start_pressure=start_pressure,
        stop_pressure=stop_pressure,
        motor_power=motor_power,
        starts_per_hour=starts_per_hour,
    )
    show(result, as_json)


@commands.command()
def starts(
    motor_power: Annotated[str, _MOTOR_POWER],
    rated_current: Annotated[str | None, typer.Option(metavar="A", help="For the starting current.")] = None,
    power_factor: Annotated[
        str | None, typer.Option(metavar="PF", help="For the transformer's load.")
    ] = None,
    input_power: Annotated[
        str | None, typer.Option(metavar="KW", help="Default: what an IE2 motor draws at full load.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """The starts an hour that a motor tolerates, its starting current and its transformer's load."""
    from ...service.engineering.starts import allowed_starts

    result = allowed_starts(
        motor_power=motor_power,
        rated_current=rated_current,
        power_factor=power_factor,
        input_power=input_power,
    )
    show(result, as_json)
