"""A duty to choose a pump for."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from ..errors import InputError
from ..language import tr
from ..site.fields import Kilowatts, Section, one_of, one_or_more
from .installation import Pumping, System
from .quantities import DutyFlow, DutyHead

Adjustment = Literal["throttle", "trim", "speed"]
MotorClass = Literal["IE2", "IE3", "IE4"]

_Chosen = Annotated[Adjustment, one_of(get_args(Adjustment))]


class PresentSet(Section):
    power: Annotated[Kilowatts, Field(le=1e6)]
    """From the mains."""
    flow: DutyFlow | None = None
    """If it is not the duty's. The sets are then compared on the same yearly volume."""


class Need(Pumping):
    flow: DutyFlow
    head: DutyHead | None = None
    system: System | None = None
    count: Annotated[int, Field(ge=1, le=100)] = 1
    """Like pumps that share the flow."""
    adjustments: Annotated[tuple[_Chosen, ...], Field(min_length=1, max_length=3), one_or_more(_Chosen)] = (
        get_args(Adjustment)
    )
    """The ways in which a pump may be brought to the duty."""
    motor_class: Annotated[MotorClass, one_of(get_args(MotorClass))] = "IE3"
    present: PresentSet | None = None

    @model_validator(mode="after")
    def _has_one_head(self) -> Self:
        if (self.head is None) == (self.system is None):
            raise InputError(tr('give either "head" or "system".'))
        return self
