"""What a diesel engine is asked to drive."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ..errors import InputError
from ..site.fields import Kilowatts, Section
from .catalogue import CataloguePump, PumpSpeed
from .quantities import DutyFlow, DutyHead, Efficiency


class DieselDuty(Section):
    """A pump with its curve and a flow; or a pump's speed, with its shaft power or what gives that."""

    pump: CataloguePump | None = None
    flow: DutyFlow | None = None
    head: DutyHead | None = None
    shaft_power: Annotated[Kilowatts, Field(ge=0.001, le=1e5)] | None = None
    pump_speed: PumpSpeed | None = None
    pump_efficiency: Efficiency | None = None
    transmission_efficiency: Efficiency = 100

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        if self.pump:
            if not self.flow or self.shaft_power or self.pump_efficiency or (self.head and self.pump_speed):
                raise InputError("With a pump, give its flow, and at most one of head and pump speed.")
        elif not (
            self.pump_speed and (self.shaft_power or (self.flow and self.head and self.pump_efficiency))
        ):
            raise InputError(
                "Give a pump and its flow; or a pump speed with the shaft power; or a pump speed with flow, "
                "head and pump efficiency."
            )
        elif self.shaft_power and self.flow and self.head and self.pump_efficiency:
            raise InputError("Flow, head and pump efficiency fix the shaft power. Leave one of the four out.")
        return self
