"""Pumps on a system, and a pump on its suction side."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ..errors import InputError
from ..language import tr
from ..site.fields import Hertz, Metres, Rpm, Section, one_of, one_or_more, quantity
from ..site.pipes import Bore
from ..site.pumps import Motor
from .catalogue import Impeller, MakersCurve
from .installation import NPSH_MARGIN, Altitude, Margin, Pumping, System, Temperature
from .quantities import Drive, DutyFlow, Height, Pipes, SpecificGravity

Arrangement = Literal["parallel", "series"]
Ratio = Annotated[float, Field(gt=0), quantity("ratio")]


class ChosenPump(Section):
    """One of the catalogue's, or one with a curve of its own, as it is run."""

    name: str | None = None
    model: str | None = None
    """Its name in the catalogue."""
    curve: MakersCurve | None = None
    count: Annotated[int, Field(ge=1, le=100)] = 1
    speed: Rpm | None = None
    frequency: Hertz | None = None
    relative_speed: Ratio | None = None
    """Over the curve's, such as `90%`."""
    impeller: Impeller | None = None
    relative_impeller: Ratio | None = None
    motor: Motor | None = None
    drive: Drive | None = None
    """Without it, a pump that runs off its curve's speed is taken to have a drive."""

    @model_validator(mode="before")
    @classmethod
    def _may_be_a_name(cls, given: Any) -> Any:
        return {"model": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        if (self.model is None) == (self.curve is None):
            raise InputError(tr('give either "model" or "curve".'))
        if [self.speed, self.frequency, self.relative_speed].count(None) < 2:
            raise InputError(tr('give only one of "speed", "frequency" and "relative_speed".'))
        if self.impeller and self.relative_impeller:
            raise InputError(tr('give either "impeller" or "relative_impeller".'))
        return self


class Duty(Pumping):
    pumps: Annotated[tuple[ChosenPump, ...], Field(min_length=1, max_length=20), one_or_more(ChosenPump)]
    system: System
    arrangement: Annotated[Arrangement, one_of(("parallel", "series"))] = "parallel"
    wanted_flow: DutyFlow | None = None
    """With it, throttling is compared with speed control."""


class Inlet(Section):
    """The suction side, from a water level or from a gauge, and what the pump asks of it."""

    flow: DutyFlow | None = None
    level: Height | None = None
    """The water surface, above the pump's inlet. Negative for a lift."""
    pipes: Pipes = ()
    loss: Annotated[Metres, Field(ge=0, le=1e4)] = 0
    """Between the surface and the inlet, beside that of `pipes`."""
    suction_pressure: Height | None = None
    """A gauge at the inlet's height. Negative for a vacuum."""
    diameter: Bore | None = None
    """At the gauge."""
    altitude: Altitude = 0
    water_temperature: Temperature = 20
    specific_gravity: SpecificGravity = 1
    required: Annotated[Metres, Field(gt=0, le=1e3)] | None = None
    pump: ChosenPump | None = None
    margin: Margin = NPSH_MARGIN

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.level is None) == (self.suction_pressure is None):
            raise InputError(tr('give either "level" or "suction_pressure".'))
        if (self.pipes or self.loss) if self.level is None else self.diameter:
            raise InputError(
                tr('"pipes" and "loss" go with "level", and "diameter" with "suction_pressure".')
            )
        if self.required and self.pump:
            raise InputError(tr('give either "required" or "pump".'))
        if not self.flow and (self.pipes or self.diameter or self.pump):
            raise InputError(tr('"pipes", "diameter" and "pump" need a "flow".'))
        return self
