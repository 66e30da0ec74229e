"""A pump's catalogue curve, at any speed. `speed` is a ratio to the speed that the curve was measured at."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ..model.readings import Floats, Values
from ..model.site.pumps import Curve, Motor
from .electrical import Drivetrain
from .hydraulics import hydraulic_power
from .unknowns import ratio

# Of best-efficiency flow, where the maker states no range.
ALLOWED_FLOW = (0.5, 1.3)
# Per cent of head or power for each per cent of flow. At this slope a pump 5% off its catalogue gives a
# flow that is 15% wrong; on a flatter curve the estimate is worthless.
STEEP = 1 / 3
# A rule of thumb for volute pumps: the share of its efficiency that a pump loses for each share trimmed off.
TRIM_LOSS = 0.25


def efficiency_at_speed(efficiency: Values, speed: Values) -> Floats:
    """A slowed pump is a little less efficient at the like point of its curve (Sarbu–Borza).

    >>> round(float(efficiency_at_speed(0.80, 0.7)), 4)
    0.7927
    """
    return 1 - (1 - efficiency) * ratio(1, speed) ** 0.1


class Line:
    """A smooth line through points that does not overshoot between them, and runs on straight past them."""

    def __init__(self, x: Floats, y: Floats) -> None:
        from scipy.interpolate import PchipInterpolator, PPoly

        self.low, self.high = float(x[0]), float(x[-1])
        first, last = np.diff(y)[[0, -1]] / np.diff(x)[[0, -1]]
        pieces = [0, 0, first, y[0] - first], PchipInterpolator(x, y).c, [0, 0, last, y[-1]]
        self._pieces = PPoly(np.column_stack(pieces), [self.low - 1, *x, self.high + 1])

    def __call__(self, x: Values) -> Floats:
        return self._pieces(x)

    def covers(self, x: Values) -> Floats:
        """1 between the first and the last point, and NaN outside."""
        return np.where(
            np.greater_equal(x, self.low * 0.999) & np.less_equal(x, self.high * 1.001), 1, np.nan
        )


class Deviation(NamedTuple):
    """Measured over catalogue, less one, at the measured flow and speed. NaN outside the curve's points."""

    head: Floats
    power: Floats
    efficiency: Floats
    """Both wire to water: a pump-only catalogue efficiency first has motor and drive losses taken off."""
    expected_efficiency: Floats
    flow_share: Floats
    """Flow as a share of best-efficiency flow at this speed."""


