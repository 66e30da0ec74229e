"""A pump's measured normal: its head and power curves, the system it works against, and its inlet level."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ...model.readings import Flags, Floats, Values
from ...model.times import Millis
from ..curves import PumpCurve
from ..unknowns import ratio
from .hours import Hour
from .regression import Fit

Aspect: TypeAlias = Literal["head", "power", "system", "inlet"]
Origin: TypeAlias = Literal["learned", "period", "readings"]

# How far past the learned range the curves still judge, by whether they have a catalogue's shape.
_SPEED_MARGIN = {True: 0.12, False: 0.06}
_FLOW_MARGIN = {True: 0.30, False: 0.15}
_SAME_SPEED = 0.015


@dataclass
class Baseline:
    """Flows are like flows: divided by relative speed, so that they name a point on the full-speed curve."""

    origin: Origin
    first: Millis
    last: Millis
    hours: int
    firm: bool
    flow: float
    head: float
    power: float
    speed: float
    main_flow: float
    outlet: float
    inlet: float
    flows: tuple[float, float]
    speeds: tuple[float, float]
    catalogue_shape: bool
    scales: dict[Aspect, float] = field(default_factory=dict)
    """The size of the measured head and power curves against their shapes."""
    fits: dict[Aspect, Fit] = field(default_factory=dict)
    repeats: dict[str, float] = field(default_factory=dict)
    """How often each signal's hour equalled the one before."""
    steps: dict[Aspect, float] = field(default_factory=dict)
    """How far one last digit of coarse readings moves each aspect."""
    pipe_loss: float = 0
    """The part of the usual head that is not measured, but worked out from the flow."""

    @property
    def one_speed(self) -> bool:
        return self.speeds[1] - self.speeds[0] < 2 * _SAME_SPEED * self.speed


class Linear(NamedTuple):
    """An aspect as a linear model, in shares of the usual head or power: observed ≈ terms @ coefficients."""

    observed: Floats
    terms: Floats


@dataclass(frozen=True)
class Normal:
    """What a baseline expects."""

    baseline: Baseline
    curve: PumpCurve | None

    def head(self, flow: Values, speed: Values) -> Floats:
        correction = self.baseline.fits["head"].predict(self._curve_terms(flow, speed)[..., :3])
        return self.head_shape(flow, speed) + correction * self._head_unit(speed)

    def power(self, flow: Values, speed: Values) -> Floats:
        return self.power_shape(flow, speed) * (
            1 + self.baseline.fits["power"].predict(self._curve_terms(flow, speed))
        )

    def head_shape(self, flow: Values, speed: Values) -> Floats:
        if self.curve and self.baseline.catalogue_shape:
            shape = self.curve.head(flow, speed)
        else:  # a usual radial pump near its best efficiency
            shape = np.square(speed) * (1.3 - 0.3 * (ratio(flow, speed) / self.baseline.flow) ** 2)
        return shape * self.baseline.scales.get("head", 1)

    def power_shape(self, flow: Values, speed: Values) -> Floats:
        if self.curve and self.baseline.catalogue_shape and self.curve.has_power:
            shape = self.curve.input_power(flow, speed)
        else:
            shape = 0.04 + np.power(speed, 3) * (0.5 + 0.46 * ratio(flow, speed) / self.baseline.flow)
        return shape * self.baseline.scales.get("power", 1)

    def linear(self, aspect: Aspect, hours: Hour) -> Linear:
        usual, ones = self.baseline, np.ones_like(hours.flow)
        if aspect == "head":
            observed = (hours.head - self.head_shape(hours.flow, hours.speed)) / self._head_unit(hours.speed)
            return Linear(observed, self._curve_terms(hours.flow, hours.speed)[..., :3])
        if aspect == "power":
            observed = ratio(hours.power, self.power_shape(hours.flow, hours.speed)) - 1
            return Linear(observed, self._curve_terms(hours.flow, hours.speed))
        if aspect == "inlet":
            return Linear((hours.inlet - usual.inlet) / usual.head, ones[..., None])
        observed = (hours.outlet - usual.outlet) / usual.head
        if usual.one_speed:  # one speed traces too little of the system's curve to judge another by
            observed = np.where(np.abs(hours.speed / usual.speed - 1) <= 2 * _SAME_SPEED, observed, np.nan)
        return Linear(observed, np.stack([ones, (hours.main_flow / usual.main_flow) ** 2 - 1], axis=-1))

    def residuals(self, aspect: Aspect, hours: Hour) -> Floats:
        observed, terms = self.linear(aspect, hours)
        return observed - self.baseline.fits[aspect].predict(terms)

    def covers_speed(self, hours: Hour) -> Flags:
        return _near(hours.speed, self.baseline.speeds, _SPEED_MARGIN[self.baseline.catalogue_shape])

    def covers_flow(self, hours: Hour) -> Flags:
        return _near(
            ratio(hours.flow, hours.speed), self.baseline.flows, _FLOW_MARGIN[self.baseline.catalogue_shape]
        )

    def _head_unit(self, speed: Values) -> Values:
        return self.baseline.head * np.square(speed / self.baseline.speed)

    def _curve_terms(self, flow: Values, speed: Values) -> Floats:
        along = ratio(flow, speed) / self.baseline.flow - 1
        faster = np.broadcast_to(speed / self.baseline.speed - 1, along.shape)
        return np.stack([np.ones_like(along), along, along**2, faster], axis=-1)


def _near(values: Floats, learned: tuple[float, float], margin: float) -> Flags:
    return (values >= learned[0] * (1 - margin)) & (values <= learned[1] * (1 + margin))
