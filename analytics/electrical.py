"""Three-phase power, and the losses between the mains and the pump's shaft. Power is in kW."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..model.readings import Floats, Values
from ..model.site.pumps import Motor
from .motors import class_efficiency
from .unknowns import ratio

# Typical, not measured: the share of a motor's full-load loss that does not fall with load, and a
# drive's losses as shares of the motor's rating and of the power passed.
_FIXED_MOTOR_LOSS = 0.35
_FIXED_DRIVE_LOSS = 0.01
_LOAD_DRIVE_LOSS = 0.02


def three_phase_power(line_voltage: Values, current: Values, power_factor: Values) -> Floats:
    """Active power, from the voltage between lines.

    >>> round(float(three_phase_power(426, 46.5, 0.85)), 1)
    29.2
    """
    return np.asarray(np.sqrt(3) * line_voltage * current * power_factor / 1000, float)


def power_factor(active: Values, reactive: Values) -> Floats:
    """From kW and kvar, or from kWh and kvarh. NaN where no active power is drawn.

    >>> round(float(power_factor(29, 18)), 2)
    0.85
    """
    return ratio(active, np.where(np.greater(active, 0), np.hypot(active, reactive), 0))


def reactive_power(active: Values, power_factor: Values) -> Floats:
    """kvar, taken as inductive. Zero where no power is drawn, since meters then show any factor."""
    return np.where(
        np.equal(active, 0), 0, active * ratio(np.sqrt(1 - np.square(power_factor)), power_factor)
    )


def capacitor_size(active: Values, reactive: Values, target: float) -> Floats:
    """The kvar that bring an inductive load up to the target power factor; negative where it is above it.

    >>> round(float(capacitor_size(29, 18, 0.92)), 2)
    5.65
    """
    return reactive - reactive_power(active, target)


def drive_input_power(output: Values, rated: float | None) -> Floats:
    """An estimate of what a drive draws while it delivers `output`."""
    fixed = _FIXED_DRIVE_LOSS * (output if rated is None else rated * np.greater(output, 0))
    return np.asarray(output * (1 + _LOAD_DRIVE_LOSS) + fixed, float)


@dataclass(frozen=True)
class Drivetrain:
    """A motor, and perhaps a drive. Their losses have a fixed part, so efficiency falls at part load."""

    rated: float
    has_drive: bool
    full_load_efficiency: float | None = None
    """Of the motor, 0 to 1."""

    @classmethod
    def of(cls, motor: Motor, has_drive: bool, assumed_rating: float = np.nan) -> Self:
        """`assumed_rating` stands in where the motor's is not stated."""
        return cls(motor.power or assumed_rating, has_drive, motor.efficiency and motor.efficiency / 100)

    def input_power(self, shaft: Values) -> Floats:
        return self.from_mains(self.motor_input_power(shaft))

    def motor_input_power(self, shaft: Values) -> Floats:
        typical = class_efficiency("IE2", self.rated)
        full_load_loss = self.rated * (1 / (self.full_load_efficiency or typical) - 1)
        load = np.asarray(shaft, float) / self.rated
        return shaft + full_load_loss * (_FIXED_MOTOR_LOSS + (1 - _FIXED_MOTOR_LOSS) * load**2)

    def shaft_power(self, drawn: Values) -> Floats:
        """The inverse of `input_power`. NaN under the draw at no load, and over three times the rating."""
        shaft = np.linspace(1e-9, 3 * self.rated, 600)
        return np.asarray(np.interp(drawn, self.input_power(shaft), shaft, left=np.nan, right=np.nan))

    def from_mains(self, motor_input: Values) -> Floats:
        return (
            drive_input_power(motor_input, self.rated) if self.has_drive else np.asarray(motor_input, float)
        )
