"""A building on a booster, its pressure vessel, and its motor."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..errors import InputError
from ..site.fields import Flow, Kilowatts, Metres, Section, one_of, quantity

# What each kind of outlet draws, in L/min.
OUTLET_FLOWS = {
    "basin": 10,
    "bath": 18,
    "shower": 12,
    "cistern": 7,
    "flush_valve": 90,
    "bidet": 6,
    "washer": 12,
    "kitchen_sink": 12,
    "dishwasher": 8,
}

# Times its rating: past even a small motor at its heaviest.
_MOST_DRAWN = 3

Height = Annotated[Metres, Field(ge=-1000, le=1000)]
Pressure = Annotated[Metres, Field(ge=0, le=1000)]
Power = Annotated[Kilowatts, Field(le=1e5)]


class Building(Section):
    """Heights are above the booster."""

    flats: Annotated[int, Field(ge=1, le=10_000)]
    outlets: dict[Annotated[str, one_of(tuple(OUTLET_FLOWS))], Annotated[int, Field(ge=0, le=100)]]
    """How many of each kind one flat has."""
    bathrooms: Annotated[int, Field(ge=1, le=2)] = 1
    """In one flat."""
    top_outlet: Height
    lowest_outlet: Height = 0
    floors: Annotated[int, Field(ge=1, le=200)] | None = None
    pipework: Annotated[Literal["new", "old"], one_of(("new", "old"))] = "new"
    loss: Pressure | None = None
    """On the way to the top outlet, at peak flow. It takes the place of `floors` and `pipework`."""
    suction_lift: Annotated[Metres, Field(ge=0, le=10)] = 0
    suction_pressure: Pressure = 0
    band: Pressure = 20
    """From the pressure that starts the pump to the one that stops it."""

    @model_validator(mode="after")
    def _is_one_building(self) -> Self:
        if not any(self.outlets.values()):
            raise InputError('give the outlets of one flat, like "outlets: {basin: 1, shower: 1}".')
        if self.floors is None and self.loss is None:
            raise InputError('give "floors", or else the pipes\' "loss".')
        if self.suction_lift and self.suction_pressure:
            raise InputError('give either "suction_lift" or "suction_pressure".')
        if self.lowest_outlet > self.top_outlet:
            raise InputError('"lowest_outlet" is above "top_outlet".')
        return self


class VesselDuty(Section):
    mean_flow: Annotated[Flow, Field(gt=0, le=1e5)]
    start_pressure: Pressure
    stop_pressure: Pressure
    starts_per_hour: Annotated[float, Field(ge=1, le=360)] | None = None
    motor_power: Power | None = None

    @model_validator(mode="after")
    def _has_a_band_and_a_limit(self) -> Self:
        if self.stop_pressure < self.start_pressure + 0.01:
            raise InputError("The stop pressure must be higher than the start pressure.")
        if self.starts_per_hour is None and self.motor_power is None:
            raise InputError("Give the motor's power, or the starts an hour that it tolerates.")
        return self


class StartedMotor(Section):
    motor_power: Power
    rated_current: Annotated[float, Field(gt=0, le=1e5), quantity("A")] | None = None
    power_factor: Annotated[float, Field(ge=0.1, le=1), quantity("ratio")] | None = None
    input_power: Power | None = None

    @model_validator(mode="after")
    def _input_has_a_use(self) -> Self:
        if self.input_power and not self.power_factor:
            raise InputError("The input power sizes the transformer, which also needs the power factor.")
        if self.input_power and self.input_power > _MOST_DRAWN * self.motor_power:
            raise InputError(
                f"A motor of {self.motor_power:g} kW cannot draw {self.input_power:g} kW. Check the units."
            )
        return self
