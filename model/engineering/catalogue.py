"""Pumps and engines to choose from."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from ..errors import InputError
from ..language import tr
from ..site.fields import Metres, Rpm, Section
from ..site.pumps import Curve, Motor
from .engines import Engine

# Of the full diameter. Past this the affinity laws say little about a trimmed impeller.
DEEPEST_TRIM = 0.7
# Of the curve's speed.
SLOWEST, FASTEST = 0.3, 1.25


def _impeller(metres: float) -> float:
    if not 0.02 <= metres <= 5:
        raise InputError(
            tr(
                'an impeller of {metres:g} m is not plausible. A bare number is in metres: write "179 mm".',
                metres=metres,
            )
        )
    return metres


def _of_a_pump(curve: Curve) -> Curve:
    flow, head = curve.points[-1].flow, max(point.head for point in curve.points)
    if not (0.001 <= flow <= 1e6 and 0.01 <= head <= 1e4):
        raise InputError(tr("this curve's flows or heads are beyond any pump's. Check their units."))
    return curve


Impeller = Annotated[Metres, AfterValidator(_impeller)]
PumpSpeed = Annotated[Rpm, Field(ge=100, le=30_000)]
MakersCurve = Annotated[Curve, AfterValidator(_of_a_pump)]


class CataloguePump(Section):
    name: str | None = None
    """Without it, the file's."""
    note: str | None = None
    curve: MakersCurve
    speed: PumpSpeed
    """What the curve was measured at."""
    max_speed: PumpSpeed | None = None
    """Without it, no faster than `speed`."""
    impeller: Impeller | None = None
    """The diameter that the curve was measured with."""
    min_impeller: Impeller | None = None
    """The smallest that the maker allows. Without it, selection does not trim."""
    stages: Annotated[int, Field(ge=1, le=200)] = 1
    motor: Motor = Motor()
    """For a pump that comes with its own, such as a submersible."""

    @model_validator(mode="after")
    def _agrees_with_itself(self) -> Self:
        if self.curve.speed not in (None, self.speed):
            raise InputError(tr('"speed" differs from the speed of the curve. Give it once.'))
        if self.max_speed and not 1 <= self.max_speed / self.speed <= FASTEST:
            raise InputError(tr('"max_speed" must be from 100% to {most:.0%} of "speed".', most=FASTEST))
        if self.min_impeller and not (
            self.impeller and DEEPEST_TRIM <= round(self.min_impeller / self.impeller, 9) <= 1
        ):
            raise InputError(
                tr('"min_impeller" must be from {least:.0%} to 100% of "impeller".', least=DEEPEST_TRIM)
            )
        return self


class CatalogueFile(Section):
    pump: CataloguePump | None = None
    engine: Engine | None = None

    @model_validator(mode="after")
    def _holds_one(self) -> Self:
        if (self.pump is None) == (self.engine is None):
            raise InputError(tr('a catalogue file has either the key "pump" or the key "engine".'))
        return self
