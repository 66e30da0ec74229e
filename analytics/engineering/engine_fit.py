"""An engine's map from its test points, by least squares."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from ...model.engineering.engines import Engine, EngineFit, EnginePoint
from ...model.errors import InputError
from ...model.readings import Flags, Floats
from .engine_map import TURNING_PER_KILOWATT, EngineMap, fuel_use, terms

LEAST_POINTS = 10
# No piston engine is outside these under load.
BELIEVABLE = (0.01, 0.6)
# A dynamometer holds a speed to within this factor.
_SAME_SPEED = 1.025
# Anywhere on the map, the fit's own error may be this many times one point's.
_MOST_ERROR_GAIN = 3
_MOST_TORQUE_ERROR = 0.05


class FittedMap(NamedTuple):
    """Beside the map, one value for each test point."""

    map: EngineMap
    speed: Floats
    torque: Floats
    efficiency: Floats
    full_load: Flags
    """The points that the full-load torque was fitted to."""


def fit_map(engine: Engine) -> FittedMap:
    if len(engine.points) < LEAST_POINTS:
        raise InputError(
            f"A map has six coefficients, so it takes at least {LEAST_POINTS} test points, not "
            f"{len(engine.points)}. Test three or more loads at each of four or more speeds."
        )
    speed, torque, efficiency = np.array([_measured(point, engine) for point in engine.points]).T
    if np.ptp(efficiency) < 1e-6:
        raise InputError("All the points have the same efficiency, which cannot show a map.")
    if torque.min() > 0.7 * torque.max():
        raise InputError("All the points are near full load, which cannot show a map. Add part loads.")
    full = _at_full_load(engine, speed, torque)
    cubic = Polynomial.fit(speed[full], torque[full], 3).convert()
    if (errors := np.abs(cubic(speed) / torque - 1) * full).max() > _MOST_TORQUE_ERROR:
        raise InputError(
            f"The full-load points lie on no smooth line: the one at {speed[errors.argmax()]:g} rpm is "
            f'{errors.max():.0%} off. Mark the true ones "full_load", and give the governed speed.'
        )
    # Past the last full-load point, only the governor's line tells what the engine can carry.
    governed = engine.free_speed and (engine.governed_speed or 0) <= _SAME_SPEED * speed[full].max()
    scale = terms(speed.max(), torque.max())
    design = terms(speed, torque) / scale
    fit = EngineFit.model_construct(
        efficiency=tuple((np.linalg.lstsq(design, efficiency)[0] / scale).tolist()),
        full_load_torque=tuple(cubic.coef.tolist()),
        min_speed=float(speed[full].min()),
        max_speed=float(speed.max() if governed else speed[full].max()),
        min_torque=float(torque.min()),
    )
    found = EngineMap(fit, engine.governed_speed, engine.free_speed)
    if _error_gain(design, terms(*found.region(21)) / scale) > _MOST_ERROR_GAIN:
        raise InputError(
            "The points leave part of the map undetermined. Test three or more loads, from light to full, "
            "at both low and high speeds."
        )
    return FittedMap(found, speed, torque, efficiency, full)


def _measured(point: EnginePoint, engine: Engine) -> tuple[float, float, float]:
    torque = point.torque or (point.power or 0) * TURNING_PER_KILOWATT / point.speed
    power = torque * point.speed / TURNING_PER_KILOWATT
    if point.efficiency:
        efficiency = point.efficiency / 100
    else:
        by_volume, by_work = (
            (point.fuel_volume or 0) * engine.fuel_density,
            (point.specific_fuel or 0) * power,
        )
        efficiency = float(fuel_use(power, 1, engine.heating_value)) / (
            point.fuel_mass or by_volume or by_work / 1000
        )
    if not BELIEVABLE[0] <= efficiency <= BELIEVABLE[1]:
        advice = "Efficiency is in per cent." if point.efficiency else "Check the units of its load and fuel."
        raise InputError(
            f"The point at {point.speed:g} rpm and {torque:.4g} N·m has an efficiency of {efficiency:.1%}, "
            f"which no engine has. {advice}"
        )
    return point.speed, torque, efficiency


def _at_full_load(engine: Engine, speed: Floats, torque: Floats) -> Flags:
    marked = np.array([point.full_load for point in engine.points])
    usable = (marked | ~marked.any()) & (speed <= _SAME_SPEED * (engine.governed_speed or np.inf))
    highest, left = np.zeros(len(speed), bool), usable.copy()
    while left.any():
        alike = left & (speed <= _SAME_SPEED * speed[left].min())
        highest[np.where(alike, torque, 0).argmax()] = True
        left &= ~alike
    if highest.sum() < 4:
        raise InputError(
            "Full-load torque is a cubic, so it takes four or more speeds up to the governed one, not "
            f"{highest.sum()}."
        )
    return usable if marked.any() else highest


def _error_gain(design: Floats, wanted: Floats) -> float:
    """The largest standard error of the fit at the `wanted` rows, in those of one point."""
    _, sizes, directions = np.linalg.svd(design, full_matrices=False)
    if sizes[-1] < 1e-9 * sizes[0] or not len(wanted):
        return np.inf
    return float(np.linalg.norm(wanted @ directions.T / sizes, axis=1).max())
