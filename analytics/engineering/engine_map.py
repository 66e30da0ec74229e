"""Where a diesel engine burns least, by the DESMOBO method (Bier et al., Irriga 9(3), 2004).

Speed is in rpm, torque in N·m, power in kW, and efficiency is a fraction.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from ...model.engineering.engines import EngineFit
from ...model.readings import Floats, Values
from ..unknowns import ratio

# N·m × rpm in one kW.
TURNING_PER_KILOWATT = 30_000 / math.pi
_SPEEDS_TRIED = 20_001

Limit = Literal["min_speed", "max_speed", "full_load", "min_torque"]


class BestSpeed(NamedTuple):
    speed: float
    held_by: Limit | None
    """What keeps it from a better one."""


def fuel_use(power: Values, efficiency: Values, heating_value: float) -> Floats:
    """In kg/h, from MJ/kg.

    >>> round(float(fuel_use(power=35.5, efficiency=0.3, heating_value=42.6)), 2)
    10.0
    """
    return ratio(3.6 * power, efficiency * heating_value)


def terms(speed: Values, torque: Values) -> Floats:
    """What the map's six coefficients multiply, along the last axis."""
    return np.stack(np.broadcast_arrays(speed**2, torque**2, speed * torque, speed, torque, 1.0), axis=-1)


@dataclass(frozen=True)
class EngineMap:
    fit: EngineFit
    governed_speed: float | None = None
    free_speed: float | None = None

    def speeds(self, count: int = _SPEEDS_TRIED) -> Floats:
        """Evenly over the range in which it can carry a load."""
        top = min(self.fit.max_speed, self.free_speed or self.governed_speed or math.inf)
        return np.linspace(self.fit.min_speed, top, count)

    def efficiency(self, speed: Values, torque: Values) -> Floats:
        return terms(speed, torque) @ np.array(self.fit.efficiency)

    def full_load_torque(self, speed: Values) -> Floats:
        """The polynomial up to the governed speed, and then a straight fall to the free speed."""
        torque = polyval(np.minimum(speed, self.governed_speed or np.inf), self.fit.full_load_torque)
        if self.governed_speed and self.free_speed:
            torque = torque * np.interp(speed, (self.governed_speed, self.free_speed), (1, 0))
        return np.asarray(torque, float)

    def peak_power(self) -> tuple[float, float]:
        """With the speed that gives it."""
        speeds = self.speeds()
        powers = speeds * self.full_load_torque(speeds) / TURNING_PER_KILOWATT
        return float(powers.max()), float(speeds[powers.argmax()])

    def region(self, count: int = 101) -> tuple[Floats, Floats]:
        """The speeds and torques of a grid over all that the map holds for."""
        speeds = self.speeds(count)
        speeds = speeds[self.full_load_torque(speeds) >= self.fit.min_torque]
        torques = np.linspace(self.fit.min_torque, self.full_load_torque(speeds), count)
        return np.broadcast_to(speeds, torques.shape).ravel(), torques.ravel()

    def best_torque(self, speed: Values) -> Floats:
        """At which this speed is the best one for the power: 2·f2·T² + f5·T = 2·f1·N² + f4·N."""
        f1, f2, _, f4, f5, _ = self.fit.efficiency
        return _roots(2 * f2, f5, -(2 * f1 * speed**2 + f4 * speed))[1]

    def torques_at(self, efficiency: float, speed: Values) -> tuple[Floats, Floats]:
        """The lower and the upper side of a contour; NaN at speeds that never reach it."""
        f1, f2, f3, f4, f5, f6 = self.fit.efficiency
        return _roots(f2, f3 * speed + f5, f1 * speed**2 + f4 * speed + f6 - efficiency)

    def free_best_speed(self, power: float) -> float | None:
        """Were there no limits. It may lie where the map was never measured."""
        f1, f2, _, f4, f5, _ = self.fit.efficiency
        turning = power * TURNING_PER_KILOWATT
        slope = np.array([2 * f1, f4, 0, -f5 * turning, -2 * f2 * turning**2])
        level = [float(root.real) for root in np.roots(slope) if root.imag == 0 and root.real > 0]
        peaks = [speed for speed in level if np.polyval(np.polyder(slope), speed) < 0]
        return max(peaks, key=lambda speed: float(self.efficiency(speed, turning / speed)), default=None)

    def best_speed(self, power: float) -> BestSpeed | None:
        """Within the speed range and between the lightest tested load and full load. None if no speed is."""
        speeds = self.speeds()
        torques = power * TURNING_PER_KILOWATT / speeds
        too_heavy, too_light = torques > self.full_load_torque(speeds), torques < self.fit.min_torque
        if (too_heavy | too_light).all():
            return None
        best = int(np.where(too_heavy | too_light, -np.inf, self.efficiency(speeds, torques)).argmax())
        beside = slice(max(best - 1, 0), best + 2)
        limits: dict[Limit, bool] = {
            "min_speed": best == 0,
            "max_speed": best == len(speeds) - 1,
            "full_load": bool(too_heavy[beside].any()),
            "min_torque": bool(too_light[beside].any()),
        }
        return BestSpeed(float(speeds[best]), next((name for name, holds in limits.items() if holds), None))


def _roots(a: float, b: Values, c: Values) -> tuple[Floats, Floats]:
    """Of a·x² + b·x + c, the smaller first. NaN where they are not real."""
    with np.errstate(invalid="ignore", divide="ignore"):
        middle, half = np.divide(-b, 2 * a), np.abs(np.sqrt(b**2 - 4 * a * c) / (2 * a))
        return middle - half, middle + half
