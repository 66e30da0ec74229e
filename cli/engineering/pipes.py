"""`size pipe`, `size roughness` and `size diameter`."""

import re
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...model.errors import InputError
from ...service.formats import number
from ..options import AsJson
from ..output import print_table, say
from .answers import show
from .files import from_file

if TYPE_CHECKING:
    from ...service.engineering.economic_diameter import EconomicDiameter

commands = typer.Typer()

_FLOW = typer.Option(metavar="M3/H", help='42 or "11.6 L/s".')
_LENGTH = typer.Option(metavar="M", help='100 or "1.2 km".')
_DIAMETER = typer.Option(metavar="M", help='The bore: "80 mm".')
_Fittings = Annotated[
    list[str] | None,
    typer.Option("--fitting", metavar="NAME[=COUNT]", help="Like bend_90=4. May be repeated."),
]
_K = Annotated[str | None, typer.Option("--k", metavar="K", help="The sum for fittings that are not named.")]


@commands.command()
def pipe(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="Several pipes, as YAML.")] = None,
    flow: Annotated[str | None, _FLOW] = None,
    length: Annotated[str | None, _LENGTH] = None,
    diameter: Annotated[str | None, _DIAMETER] = None,
    c: Annotated[
        str | None, typer.Option("--c", metavar="C", help="For Hazen–Williams. Default: 130.")
    ] = None,
    roughness: Annotated[str | None, typer.Option(metavar="M", help='For Darcy–Weisbach: "0.05 mm".')] = None,
    fittings: _Fittings = None,
    k: _K = None,
    suction: Annotated[bool, typer.Option("--suction", help="Hold it to a suction pipe's velocity.")] = False,
    static_head: Annotated[str | None, typer.Option(metavar="M", help="Gives the duty head.")] = None,
    ageing: Annotated[
        str | None,
        typer.Option(metavar="PERCENT", help="Of the losses, added to the duty head. Default: 0."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """The loss and the velocity in pipes, and the duty head."""
    from ...model.engineering.checking import checked
    from ...model.engineering.pipes import Pipeline
    from ...model.site.pipes import Pipe
    from ...service.engineering.pipe_loss import pipe_loss

    one = _given(length=length, diameter=diameter, c=c, roughness=roughness, fittings=_counted(fittings), k=k)
    if (one or suction) if file else not (flow and length and diameter):
        raise InputError("Give either a file, or one pipe with --flow, --length and --diameter.")
    side = "suction_pipes" if suction else "pipes"
    line: dict[str, Any] = from_file(Pipeline, file) if file else {side: [checked(Pipe, one)]}
    show(pipe_loss(**line | _given(flow=flow, static_head=static_head, ageing=ageing)), as_json)


@commands.command()
def roughness(
    flow: Annotated[str, _FLOW],
    length: Annotated[str, _LENGTH],
    diameter: Annotated[str, _DIAMETER],
    upstream_pressure: Annotated[str, typer.Option(metavar="M", help='51 or "73 psi".')],
    downstream_pressure: Annotated[str, typer.Option(metavar="M", help="Read at the same time.")],
    rise: Annotated[str, typer.Option(metavar="M", help="Of the downstream gauge above the upstream one.")],
    fittings: _Fittings = None,
    k: _K = None,
    loss_uncertainty: Annotated[str, typer.Option(metavar="M", help="Of both gauges and the rise.")] = "0.5",
    flow_uncertainty: Annotated[str, typer.Option(metavar="PERCENT", help="Of the flow meter.")] = "5",
    as_json: AsJson = False,
) -> None:
    """A pipe's present C and roughness, from a gauge at each end."""
    from ...service.engineering.pipe_condition import pipe_condition

    result = pipe_condition(
        flow=flow,
        length=length,
        diameter=diameter,
        upstream_pressure=upstream_pressure,
        downstream_pressure=downstream_pressure,
        rise=rise,
        fittings=_counted(fittings),
        k=k or 0,
        loss_uncertainty=loss_uncertainty,
        flow_uncertainty=flow_uncertainty,
    )
    show(result, as_json)


@commands.command()
def diameter(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The main and the pipes on offer, as YAML.")],
    as_json: AsJson = False,
) -> None:
    """The bore with the least yearly cost of pipe and energy."""
    from ...model.engineering.pipes import PipeChoice
    from ...service.engineering.economic_diameter import economic_diameter

    result = economic_diameter(**from_file(PipeChoice, file))
    show(result, as_json, lambda: _print_offers(result))


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value}


def _counted(fittings: list[str] | None) -> dict[str, int]:
    counts: Counter[str] = Counter()
    for fitting in fittings or ():
        if not (match := re.fullmatch(r"([^=]+)(?:=([0-9]{1,6}))?", fitting)):
            raise InputError(f'"{fitting}" is not a fitting and its count. Write it like bend_90=4.')
        counts[match[1]] += int(match[2] or 1)
    return dict(counts)


def _print_offers(result: "EconomicDiameter") -> None:
    print_table(
        ("Bore mm", "m/s", "Loss m", "Pipe a year", "Energy a year", "Together"),
        (
            (
                number(1000 * offer.diameter_m, 0),
                number(offer.velocity_m_s, 2),
                number(offer.loss_m, 2),
                number(offer.pipe_cost_per_year, 0),
                number(offer.energy_cost_per_year, 0),
                number(offer.cost_per_year, 0),
            )
            for offer in result.offers
        ),
    )
    say()
