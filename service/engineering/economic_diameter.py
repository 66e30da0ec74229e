"""The bore at which a main's price and its friction together cost least."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...analytics.engineering.pipe_sizing import capital_recovery
from ...analytics.hydraulics import hydraulic_power
from ...model.engineering.checking import checked
from ...model.engineering.pipes import PipeChoice
from ...model.errors import InputError
from ...model.site.pipes import Pipe
from ..formats import money
from .pipe_loss import PipeFlow, bore, flow_in, out_of_range, velocity_notes
from .working import Step, Worked


class PricedPipe(PipeFlow):
    pipe_cost_per_year: float
    energy_cost_per_year: float
    """Of its losses alone: the lift costs the same in any pipe."""
    cost_per_year: float


class EconomicDiameter(Worked):
    diameter_m: float
    cost_per_year: float
    currency: str
    offers: list[PricedPipe]
    """The narrowest first."""


def economic_diameter(
    *,
    flow: float | str,
    length: float | str,
    offers: Sequence[Mapping[str, Any]],
    hours_per_day: float | None = None,
    hours_per_year: float | None = None,
    energy_price: float,
    efficiency: float | str,
    c: float | None = None,
    roughness: float | str | None = None,
    fittings: Mapping[str, int] | Sequence[str] = (),
    k: float = 0,
    years: float = 20,
    interest: float | str = 8,
    currency: str = "",
) -> EconomicDiameter:
    """Of the offers, each a `diameter` and a `price` a metre, the one with the least yearly cost.

    The price is spread over `years` at `interest` per cent. `efficiency` is wire to water, in per cent.
    Only the offers are compared, and one outside the range of `pipe_loss` is left out with a note.

    >>> offers = [{"diameter": f"{bore} mm", "price": bore / 4} for bore in (80, 100, 150, 200)]
    >>> use = {"hours_per_day": 18, "energy_price": 0.17, "efficiency": 60}
    >>> economic_diameter(flow=42, length=1000, offers=offers, **use).diameter_m
    0.15
    """
    return _cheapest(checked(PipeChoice, locals()))


def _cheapest(choice: PipeChoice) -> EconomicDiameter:
    hours, price = choice.hours or 0, choice.energy_price or 0
    recovery = capital_recovery(choice.interest / 100, choice.years)
    drawn = float(hydraulic_power(choice.flow, 1)) / (choice.efficiency / 100)
    per_metre = drawn * hours * price
    wall, priced, notes = choice.model_dump(include={"length", "c", "roughness", "fittings", "k"}), [], []
    for offer in sorted(choice.offers, key=lambda offer: offer.diameter):
        pipe = checked(Pipe, wall | {"diameter": offer.diameter})
        if reason := out_of_range(choice.flow, pipe):
            notes.append(reason)
            continue
        flow = flow_in(choice.flow, pipe, "delivery")
        capital, energy = offer.price * choice.length * recovery, flow.loss_m * per_metre
        priced.append(
            PricedPipe(
                **dict(flow),
                pipe_cost_per_year=capital,
                energy_cost_per_year=energy,
                cost_per_year=capital + energy,
            )
        )
    if not priced:
        raise InputError(f"None of the offers suits this flow. {notes[0]}")
    best = min(priced, key=lambda pipe: pipe.cost_per_year)
    if best in (priced[0], priced[-1]):
        end = "narrowest" if best is priced[0] else "widest"
        notes.append(f"It is the {end} compared, so one beyond it may cost less still.")
    if choice.c is None and choice.roughness is None:
        notes.append(f"Without c or roughness, C is taken as {Pipe.model_fields['c'].default}.")
    energy = f"{choice.flow:g} / 367 / {choice.efficiency:g}% × {hours:g} h × {price:g}"
    return EconomicDiameter(
        summary=f"{bore(best.diameter_m)} costs least: {money(best.cost_per_year, choice.currency)} a year.",
        working=[
            Step(
                what="Yearly share of the price",
                how=f"{choice.years:g} years at {choice.interest:g}%",
                value=100 * recovery,
                unit="%",
            ),
            Step(what="Yearly cost of a metre lost", how=energy, value=per_metre, unit=choice.currency),
        ],
        notes=[*velocity_notes(best), *notes],
        diameter_m=best.diameter_m,
        cost_per_year=best.cost_per_year,
        currency=choice.currency,
        offers=priced,
    )
