"""One field visit: what was read, and what is known of the installation."""

from typing import Annotated, Literal

from pydantic import Field

from ..site.fields import Metres, Percent, Section, one_of, quantity
from ..site.pipes import Main
from ..site.pumps import Head, Motor
from .quantities import Drive, Height, SpecificGravity, Usage

_Flow = Annotated[float, Field(ge=0, le=1e6), quantity("m3/h")]
_Power = Annotated[float, Field(ge=0.001, le=1e5), quantity("kW")]
_Volts = Annotated[float, Field(ge=0, le=1e5), quantity("V")]
_Amperes = Annotated[float, Field(ge=0, le=1e5), quantity("A")]


class Readings(Section):
    """Taken together while the pump runs steadily, and named as the signals are."""

    flow: _Flow | None = None
    main_flow: _Flow | None = None
    """All the flow in the main, where other pumps feed it too."""
    discharge_pressure: Height | None = None
    suction_pressure: Height | None = None
    head: Height | None = None
    discharge_level: Height | None = None
    suction_level: Height | None = None
    well_depth: Height | None = None
    power: _Power | None = None
    drive_output_power: _Power | None = None
    reactive_power: Annotated[float, Field(ge=-1e5, le=1e5), quantity("kvar")] | None = None
    power_factor: Annotated[float, Field(ge=0.01, le=1), quantity("ratio")] | None = None
    voltage: _Volts | None = None
    """Between lines. Those of the phases are to neutral."""
    voltage_l1: _Volts | None = None
    voltage_l2: _Volts | None = None
    voltage_l3: _Volts | None = None
    current: _Amperes | None = None
    current_l1: _Amperes | None = None
    current_l2: _Amperes | None = None
    current_l3: _Amperes | None = None
    frequency: Annotated[float, Field(ge=0), quantity("Hz")] | None = None
    """For the record, as is the next: no result depends on them."""
    speed: Annotated[float, Field(ge=0), quantity("rpm")] | None = None


class Cable(Section):
    """Between the meter and the motor."""

    length: Annotated[Metres, Field(gt=0, le=1e5)]
    section_mm2: Annotated[float, Field(ge=0.5, le=1e4)]
    """Of all the conductors of one phase."""
    material: Annotated[Literal["copper", "aluminium"], one_of(("copper", "aluminium"))] = "copper"


class StatedUncertainty(Section):
    """Where the instruments or the survey are better or worse than usual."""

    gauge: Percent | None = None
    flow: Percent | None = None
    losses: Percent | None = None
    lift: Annotated[Metres, Field(gt=0, le=1e4)] | None = None


class Visit(Usage):
    readings: Readings
    head: Head = Head()
    main: Main | None = None
    motor: Motor = Motor()
    drive: Drive | None = None
    cable: Cable | None = None
    specific_gravity: SpecificGravity = 1
    uncertainty: StatedUncertainty = StatedUncertainty()

    @property
    def has_drive(self) -> bool:
        return self.drive == "vfd" if self.drive else self.readings.drive_output_power is not None

    def reading(self, name: str, value: float) -> "Visit":
        """The same visit, had this been read."""
        return self.model_copy(update={"readings": self.readings.model_copy(update={name: value})})
