"""Pipes, as a site file describes them."""

from collections import Counter
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ..errors import InputError, near_match
from ..language import tr
from .fields import Metres, Section

# Velocity heads lost in each.
FITTINGS = {
    "enlargement": 0.3,
    "reducer": 0.15,
    "bend_90": 0.9,
    "bend_45": 0.2,
    "bend_22.5": 0.1,
    "entrance": 0.5,
    "projecting_entrance": 1,
    "exit": 1,
    "junction": 0.4,
    "tee_through": 0.6,
    "tee_side": 1.3,
    "tee_both_ways": 1.8,
    "gate_valve": 0.2,
    "butterfly_valve": 0.3,
    "foot_valve": 1.75,
    "check_valve": 2.5,
    "angle_valve": 5,
    "globe_valve": 10,
    "venturi": 2.5,
}
C_RANGE = (20, 200)
# Of the bore: where the measurements behind Colebrook's equation end.
ROUGHEST = 0.05


def _bore(metres: float) -> float:
    if not 0.005 <= metres <= 10:
        raise InputError(
            tr(
                'a bore of {bore:g} m is not plausible. A bare number is in metres: write "100 mm".',
                bore=metres,
            )
        )
    return metres


def _fitting(name: str) -> str:
    if name not in FITTINGS:
        advice = near_match(name, FITTINGS) or tr(" Choose from: {names}.", names=", ".join(FITTINGS))
        raise InputError(tr('"{name}" is not a known fitting.{hint}', name=name, hint=advice))
    return name


def _counted(given: Any) -> Any:
    return dict(Counter(map(str, given))) if isinstance(given, list | tuple) else given


Bore = Annotated[Metres, AfterValidator(_bore)]
Fittings = Annotated[
    dict[Annotated[str, AfterValidator(_fitting)], Annotated[int, Field(ge=0, le=100_000)]],
    BeforeValidator(_counted, json_schema_input_type=dict[str, int] | list[str]),
]


class Pipe(Section):
    length: Annotated[Metres, Field(ge=0)]
    diameter: Bore
    c: Annotated[float, Field(ge=C_RANGE[0], le=C_RANGE[1])] = 130
    """Hazen–Williams coefficient."""
    roughness: Annotated[Metres, Field(ge=0)] | None = None
    """Of the wall, such as `0.05 mm`. With it, friction is by Darcy–Weisbach."""
    fittings: Fittings = {}
    """How many of each, or a list of names."""
    k: Annotated[float, Field(ge=0)] = 0
    """Sum of the loss coefficients of the fittings that are not named."""

    @model_validator(mode="after")
    def _has_one_wall(self) -> Self:
        if self.roughness is None:
            return self
        if "c" in self.model_fields_set:
            raise InputError(tr('give either "c" or "roughness".'))
        if self.roughness > ROUGHEST * self.diameter:
            raise InputError(
                tr(
                    "a roughness of {roughness:g} mm is over {most:.0%} of the bore. "
                    'A bare number is in metres: write "0.05 mm".',
                    roughness=self.roughness * 1000,
                    most=ROUGHEST,
                )
            )
        return self

    @property
    def total_k(self) -> float:
        return self.k + sum(FITTINGS[name] * count for name, count in self.fittings.items())


class Main(Section):
    """From the discharge gauge to the outlet."""

    lift: Metres
    pipes: tuple[Pipe, ...] = ()
