"""Water, energy and money together, from what is saved at each time of day."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel

from ...model.readings import Floats
from ..unknowns import known_mean
from .days import Days, profile
from .estimates import DRAWS, Estimate, Payback, payback
from .power import PowerModel


class Costs(NamedTuple):
    water: float | None = None
    """Per m³."""
    energy: float | None = None
    """Per kWh, in place of the tariff's prices."""
    investment: float | None = None


class Savings(BaseModel):
    """Each is null where it is unknown."""

    water_saved_m3_per_day: Estimate | None = None
    energy_saved_kwh_per_day: Estimate | None = None
    money_saved_per_day: Estimate | None = None
    priced: list[str] = []
    """Which of `water` and `energy` the money counts."""
    payback: Payback | None = None


def savings(flow: Floats, power: Floats | None, days: Days, costs: Costs) -> Savings:
    """From the flow and the power saved, each with a row for each draw and a column for each time of day."""

    def per_day(rates: Floats) -> Floats:
        return 24 * rates.mean(axis=1)

    prices = profile(days.price) if costs.energy is None else np.array(costs.energy)
    worth = {}
    if costs.water is not None:
        worth["water"] = per_day(flow * costs.water)
    if power is not None and not np.isnan(prices).any():
        worth["energy"] = per_day(power * prices)
    money = Estimate.of(np.sum(list(worth.values()), axis=0)) if worth else None
    return Savings(
        water_saved_m3_per_day=Estimate.of(per_day(flow)),
        energy_saved_kwh_per_day=None if power is None else Estimate.of(per_day(power)),
        money_saved_per_day=money,
        priced=list(worth),
        payback=payback(costs.investment, money) if money and costs.investment is not None else None,
    )


def power_otherwise(
    model: PowerModel,
    flow: Floats,
    extra: Floats,
    head_at: Callable[[Floats], Floats],
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """The power of these days with `extra` flow, and draws of its error at each time of day.

    `extra` has a row for each draw, and `head_at` gives the head that would go with the days' flows.
    """
    usual, nudge = np.median(extra, axis=0), 0.01 * known_mean(flow)
    opinions = model.opinions(flow + usual, head_at(flow + usual))
    power = opinions.mean(axis=0)
    slope = profile(model.power(flow + usual + nudge, head_at(flow + usual + nudge)) - power) / nudge
    disagreement = np.std([known_mean(one) for one in opinions])
    return power, slope * (extra - usual) + rng.normal(0, disagreement, (DRAWS, 1))
