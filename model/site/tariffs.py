"""Time-of-use electricity tariffs."""

from typing import Annotated, Any, Literal, NamedTuple, Self, get_args

from pydantic import Field, field_validator, model_validator

from ..errors import InputError
from .calendar import Holidays, Season, Window
from .fields import Dated, Kilowatts, Name, Percent, Section, one_of

Preset = Literal["green", "blue", "free_market"]
Price = Annotated[float, Field(ge=0, le=1e9)]

ALL_HOURS = "all"
_ANEEL = {
    "power_factor_limit": 0.92,
    "capacitive_hours": {"from": "00:00", "to": "06:00"},
    "overrun_tolerance": 5,
    "overrun_multiple": 2,
    "minimum_contract": 30,
}
_USUAL_PEAK = {"days": "mon-fri", "from": "18:00", "to": "21:00"}


class Period(Window):
    """A holiday counts as a Sunday."""

    season: Season | None = None
    peak: bool | None = None
    """Whether these are peak hours. Without it, they are if the period is named `peak`."""
    energy_price: Price | None = None
    """Per kWh."""
    demand_price: Price | None = None
    """Per kW of the month's demand."""
    contracted_demand: Kilowatts | None = None

    @property
    def always(self) -> bool:
        return super().always and self.season is None


class Surcharge(Section):
    """A tax or a fee."""

    per_kwh: Price = 0
    per_month: Price = 0
    percent: Annotated[Percent, Field(lt=100)] = 0
    """Of the charges, with the surcharges by kWh and by month."""
    of_total: bool = False
    """The percentage is of the bill with this tax in it, as with ICMS, PIS and COFINS."""


class DemandTerm(NamedTuple):
    """One demand that is measured and billed: in one period, or over `ALL_HOURS`."""

    name: str
    price: float
    contracted: float | None


class Tariff(Dated):
    preset: Annotated[Preset, one_of(get_args(Preset))] | None = None
    """One of Brazil's: it fills in `rules`, the currency and the usual peak hours."""
    currency: str = ""
    rules: Annotated[Literal["aneel"], one_of(("aneel",))] | None = None
    """A regulator's holidays, and its defaults for the keys on power factor and overrun."""
    periods: dict[Name, Period]
    """The first that matches applies, and the last is the rest."""
    holidays: Holidays = Holidays()
    billing_day: Annotated[int, Field(ge=1, le=28)] = 1
    """A month's bill starts at the beginning of this day of it."""
    market_price: Price | None = None
    """Per kWh, as negotiated. It adds to each period's `energy_price`, which is then the network's charge."""
    demand_price: Price | None = None
    """Per kW of the month's demand at any hour, in place of the periods' own."""
    contracted_demand: Kilowatts | None = None
    minimum_contract: Kilowatts | None = None
    """The least demand that can be contracted. Of several periods' contracts, one must reach it."""
    overrun_tolerance: Percent = 0
    overrun_multiple: Annotated[float, Field(ge=0, le=100)] = 0
    """Past the tolerance, all demand over the contract costs this many times its price on top."""
    power_factor_limit: Annotated[float, Field(gt=0, le=1)] | None = None
    capacitive_hours: Window | None = None
    """In these only a leading power factor is charged, and in the rest only a lagging one."""
    reactive_energy_price: Price | None = None
    reactive_demand_price: Price | None = None
    surcharges: dict[Name, Surcharge] = {}

    def is_peak(self, name: str) -> bool:
        stated = self.periods[name].peak
        return name == "peak" if stated is None else stated

    def energy_price(self, name: str) -> float | None:
        own = self.periods[name].energy_price
        return own if self.market_price is None else self.market_price + (own or 0)

    @property
    def demand_terms(self) -> list[DemandTerm]:
        owners = {ALL_HOURS: self} if self.demand_price or self.contracted_demand else self.periods
        terms = [
            DemandTerm(name, owner.demand_price or 0, owner.contracted_demand)
            for name, owner in owners.items()
            if owner.demand_price or owner.contracted_demand
        ]
        # ANEEL has no demand that leaves peak hours out: a single one is the green tariff's.
        green = self.rules == "aneel" and [term.name for term in terms] == list(self.periods)[-1:]
        return [terms[0]._replace(name=ALL_HOURS)] if green else terms

    @model_validator(mode="before")
    @classmethod
    def _with_its_defaults(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        given = cls.without_blanks(given)
        if "preset" in given:
            given = {"rules": "aneel", "currency": "BRL"} | given
            periods = given.get("periods")
            if isinstance(periods, dict) and isinstance(peak := periods.get("peak"), dict):
                usual = {"days": _USUAL_PEAK["days"]} if {"from", "to"} & set(peak) else _USUAL_PEAK
                given["periods"] = {"peak": None} | periods | {"peak": usual | peak}
        return _ANEEL | given if str(given.get("rules")).lower() == "aneel" else given

    @model_validator(mode="after")
    def _has_the_prices_it_needs(self) -> Self:
        by_period = any(period.demand_price or period.contracted_demand for period in self.periods.values())
        if by_period and (self.demand_price or self.contracted_demand):
            raise InputError("give demand either for the whole tariff or by period, not both.")
        if (self.reactive_energy_price or self.reactive_demand_price) and not self.power_factor_limit:
            raise InputError('a reactive price needs a "power_factor_limit", or "rules: aneel".')
        if sum(one.percent for one in self.surcharges.values() if one.of_total) >= 100:
            raise InputError("the surcharges that are shares of the total add up to all of it.")
        priced = [term.name for term in self.demand_terms if term.price]
        needs = {
            "green": (priced == [ALL_HOURS], 'one "demand_price" for the whole tariff'),
            "blue": (priced == list(self.periods), 'a "demand_price" in each period'),
            "free_market": (self.market_price is not None, 'a "market_price"'),
        }
        if self.preset and not (needs[self.preset][0] and "peak" in self.periods):
            raise InputError(f'the {self.preset} preset needs a "peak" period and {needs[self.preset][1]}.')
        return self

    @field_validator("periods")
    @classmethod
    def _cover_all_hours(cls, periods: dict[str, Period]) -> dict[str, Period]:
        if not periods:
            raise InputError("a tariff needs at least one period.")
        *timed, last = periods
        if not periods[last].always:
            raise InputError(
                f'the last period is the rest, so "{last}" takes no days or hours. Add one after it.'
            )
        if everlasting := [name for name in timed if periods[name].always]:
            raise InputError(
                f'"{everlasting[0]}" has no days or hours, so no later period could apply. Put it last.'
            )
        return periods
