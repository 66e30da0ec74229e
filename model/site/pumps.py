"""A pump: its motor, how its head is found, and its catalogue curve."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, WithJsonSchema, field_validator, model_validator

from ..errors import InputError
from ..signals import COUNTERS, UNITS
from .advice import PumpAdvice
from .fields import (
    Dated,
    Flow,
    Hertz,
    Kilowatts,
    Metres,
    Percent,
    Rpm,
    Section,
    SignalName,
    distinct_dates,
    one_of,
    one_or_more,
    quantity,
)
from .pipes import Bore, Main, Pipe
from .rules import Limit, Rules


class Motor(Section):
    power: Kilowatts | None = None
    """Rated shaft power."""
    frequency: Hertz | None = None
    speed: Rpm | None = None
    current: Annotated[float, Field(gt=0), quantity("A")] | None = None
    efficiency: Annotated[Percent, Field(gt=30, lt=100)] | None = None
    """At full load, in per cent. Without it, that of an IE2 motor of this size."""


class Head(Dated):
    gauge_height: Metres = 0
    """Height of the discharge gauge above the suction gauge, the wellhead or the datum of levels."""
    suction_level: Metres | None = None
    """A fixed value for when the signal of this name is not measured; so are the next two."""
    discharge_level: Metres | None = None
    well_depth: Metres | None = None
    suction_diameter: Bore | None = None
    """Bores at the gauges, for the difference of velocity heads."""
    discharge_diameter: Bore | None = None
    pipes: tuple[Pipe, ...] = ()
    """Pipes between the pump and where its head is measured. Their losses add to head."""


class CurvePoint(Section):
    flow: Flow
    head: Annotated[Metres, Field(ge=0)]
    efficiency: Percent | None = None
    power: Kilowatts | None = None
    """At the shaft."""
    input_power: Kilowatts | None = None
    """Electrical, at the motor's terminals."""
    npshr: Metres | None = None


class Curve(Dated):
    file: str | None = None
    """A table of points, relative to the site file."""
    points: tuple[CurvePoint, ...] = ()
    efficiency_of: Annotated[Literal["pump", "overall"], one_of(("pump", "overall"))] = "pump"
    frequency: Hertz | None = None
    """What the curve was measured at. Without it or `speed`, the motor's rating."""
    speed: Rpm | None = None
    min_flow: Flow | None = None
    """The maker's allowed range, at the curve's speed. Without it, 50% to 130% of best-efficiency flow."""
    max_flow: Flow | None = None

    @field_validator("points")
    @classmethod
    def _describe_one_curve(cls, points: tuple[CurvePoint, ...]) -> tuple[CurvePoint, ...]:
        points = tuple(sorted(points, key=lambda point: point.flow))
        flows = [point.flow for point in points]
        if len(points) < 3:
            raise InputError("a curve needs at least three points.")
        if repeated := [flow for flow in flows if flows.count(flow) > 1]:
            raise InputError(f"two points have a flow of {repeated[0]:g} m3/h.")
        if points[-1].head >= max(point.head for point in points):
            raise InputError("head is highest at the highest flow. Are flow and head swapped?")
        efficiencies = [point.efficiency for point in points if point.efficiency is not None]
        if efficiencies and max(efficiencies) <= 1:
            raise InputError("efficiency is in per cent: write 81, not 0.81.")
        return points

    @model_validator(mode="after")
    def _with_its_points(self, info: ValidationInfo) -> Self:
        if self.min_flow is not None and self.max_flow is not None and self.min_flow >= self.max_flow:
            raise InputError('"min_flow" must be less than "max_flow".')
        if bool(self.points) == (self.file is not None):
            raise InputError('give either "points" or "file".')
        if self.file is None:
            return self
        if not info.context:
            raise InputError("a curve file can only be read as part of a site file.")
        points = info.context["read_curve"](Path(self.file))
        try:
            checked = Curve.model_validate({"points": points}).points
        except ValueError as error:
            raise InputError(f"{self.file}: {info.context['first_reason'](error)}") from None
        return self.model_copy(update={"points": checked, "file": None})


# Loading spells the short forms out, so only editors need to know of them.
_BY_SIGNAL = {"type": "object", "propertyNames": {"enum": list(UNITS)}}
_TEXT = {"type": "string"}
_IN_A_LIST = {"anyOf": [_TEXT, _BY_SIGNAL | {"additionalProperties": {"type": ["string", "null"]}}]}
_AS_WRITTEN = WithJsonSchema(
    {"anyOf": [_BY_SIGNAL | {"additionalProperties": _TEXT}, _TEXT, {"type": "array", "items": _IN_A_LIST}]}
)


class Counter(Section):
    rolls_over_at: Annotated[float, Field(gt=0)] | None = None
    """The total at which it starts again from zero, in the signal's unit. Without it, that is inferred."""
    net: bool = False
    """It also counts down, as with reverse flow or leading reactive power."""


class Watched(Section):
    """What stations and pumps have in common."""

    name: str | None = None
    """What to call it in messages and pages."""
    signals: Annotated[dict[SignalName, str], _AS_WRITTEN] = {}
    """Each signal's source, as `device.point`. Or a device's name for all it offers, or a list of both."""
    alarms: Rules = Rules()
    limits: tuple[Limit, ...] = ()
    counters: dict[Annotated[str, one_of(tuple(COUNTERS))], Counter] = {}


class Pump(Watched):
    motor: Motor = Motor()
    drive: Annotated[Literal["vfd", "direct"], one_of(("vfd", "direct"))] | None = None
    """Without it, a pump whose frequency or speed is measured is taken to have a drive."""
    specific_gravity: Annotated[float, Field(ge=0.5, le=2.5)] = 1
    head: Annotated[tuple[Head, ...], one_or_more(Head), AfterValidator(distinct_dates)] = ()
    curve: Annotated[tuple[Curve, ...], one_or_more(Curve), AfterValidator(distinct_dates)] = ()
    main: Main | None = None
    """What the pump works against with its valve open. It carries the whole station's flow."""
    advice: PumpAdvice = PumpAdvice()

    @model_validator(mode="after")
    def _with_one_main(self) -> Self:
        if self.advice.main is None:
            return self
        if self.main is not None:
            raise InputError('"advice.main" is the older spelling of "main". Give only "main".')
        advice = self.advice.model_copy(update={"main": None})
        return self.model_copy(update={"main": self.advice.main, "advice": advice})
