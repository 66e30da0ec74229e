"""`probe`."""

import shlex
from decimal import Decimal, InvalidOperation
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from ..model.errors import InputError
from . import probe_mqtt, probe_output
from .options import AsJson, SitePath
from .output import print_json, progress_bar

if TYPE_CHECKING:
    from ..model.site.registers import Table

commands = typer.Typer()
probe = typer.Typer(
    no_args_is_help=True, help="Look at a device, a register, a line or a broker. It only reads."
)
commands.add_typer(probe, name="probe")

Url = Annotated[
    str,
    typer.Argument(
        metavar="URL", help="tcp://host:port, rtu+tcp://host:port or rtu:///dev/ttyUSB0?baud=9600."
    ),
]
Holding = Annotated[
    str | None, typer.Option(metavar="N", help="An address on the wire: from 0, or like 0x64.")
]
Input = Annotated[str | None, typer.Option("--input", metavar="N", help="The same, of an input register.")]
Coil = Annotated[str | None, typer.Option(metavar="N", help="The same, of a coil.")]
Discrete = Annotated[str | None, typer.Option(metavar="N", help="The same, of a discrete input.")]
Manual = Annotated[str | None, typer.Option(metavar="N", help="A manual's number, like 40001 or 30053.")]
Timeout = Annotated[str, typer.Option(metavar="LENGTH", help="How long to wait for each answer.")]
Pause = Annotated[str, typer.Option(metavar="LENGTH", help="Quiet before each request.")]
Connect = Annotated[str, typer.Option(metavar="WHEN", help="per_request, if a connection gives one answer.")]


@probe.command()
def device(
    site: SitePath,
    name: Annotated[str, typer.Argument(metavar="NAME", help="A Modbus device.")],
    as_json: AsJson = False,
) -> None:
    """Read a device once, and show its raw words beside their values. Fails if a point does."""
    import asyncio

    from ..service.commissioning.probing import probe_device
    from ..service.workspace import SiteFile

    reading = asyncio.run(probe_device(SiteFile(site).read(), name))
    (print_json if as_json else probe_output.print_reading)(reading)
    if failed := [point for point in reading.points if point.problem]:
        raise InputError(
            f"No value for {len(failed)} of {len(reading.points)} points. To look closer: pumpwatch probe"
            f" register {shlex.quote(reading.url)} --unit-id {reading.unit_id}"
            f" --{failed[0].table} {failed[0].address}"
        )


@probe.command()
def register(
    url: Url,
    holding: Holding = None,
    input_: Input = None,
    coil: Coil = None,
    discrete: Discrete = None,
    manual: Manual = None,
    unit_id: Annotated[int, typer.Option(metavar="N", help="The device's id on its line or gateway.")] = 1,
    expect: Annotated[str | None, typer.Option(metavar="NUMBER", help="What the display shows.")] = None,
    tolerance: Annotated[
        float, typer.Option(min=0, max=50, metavar="PERCENT", help="How far it may have moved since.")
    ] = 2,
    around: Annotated[int, typer.Option(min=0, max=100, metavar="N", help="Neighbours on each side.")] = 2,
    timeout: Timeout = "1s",
    pause: Pause = "0s",
    connect: Connect = "once",
    as_json: AsJson = False,
) -> None:
    """Show every decoding of a register and its neighbours, or find the one that gives a known number."""
    import asyncio

    from ..service.commissioning.exploring import device_at, probe_register

    table, address = _place(holding=holding, input=input_, coil=coil, discrete=discrete, manual=manual)
    expected = None if expect is None else _expected(expect, table)
    target = device_at(url, unit_id=unit_id, timeout=timeout, pause=pause, connect=connect)
    survey = asyncio.run(probe_register(target, table, address, around, expected, tolerance / 100))
    (print_json if as_json else probe_output.print_survey)(survey)
    other = {"holding": " Or try --input.", "input": " Or try --holding."}.get(table, "")
    if all(one.problem for one in survey.registers):
        raise InputError(f"The device has none of these addresses. Check the manual's numbering.{other}")
    if survey.matches == []:
        raise InputError(
            f"No decoding gives {expect}. The register may be in another unit than the display,"
            f" or further off than --around reaches.{other}"
        )


@probe.command()
def units(
    url: Url,
    first: Annotated[int, typer.Option("--from", min=0, max=255, metavar="N", help="The first unit id.")] = 1,
    last: Annotated[int, typer.Option("--to", min=0, max=255, metavar="N", help="The last, included.")] = 247,
    holding: Holding = None,
    input_: Input = None,
    manual: Manual = None,
    timeout: Timeout = "300ms",
    pause: Pause = "0s",
    connect: Connect = "once",
    as_json: AsJson = False,
) -> None:
    """Ask each unit id on a line or gateway for one address, by default holding 0, and list who answers."""
    import asyncio

    from ..service.commissioning.exploring import device_at, probe_units

    if first > last:
        raise InputError("--from is the lowest unit id, and --to the highest.")
    table, address = _place(
        holding=holding or (None if input_ or manual else "0"), input=input_, manual=manual
    )
    settings = {"timeout": timeout, "pause": pause, "connect": connect}
    devices = [device_at(url, unit_id=unit_id, **settings) for unit_id in range(first, last + 1)]
    with progress_bar() as show:
        found = asyncio.run(probe_units(devices, table, address, partial(show, "Scanning")))
    (print_json if as_json else probe_output.print_scan)(found)
    if not found.units:
        raise InputError(f"No unit from {first} to {last} answers. Check the wiring and the line's settings.")


probe.command()(probe_mqtt.mqtt)


def _place(**options: str | None) -> tuple["Table", int]:
    from pydantic import ValidationError

    from ..model.site.explaining import reason_of
    from ..model.site.registers import ModbusPoint

    given = {key: text for key, text in options.items() if text is not None}
    if len(given) != 1:
        raise InputError(f"Give exactly one of {', '.join(f'--{key}' for key in options)}.")
    try:
        point = ModbusPoint.model_validate(given)
    except ValidationError as error:
        raise InputError(f"--{next(iter(given))}: {reason_of(error.errors()[0])}") from None
    return point.table, point.address


def _expected(text: str, table: "Table") -> Decimal:
    if table in ("coil", "discrete"):
        raise InputError(f"--expect is for registers. A {table} is only 0 or 1.")
    try:
        number = Decimal(text)
    except InvalidOperation:
        number = None
    if number is None or not number.is_finite() or abs(number.adjusted()) > 20:
        raise InputError(
            f'--expect: "{text}" is not a number. Use a decimal point, and no unit or thousands mark.'
        )
    if not number:
        raise InputError("--expect: zero looks the same in every decoding. Wait for another number.")
    return number
