"""What pumps work against, what they draw from, and what running them costs."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from ..errors import InputError
from ..language import tr
from ..site.fields import Metres, Section, one_or_more, quantity
from .quantities import Ageing, DutyFlow, DutyHead, Height, Pipes, SpecificGravity, Usage

# In m, unless another is wanted.
NPSH_MARGIN = 0.5

Altitude = Annotated[Metres, Field(ge=-500, le=6000)]
Temperature = Annotated[float, Field(ge=0, le=150), quantity("°C")]
Margin = Annotated[Metres, Field(ge=0, le=100)]


def _lowest_and_highest(heads: tuple[float, ...]) -> tuple[float, ...]:
    if not 1 <= len(heads) <= 2:
        raise InputError(tr("give one static head, or the lowest and the highest, like [40, 45]."))
    return tuple(sorted(set(heads)))


def _around_the_best(region: tuple[float, ...]) -> tuple[float, ...]:
    if not (len(region) == 2 and 10 <= region[0] < 100 < region[1] <= 200):
        raise InputError(
            tr("give two per cents of best-efficiency flow, either side of 100, like [70, 120].")
        )
    return region


class KnownPoint(Section):
    flow: DutyFlow
    head: DutyHead
    static_head: Height | None = None
    """When the point was measured. Needed only if the system has two."""


class System(Section):
    """Head is static head plus losses. With neither `pipes` nor `point` it is constant."""

    static_head: Annotated[tuple[Height, ...], one_or_more(Height), AfterValidator(_lowest_and_highest)]
    """One, or the lowest and the highest."""
    pipes: Pipes = ()
    """All that carry the whole flow, on both sides of the pumps."""
    point: KnownPoint | None = None
    """One that the system is known to pass through. Losses then go with the square of flow."""
    ageing: Ageing = 0
    """Added to the losses."""

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        if not self.point:
            return self
        if self.pipes:
            raise InputError(tr('give either "pipes" or "point".'))
        if self.point.static_head is None and len(self.static_head) > 1:
            raise InputError(
                tr('with two static heads, "point" needs the "static_head" that it was measured at.')
            )
        if self.point_loss < 0:
            raise InputError(tr('the head of "point" is under the static head. It must take that in.'))
        return self

    @property
    def point_loss(self) -> float:
        if not self.point:
            return 0
        static = self.static_head[0] if self.point.static_head is None else self.point.static_head
        return self.point.head - static


class Suction(Section):
    """For NPSH only: these pipes add nothing to the system's head."""

    level: Height
    """The lowest water surface, above the pump's inlet. Negative for a lift."""
    pipes: Pipes = ()
    """Those of one pump."""
    altitude: Altitude = 0
    water_temperature: Temperature = 20
    margin: Margin = NPSH_MARGIN
    """What NPSH available should exceed NPSH required by."""


class Pumping(Usage):
    """What a duty point and a selection have in common."""

    suction: Suction | None = None
    specific_gravity: SpecificGravity = 1
    preferred_region: Annotated[
        tuple[Annotated[float, quantity("%")], ...], AfterValidator(_around_the_best)
    ] = (70, 120)
    """In per cent of best-efficiency flow."""