class PumpCurve:
    def __init__(
        self, curve: Curve, motor: Motor, has_drive: bool, specific_gravity: float, trim: float = 1
    ) -> None:
        """`trim` is the impeller's diameter over the one that the curve was measured with."""
        flow, head, efficiency, shaft, motor_input, npsh = np.array(
            [(p.flow, p.head, p.efficiency, p.power, p.input_power, p.npshr) for p in curve.points], float
        ).T
        # Trimming leaves the impeller's eye as it was, and so the NPSH required at each flow.
        stated_npsh = np.isfinite(npsh)
        self._npsh = Line(flow[stated_npsh], npsh[stated_npsh]) if stated_npsh.sum() >= 2 else None

        kept = 1 - TRIM_LOSS * (1 - trim)
        flow, head, efficiency = flow * trim, head * trim**2, efficiency * kept
        shaft, motor_input = shaft * trim**3 / kept, motor_input * trim**3 / kept
        self._specific_gravity = specific_gravity
        self._head = Line(flow, head)
        self.flow_span = (self._head.low, self._head.high)

        # Power is interpolated rather than efficiency, which is zero at shut-off and tells nothing there.
        lifting = hydraulic_power(flow, head)
        from_efficiency = ratio(np.where(lifting > 0, lifting, np.nan), efficiency / 100)
        stated = {
            "motor": motor_input,
            "shaft": shaft,
            "mains" if curve.efficiency_of == "overall" else "pump": from_efficiency,
        }
        usable = {side: power for side, power in stated.items() if np.isfinite(power).sum() >= 2}
        self._side = next(iter(usable), None)
        self._power: Line | None = None
        self.best_flow: float | None = None
        if self._side:
            known = np.isfinite(power := usable[self._side])
            self._power = Line(flow[known], power[known])
            self._drivetrain = Drivetrain.of(motor, has_drive, assumed_rating=float(np.nanmax(power)))
            flows = np.linspace(self._power.low, self._power.high, 400)
            self.best_flow = float(flows[np.argmax(ratio(flows * self._head(flows), self._power(flows)))])

        usual = [share * self.best_flow for share in ALLOWED_FLOW] if self.best_flow else self.flow_span
        self.allowed_flow = (
            usual[0] if curve.min_flow is None else curve.min_flow * trim,
            usual[1] if curve.max_flow is None else curve.max_flow * trim,
        )

    @property
    def duty_flow(self) -> float:
        """The flow that the pump is made for, as well as the curve tells."""
        return self.best_flow or sum(self.flow_span) / 2

    @property
    def has_power(self) -> bool:
        return self._power is not None

    @property
    def is_electrical(self) -> bool:
        """Whether the curve's power or efficiency takes in the motor, so that shaft power is an estimate."""
        return self._side in ("motor", "mains")

    @property
    def motor_rating(self) -> float | None:
        """As stated, or else as assumed from the curve's highest power."""
        return self._drivetrain.rated if self._power else None

    @property
    def has_npsh(self) -> bool:
        return self._npsh is not None

    def npsh_required(self, flow: Values, speed: Values = 1) -> Floats:
        """Scaled as head is. NaN outside the points that state it."""
        like_flow = ratio(flow, speed)
        if self._npsh is None:
            return like_flow * np.nan
        return self._npsh(like_flow) * self._npsh.covers(like_flow) * np.square(speed)

    def head(self, flow: Values, speed: Values = 1) -> Floats:
        """By the affinity laws. Past the curve's points this is only a shape to fit; see `deviation`."""
        return self._head(ratio(flow, speed)) * np.square(speed)

    def input_power(self, flow: Values, speed: Values = 1) -> Floats:
        """What the set should draw from the mains. NaN if the curve has neither efficiency nor power."""
        power = self._stated_power(flow, speed)
        if self._side in (None, "mains"):
            return power
        return (
            self._drivetrain.from_mains(power)
            if self._side == "motor"
            else self._drivetrain.input_power(power)
        )

    def shaft_power(self, flow: Values, speed: Values = 1) -> Floats:
        """NaN outside the points that state power or efficiency."""
        covered = (self._power or self._head).covers(ratio(flow, speed))
        if self.is_electrical:
            return self._drivetrain.shaft_power(self.input_power(flow, speed)) * covered
        return self._stated_power(flow, speed) * covered

    def pump_efficiency(self, flow: Values, speed: Values = 1) -> Floats:
        """Of the pump alone. NaN where `shaft_power` is."""
        lifting = hydraulic_power(flow, self.head(flow, speed), self._specific_gravity)
        return ratio(lifting, self.shaft_power(flow, speed))

    def flow_at_head(self, head: Floats, speed: Floats, steep_only: bool = False) -> Floats:
        """NaN off the curve's ends and, with `steep_only`, where head says little about flow."""
        flows = np.linspace(*self.flow_span, 200)
        return speed * _flow_at(-ratio(head, speed**2), flows, -self._head(flows), STEEP if steep_only else 0)

    def flow_at_power(self, power: Floats, speed: Floats) -> Floats:
        """NaN except where the power curve rises steeply."""
        if self._power is None:
            return power * np.nan
        flows = np.linspace(self._power.low, self._power.high, 200)
        slowed = self.input_power(self.duty_flow * speed, speed) / self.input_power(self.duty_flow)
        return speed * _flow_at(ratio(power, slowed), flows, self.input_power(flows), STEEP)

    def deviation(self, flow: Values, head: Values, power: Values, speed: Values) -> Deviation:
        like_flow = ratio(flow, speed)
        expected_head = self.head(flow, speed) * self._head.covers(like_flow)
        expected_power = self.input_power(flow, speed) * (self._power or self._head).covers(like_flow)
        head_ratio, power_ratio = ratio(head, expected_head), ratio(power, expected_power)
        return Deviation(
            head=head_ratio - 1,
            power=power_ratio - 1,
            efficiency=ratio(head_ratio, power_ratio) - 1,
            expected_efficiency=ratio(
                hydraulic_power(flow, expected_head, self._specific_gravity), expected_power
            ),
            flow_share=like_flow / (self.best_flow or np.nan),
        )

    def _stated_power(self, flow: Values, speed: Values) -> Floats:
        """At the shaft, the motor's terminals or the mains: wherever the curve states it."""
        like_flow = ratio(flow, speed)
        if self._power is None:
            return like_flow * np.nan
        at_full_speed = self._power(like_flow)
        efficiency = np.clip(
            ratio(hydraulic_power(like_flow, self._head(like_flow)), at_full_speed), 0.3, 0.95
        )
        power = at_full_speed * np.power(speed, 3) * ratio(efficiency, efficiency_at_speed(efficiency, speed))
        return power * self._specific_gravity


@cache
def pump_curve(curve: Curve, motor: Motor, has_drive: bool, specific_gravity: float) -> PumpCurve:
    return PumpCurve(curve, motor, has_drive, specific_gravity)


def _flow_at(values: Floats, flows: Floats, along: Floats, least_steepness: float) -> Floats:
    """Read a curve backwards, where it rises and no other flow has the same value."""
    steepness = np.gradient(along, flows) * flows / np.maximum(np.abs(along), 1e-9)
    unique = (along >= np.maximum.accumulate(along)) & (along <= np.minimum.accumulate(along[::-1])[::-1])
    if not unique.any():
        return values * np.nan
    trusted = np.where(steepness >= least_steepness, flows, np.nan)
    return np.interp(values, along[unique], trusted[unique], left=np.nan, right=np.nan)
