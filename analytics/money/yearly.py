"""What a stretch of load would cost a year under a tariff, and the contract that would cost least."""

from datetime import tzinfo

import numpy as np

from ...model.intervals import Intervals
from ...model.readings import Floats
from ...model.site.tariffs import ALL_HOURS, DemandTerm, Tariff
from ...model.times import DAY, HOUR, INTERVAL, SECOND, Span
from ..periods import rates_at
from .charges import charges, overrun, with_taxes
from .measures import a_year
from .months import months_over

# A month with fewer readings has probably not shown its demand.
_ENOUGH = 7 * DAY


def yearly_cost(load: Intervals, tariff: Tariff, zone: tzinfo) -> float:
    """Use is scaled up from the time covered, and monthly charges from their mean."""

    def total(month: Span, *units: str) -> float:
        found = charges(load.between(*month), [tariff], zone, month)
        return sum(charge.amount for charge in found if charge.unit in units)

    by_use = a_year(total(_extent(load), "kWh"), load)
    by_month = np.mean([total(month, "kW", "month") for month in _telling_months(load, tariff, zone)])
    return float(with_taxes(by_use + 12 * float(by_month), tariff))


def _telling_months(load: Intervals, tariff: Tariff, zone: tzinfo) -> list[Span]:
    """Those with a week of readings. If there is none, all the readings count as one."""
    months = months_over(_extent(load), tariff.billing_day, zone)
    telling = [month for month in months if load.between(*month)["power_s"].sum() * SECOND >= _ENOUGH]
    return telling or [_extent(load)._replace(end=max(_extent(load).end, _extent(load).start + _ENOUGH))]


def monthly_demands(load: Intervals, tariff: Tariff, term: DemandTerm, zone: tzinfo) -> Floats:
    """Of the months in which the term's period has readings."""
    counts = (rates_at(load.starts, [tariff], zone).period == term.name) | (term.name == ALL_HOURS)
    months = [load.select(counts).between(*month) for month in _telling_months(load, tariff, zone)]
    return np.array([own["energy_kwh"].max() * HOUR / INTERVAL for own in months if len(own)])


def with_best_contract(load: Intervals, tariff: Tariff, zone: tzinfo) -> Tariff:
    """In whole kW. Of contracts that cost the same, the highest, which leaves the most room."""
    demands = {term: monthly_demands(load, tariff, term, zone) for term in tariff.demand_terms if term.price}
    demands = {term: monthly for term, monthly in demands.items() if len(monthly)}
    for term, monthly in demands.items():
        tariff = _with_contract(tariff, term, _cheapest(monthly, tariff, least=1))
    least = tariff.minimum_contract or 0
    if not demands or any((term.contracted or 0) >= least for term in tariff.demand_terms):
        return tariff
    allowed = [_with_contract(tariff, term, _cheapest(demands[term], tariff, least)) for term in demands]
    return min(allowed, key=lambda one: yearly_cost(load, one, zone))


def _cheapest(demands: Floats, tariff: Tariff, least: float) -> float:
    if not tariff.overrun_multiple:
        return max(float(np.ceil(demands.max())), least)
    # The cost changes its course only where a month's demand meets the contract, or its tolerance.
    edges = np.append(demands, demands / (1 + tariff.overrun_tolerance / 100))
    choices = np.unique(np.maximum([np.floor(edges), np.ceil(edges)], least))[::-1, None]
    costs = np.maximum(demands, choices) + tariff.overrun_multiple * overrun(demands, choices, tariff)
    return choices[np.argmin(costs.sum(axis=1).round(6))].item()


def _with_contract(tariff: Tariff, term: DemandTerm, kilowatts: float) -> Tariff:
    change = {"contracted_demand": kilowatts}
    if tariff.demand_price:
        return tariff.model_copy(update=change)
    name = term.name if term.name in tariff.periods else list(tariff.periods)[-1]
    return tariff.model_copy(
        update={"periods": tariff.periods | {name: tariff.periods[name].model_copy(update=change)}}
    )


def _extent(load: Intervals) -> Span:
    return Span(int(load.starts[0]), int(load.starts[-1]) + INTERVAL)
