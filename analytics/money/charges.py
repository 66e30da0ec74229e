"""What a tariff charges for a month's load at the utility's meter."""

from collections.abc import Iterator, Sequence
from datetime import tzinfo
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ...model.intervals import Intervals
from ...model.readings import Flags, Floats, Values
from ...model.site.fields import spans_of
from ...model.site.tariffs import ALL_HOURS, DemandTerm, Tariff
from ...model.times import HOUR, INTERVAL, Millis, Span
from ..periods import rates_at
from .reactive import clock_hours

Kind: TypeAlias = Literal[
    "energy", "demand", "demand_overrun", "reactive_energy", "reactive_demand", "surcharge"
]

# Sums of readings differ in their last digits, which must not tip 105% over.
_ROUNDING = 1e-9


class Charge(NamedTuple):
    kind: Kind
    period: str
    """Or a surcharge's name."""
    span: Span
    """The part of the month that its prices held for."""
    quantity: float
    unit: Literal["kWh", "kW", "month", "money"]
    price: float
    share: float
    """Of the month, for what is priced by the month."""
    caused_in: Flags
    """The intervals that gave rise to it."""
    measured: float | None = None
    against: float | None = None
    """A demand as measured, and what it is held against."""
    at: Millis | None = None

    @property
    def amount(self) -> float:
        return self.quantity * self.price * self.share


def overrun(measured: Values, contracted: Values, tariff: Tariff) -> Floats:
    """kW. Within the tolerance there is none; past it, all that is over the contract counts."""
    allowed = contracted * (1 + tariff.overrun_tolerance / 100 + _ROUNDING)
    return np.where(np.greater(measured, allowed), np.subtract(measured, contracted), 0)


def charges(load: Intervals, tariffs: Sequence[Tariff], zone: tzinfo, month: Span) -> list[Charge]:
    """Where prices change, energy has those of its time, and demand has each for its share of the month."""
    found = []
    for span, tariff in spans_of(tariffs, zone):
        if (part := span.cut_to(month)).end > part.start:
            billing = _Billing(load, tariff.model_copy(update={"since": None}), zone, month, part)
            own = [*billing.energy(), *billing.demand(), *billing.reactive_energy()]
            found += [*own, *billing.surcharges(sum(charge.amount for charge in own))]
    return found


def with_taxes(amount: Values, tariff: Tariff) -> Values:
    on_top, within = (
        sum(one.percent for one in tariff.surcharges.values() if one.of_total == kind) / 100
        for kind in (False, True)
    )
    return amount * (1 + on_top) / (1 - within)


class _Billing:
    def __init__(self, load: Intervals, tariff: Tariff, zone: tzinfo, month: Span, part: Span) -> None:
        self._load, self._tariff, self._part = load, tariff, part
        self._share = (part.end - part.start) / (month.end - month.start)
        self._inside = (load.starts >= part.start) & (load.starts < part.end)
        self._period = rates_at(load.starts, [tariff], zone).period
        self._in_season = set(rates_at(np.arange(*month, INTERVAL), [tariff], zone).period) | {ALL_HOURS}
        self._hours = clock_hours(load, tariff, zone)
        self._excess = self._hours.excess_kwh(tariff.power_factor_limit or 0)

    def energy(self) -> Iterator[Charge]:
        for name in self._tariff.periods:
            if name in self._in_season and (price := self._tariff.energy_price(name)) is not None:
                yield self._by_use("energy", name, self._load["energy_kwh"], price)

    def reactive_energy(self) -> Iterator[Charge]:
        hours, price = self._hours, self._tariff.reactive_energy_price
        # An hour that two periods share is split by its energy.
        rate = np.divide(self._excess, hours.kwh, out=np.zeros(len(hours.kwh)), where=self._excess > 0)
        excess = rate[hours.of_interval] * self._load["reactive_paired_kwh"]
        for name in self._tariff.periods:
            if (
                price
                and (charge := self._by_use("reactive_energy", name, excess, price)).quantity > _ROUNDING
            ):
                yield charge

    def demand(self) -> Iterator[Charge]:
        for term in self._tariff.demand_terms:
            if term.name in self._in_season:
                yield from self._demand(term)

    def surcharges(self, charged: float) -> Iterator[Charge]:
        named = self._tariff.surcharges.items()
        kwh = float(self._load["energy_kwh"][self._inside].sum())
        for name, one in named:
            if one.per_kwh:
                yield Charge("surcharge", name, self._part, kwh, "kWh", one.per_kwh, 1, self._inside)
            if one.per_month:
                yield Charge(
                    "surcharge", name, self._part, 1, "month", one.per_month, self._share, self._inside
                )
            charged += one.per_kwh * kwh + one.per_month * self._share
        for name, one in named:
            if one.percent:
                base = float(with_taxes(charged, self._tariff)) if one.of_total else charged
                yield Charge("surcharge", name, self._part, base, "money", one.percent / 100, 1, self._inside)

    def _by_use(self, kind: Kind, period: str, kwh: Floats, price: float) -> Charge:
        where = self._inside & (self._period == period) & (kwh != 0)
        return Charge(kind, period, self._part, float(kwh[where].sum()), "kWh", price, 1, where)

    def _demand(self, term: DemandTerm) -> Iterator[Charge]:
        tariff, hours, contracted = self._tariff, self._hours, term.contracted or 0
        counts = (self._period == term.name) | (term.name == ALL_HOURS)

        def highest(kind: Kind, kilowatts: Floats, price: float, against: float | None) -> Charge:
            measured = float(kilowatts[counts].max(initial=0))
            where = counts & (kilowatts == measured) & (measured > 0)
            at = int(self._load.starts[where][0]) if where.any() else None
            return Charge(
                kind, term.name, self._part, measured, "kW", price, self._share, where, measured, against, at
            )

        demand = highest("demand", self._load["energy_kwh"] * HOUR / INTERVAL, term.price, term.contracted)
        billed = max(demand.quantity, contracted)
        if term.price:
            yield demand._replace(quantity=billed)
        price = term.price * tariff.overrun_multiple
        if contracted and price and (over := float(overrun(demand.quantity, contracted, tariff))):
            yield demand._replace(kind="demand_overrun", quantity=over, price=price)
        # An hour belongs to the period that it starts in.
        corrected = np.zeros(len(self._load))
        corrected[hours.first_interval] = np.where(self._excess > 0, hours.kwh + self._excess, 0)
        reactive = highest("reactive_demand", corrected, tariff.reactive_demand_price or 0, billed)
        if reactive.price and reactive.quantity > billed + _ROUNDING:
            yield reactive._replace(quantity=reactive.quantity - billed)
