"""What the pipe tools are given."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ..errors import InputError
from ..site.fields import Metres, Percent, Section
from ..site.pipes import Bore, Fittings
from .quantities import Ageing, DutyFlow, Efficiency, Height, Pipes, Usage

_Length = Annotated[Metres, Field(ge=0.01, le=1e7)]


class Pipeline(Section):
    flow: DutyFlow
    pipes: Pipes = ()
    """On the delivery side."""
    suction_pipes: Pipes = ()
    static_head: Height | None = None
    ageing: Ageing = 0
    """Of the losses."""

    @model_validator(mode="after")
    def _has_a_pipe(self) -> Self:
        if not (self.pipes or self.suction_pipes):
            raise InputError('give "pipes", "suction_pipes" or both.')
        return self


class GaugedPipe(Section):
    flow: DutyFlow
    length: _Length
    diameter: Bore
    upstream_pressure: Height
    downstream_pressure: Height
    rise: Height
    """How far the downstream gauge stands above the upstream one."""
    fittings: Fittings = {}
    k: Annotated[float, Field(ge=0)] = 0
    loss_uncertainty: Annotated[Metres, Field(ge=0)] = 0.5
    """Of the two gauges and their heights together."""
    flow_uncertainty: Annotated[Percent, Field(le=50)] = 5


class OfferedPipe(Section):
    diameter: Bore
    price: Annotated[float, Field(gt=0, le=1e12)]
    """Of a metre, laid."""


class PipeChoice(Usage):
    flow: DutyFlow
    length: _Length
    offers: Annotated[tuple[OfferedPipe, ...], Field(min_length=2, max_length=1000)]
    efficiency: Annotated[Efficiency, Field(le=95)]
    """Wire to water, in per cent."""
    c: float | None = None
    roughness: Metres | None = None
    fittings: Fittings = {}
    k: float = 0
    years: Annotated[float, Field(ge=1, le=200)] = 20
    interest: Percent = 8
    """A year, above inflation."""

    @model_validator(mode="after")
    def _can_be_compared(self) -> Self:
        if not (self.hours and self.energy_price):
            raise InputError('give "energy_price", and "hours_per_day" or "hours_per_year", each over zero.')
        if len({offer.diameter for offer in self.offers}) < len(self.offers):
            raise InputError("two offers have the same diameter. Keep the cheaper.")
        return self
