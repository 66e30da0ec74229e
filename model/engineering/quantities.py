"""The kinds of value that several tools take."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ..errors import InputError
from ..language import tr
from ..site.fields import Flow, Metres, Percent, Section, one_of, one_or_more
from ..site.pipes import Pipe

DAYS_A_YEAR = 365


def _no_fraction(percent: float) -> float:
    if 0 < percent <= 1:
        raise InputError(
            tr("this is in per cent, and {given:g} looks like a fraction. Write 75, not 0.75.", given=percent)
        )
    return percent


DutyFlow = Annotated[Flow, Field(ge=0.001, le=1e7)]
DutyHead = Annotated[Metres, Field(ge=0.01, le=1e4)]
Height = Annotated[Metres, Field(ge=-1e4, le=1e4)]
Pipes = Annotated[tuple[Pipe, ...], one_or_more(Pipe), Field(max_length=100)]
SpecificGravity = Annotated[float, Field(ge=0.5, le=2.5)]
Drive = Annotated[Literal["vfd", "direct"], one_of(("vfd", "direct"))]
Ageing = Annotated[Percent, AfterValidator(_no_fraction)]
Efficiency = Annotated[Percent, AfterValidator(_no_fraction), Field(ge=5)]


class Usage(Section):
    """How long pumps run, and what their energy costs."""

    hours_per_day: Annotated[float, Field(ge=0, le=24)] | None = None
    hours_per_year: Annotated[float, Field(ge=0, le=8784)] | None = None
    energy_price: Annotated[float, Field(ge=0, le=1e9)] | None = None
    """Of a kWh."""
    currency: Annotated[str, Field(max_length=20)] = ""

    @model_validator(mode="after")
    def _has_its_hours_once(self) -> Self:
        if None not in (self.hours_per_day, self.hours_per_year):
            raise InputError(tr('give either "hours_per_day" or "hours_per_year".'))
        return self

    @property
    def hours(self) -> float | None:
        """In a year, whichever way they were given."""
        return self.hours_per_year if self.hours_per_day is None else self.hours_per_day * DAYS_A_YEAR
