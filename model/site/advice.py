"""What `advise` needs to know beyond the readings."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from ..errors import InputError
from .fields import Kilowatts, Percent, Section, one_of, one_or_more, quantity
from .pipes import Main

StationMeasure = Literal["contracted_demand", "tariff", "peak_shifting", "capacitors", "pump_order"]
PumpMeasure = Literal["overhaul", "replacement", "motor_class", "motor_size", "drive", "soft_starter"]
Money = Annotated[float, Field(ge=0, le=1e15)]
_StationMeasure = Annotated[StationMeasure, one_of(get_args(StationMeasure))]
_PumpMeasure = Annotated[PumpMeasure, one_of(get_args(PumpMeasure))]


class StationAdvice(Section):
    tariffs: Annotated[tuple[str, ...], one_or_more(str)] = ()
    """Others that the station could be on."""
    tank_volume: Annotated[float, Field(gt=0), quantity("m3")] | None = None
    """The storage that may be drawn down in peak hours."""
    costs: dict[_StationMeasure, Money] = {}
    """What each measure would cost, for its payback."""
    skip: tuple[_StationMeasure, ...] = ()


class Offer(Section):
    """A pump set that could take this one's place, at the same duty."""

    power: Kilowatts | None = None
    """Electrical."""
    efficiency: Annotated[Percent, Field(gt=1, le=95)] | None = None
    """Wire to water, in per cent."""

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if (self.power is None) == (self.efficiency is None):
            raise InputError('give either "power" or "efficiency".')
        return self


class PumpAdvice(Section):
    offer: Offer | None = None
    main: Main | None = None
    """The older spelling of the pump's own `main`."""
    start_cost: Money | None = None
    """The wear of one direct start."""
    costs: dict[_PumpMeasure, Money] = {}
    skip: tuple[_PumpMeasure, ...] = ()
