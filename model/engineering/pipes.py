"""What the pipe tools are given."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ..errors import InputError
from ..site.fields import Metres, Percent, Section, one_or_more, quantity
from ..site.pipes import Bore, Fittings, Pipe

_Flow = Annotated[float, Field(ge=1e-3, le=1e6), quantity("m3/h")]
_Length = Annotated[Metres, Field(ge=0.01, le=1e7)]
_Height = Annotated[Metres, Field(ge=-1e4, le=1e4)]
_Pipes = Annotated[tuple[Pipe, ...], one_or_more(Pipe), Field(max_length=1000)]
_Price = Annotated[float, Field(gt=0, le=1e12)]


class Pipeline(Section):
    flow: _Flow
    pipes: _Pipes = ()
    """On the delivery side."""
    suction_pipes: _Pipes = ()
    static_head: _Height | None = None
    ageing: Percent = 20
    """Of the losses."""

    @model_validator(mode="after")
    def _has_a_pipe(self) -> Self:
        if not (self.pipes or self.suction_pipes):
            raise InputError('give "pipes", "suction_pipes" or both.')
        return self


class GaugedPipe(Section):
    flow: _Flow
    length: _Length
    diameter: Bore
    upstream_pressure: _Height
    downstream_pressure: _Height
    rise: _Height
    """How far the downstream gauge stands above the upstream one."""
    fittings: Fittings = {}
    k: Annotated[float, Field(ge=0)] = 0
    loss_uncertainty: Annotated[Metres, Field(ge=0)] = 0.5
    """Of the two gauges and their heights together."""
    flow_uncertainty: Annotated[Percent, Field(le=50)] = 5


class OfferedPipe(Section):
    diameter: Bore
    price: _Price
    """Of a metre, laid."""


class PipeChoice(Section):
    flow: _Flow
    length: _Length
    offers: Annotated[tuple[OfferedPipe, ...], Field(min_length=2, max_length=1000)]
    hours_per_day: Annotated[float, Field(gt=0, le=24)]
    energy_price: _Price
    efficiency: Annotated[Percent, Field(gt=1, le=95)]
    """Wire to water, in per cent."""
    c: float | None = None
    roughness: Metres | None = None
    fittings: Fittings = {}
    k: float = 0
    years: Annotated[float, Field(ge=1, le=200)] = 20
    interest: Percent = 8
    """A year, above inflation."""
    currency: Annotated[str, Field(max_length=20)] = ""

    @model_validator(mode="after")
    def _offers_each_bore_once(self) -> Self:
        if len({offer.diameter for offer in self.offers}) < len(self.offers):
            raise InputError("two offers have the same diameter. Keep the cheaper.")
        return self
