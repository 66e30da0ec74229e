"""A diesel engine: its test points, or the map that was fitted to them."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ..errors import InputError
from ..site.fields import Kilowatts, Percent, Rpm, Section, quantity
from .engine_units import engine_quantity

MOST_POINTS = 10_000
DIESEL_HEATING_VALUE, DIESEL_DENSITY = 42.6, 0.84

EngineSpeed = Annotated[Rpm, Field(ge=50, le=20_000)]
Torque = Annotated[float, Field(ge=0.01, le=1e6), engine_quantity("N·m")]
Coefficient = Annotated[float, Field(ge=-1e9, le=1e9)]


class EnginePoint(Section):
    """One steady load on a dynamometer: its torque or power, and one measure of the fuel that it took."""

    speed: EngineSpeed
    torque: Torque | None = None
    power: Annotated[Kilowatts, Field(ge=0.001, le=1e5)] | None = None
    efficiency: Annotated[Percent, Field(gt=0)] | None = None
    """Shaft power over the fuel's heat, in per cent."""
    fuel_mass: Annotated[float, Field(gt=0), engine_quantity("kg/h")] | None = None
    fuel_volume: Annotated[float, Field(gt=0), quantity("L/h")] | None = None
    specific_fuel: Annotated[float, Field(gt=0), engine_quantity("g/kWh")] | None = None
    full_load: bool = False
    """If no point says so, the highest torque at each speed is taken as full load."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.torque is None) == (self.power is None):
            raise InputError('give either "torque" or "power".')
        if [self.efficiency, self.fuel_mass, self.fuel_volume, self.specific_fuel].count(None) != 3:
            raise InputError('give one of "efficiency", "fuel_mass", "fuel_volume" and "specific_fuel".')
        return self


class EngineFit(Section):
    """N is in rpm and T in N·m."""

    efficiency: Annotated[tuple[Coefficient, ...], Field(min_length=6, max_length=6)]
    """f1 to f6 of f1·N² + f2·T² + f3·N·T + f4·N + f5·T + f6, which gives a fraction."""
    full_load_torque: Annotated[tuple[Coefficient, ...], Field(min_length=1, max_length=4)]
    """A polynomial in N, lowest power first."""
    min_speed: EngineSpeed
    max_speed: EngineSpeed
    min_torque: Annotated[float, Field(ge=0), engine_quantity("N·m")] = 0
    """The lightest load that was tested."""

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.min_speed >= self.max_speed:
            raise InputError('"min_speed" must be less than "max_speed".')
        return self


class Engine(Section):
    name: str | None = None
    """What to call it in answers."""
    points: Annotated[tuple[EnginePoint, ...], Field(max_length=MOST_POINTS)] = ()
    fit: EngineFit | None = None
    governed_speed: EngineSpeed | None = None
    """Where the governor begins to cut the fuel. Full-load torque falls from there to `free_speed`."""
    free_speed: EngineSpeed | None = None
    """With no load."""
    heating_value: Annotated[float, Field(ge=15, le=60), engine_quantity("MJ/kg")] = DIESEL_HEATING_VALUE
    """The fuel's lower heating value."""
    fuel_density: Annotated[float, Field(ge=0.5, le=1.2), engine_quantity("kg/L")] = DIESEL_DENSITY

    @model_validator(mode="after")
    def _is_described_once(self) -> Self:
        if bool(self.points) == (self.fit is not None):
            raise InputError('give either "points" or "fit".')
        if self.free_speed and not (self.governed_speed and self.governed_speed < self.free_speed):
            raise InputError('"free_speed" needs a "governed_speed" that is lower.')
        if self.fit and self.governed_speed and self.governed_speed <= self.fit.min_speed:
            raise InputError('"governed_speed" must be more than "min_speed".')
        return self
