"""An engine's map, from its test points."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from ...analytics.engineering.engine_fit import BELIEVABLE, FittedMap, fit_map
from ...analytics.engineering.engine_map import EngineMap
from ...model.engineering.checking import Mistakes, checked
from ...model.engineering.engines import DIESEL_DENSITY, DIESEL_HEATING_VALUE, Engine, EnginePoint
from ...model.errors import InputError
from ..saving import saving
from .working import Result, Step, Worked

_TERMS = ("f1·N²", "f2·T²", "f3·N·T", "f4·N", "f5·T", "f6")
# Of efficiency, as a fraction. A dynamometer test is good to about a third of this.
_POOR_FIT = 0.015


class FittedPoint(Result):
    speed_rpm: float
    torque_nm: float
    efficiency: float
    fitted_efficiency: float
    full_load: bool


class FittedEngine(Worked):
    """Efficiencies and their errors are fractions."""

    engine: Engine
    """With its fit in place of its points, as a catalogue file holds it."""
    efficiency_r2: float
    efficiency_error: float
    """The standard error of one point."""
    full_load_error_nm: float
    """The largest."""
    best_efficiency: float
    best_speed_rpm: float
    best_torque_nm: float
    peak_power_kw: float
    peak_power_speed_rpm: float
    points: list[FittedPoint]


def fit_engine(
    *,
    points: Sequence[Mapping[str, Any]] | str | Path,
    governed_speed: float | str | None = None,
    free_speed: float | str | None = None,
    heating_value: float | str = DIESEL_HEATING_VALUE,
    fuel_density: float | str = DIESEL_DENSITY,
    name: str | None = None,
) -> FittedEngine:
    """Fit efficiency as a quadratic in speed and torque, and full-load torque as a cubic in speed.

    `points` is a list or a table's file, of 10 to 10,000 points with part loads and with full load at four
    or more speeds. Each has `speed` (rpm); `torque` (N·m) or `power` (kW); and `efficiency` (%), `fuel_mass`
    (kg/h), `fuel_volume` (L/h) or `specific_fuel` (g/kWh). `heating_value` is in MJ/kg and `fuel_density` in
    kg/L. The map holds only between the speeds and loads that were tested.

    >>> points = [
    ...     {"speed": n, "torque": t, "efficiency": 35 - ((n - 1500) / 300) ** 2 - ((t - 300) / 80) ** 2}
    ...     for n in (1000, 1400, 1800, 2000)
    ...     for t in (100, 250, 400)
    ... ]
    >>> fitted = fit_engine(points=points)
    >>> round(fitted.best_efficiency, 3), round(fitted.best_speed_rpm), round(fitted.best_torque_nm)
    (0.35, 1500, 300)
    """
    given = dict(locals())
    if isinstance(points, str | Path):
        given |= {"points": _read_points(Path(points)), "name": name or Path(points).stem}
    engine = checked(Engine, given)
    fitted = fit_map(engine)
    _check_believable(fitted.map)
    return _answer(engine, fitted)


def engine_map(engine: Engine) -> EngineMap:
    found = EngineMap(engine.fit or fit_map(engine).map.fit, engine.governed_speed, engine.free_speed)
    _check_believable(found)
    return found


def save_engine(engine: Engine, path: Path) -> None:
    """As a catalogue file. It never takes the place of another file, which may hold the test points."""
    if path.exists():
        raise InputError(f"{path} exists already. Choose another name, or remove it.")
    content = {"engine": engine.model_dump(mode="json", exclude={"points"}, exclude_none=True)}
    with saving(path, ".yaml", ".yml") as draft:
        draft.write_text(yaml.safe_dump(content, sort_keys=False, allow_unicode=True), encoding="utf-8")


def _check_believable(found: EngineMap) -> None:
    if not (found.full_load_torque(found.speeds()[:-1]) > 0).all() or not len(found.region()[0]):
        raise InputError(
            "This engine's full-load torque gives out within its speeds. Check the coefficients."
        )
    if not 5 * BELIEVABLE[0] <= (best := found.efficiency(*found.region()).max()) <= BELIEVABLE[1]:
        raise InputError(
            f"This map peaks at an efficiency of {best:.0%}, which no engine has. Check its units."
        )


def _read_points(path: Path) -> list[EnginePoint]:
    from ...collector.files.engine_points import read_engine_points

    points = []
    for line, point in read_engine_points(path).items():
        try:
            points.append(checked(EnginePoint, point))
        except Mistakes as error:
            raise InputError(f"{path}:{line}: {error}") from None
    return points


def _answer(engine: Engine, fitted: FittedMap) -> FittedEngine:
    found, speed, torque, measured, full = fitted
    expected = found.efficiency(speed, torque)
    residuals = measured - expected
    error = float(np.sqrt(residuals @ residuals / (len(speed) - len(_TERMS))))
    r2 = float(1 - residuals.var() / measured.var())
    torque_error = float(np.abs(torque - found.full_load_torque(speed))[full].max())
    region = np.array(found.region(401))
    best_speed, best_torque = region[:, found.efficiency(*region).argmax()].tolist()
    best, (power, power_speed) = float(found.efficiency(best_speed, best_torque)), found.peak_power()
    slowest, fastest = found.speeds(2)

    marked = any(point.full_load for point in engine.points)
    notes = [] if marked else ["The highest torque at each speed is taken as full load."]
    if error > _POOR_FIT:
        worst = np.abs(residuals).argmax()
        notes.append(
            f"The fit is poor. Check the point at {speed[worst]:g} rpm and {torque[worst]:.4g} N·m, which is "
            f"{100 * abs(residuals[worst]):.1f} points off, and leave out idling loads."
        )
    steps = [
        ("Efficiency, R²", " + ".join(_TERMS), r2, ""),
        (
            "Efficiency, error",
            f"the standard error of one of the {len(speed)} test points",
            100 * error,
            "points",
        ),
        ("Full-load torque, error", f"the largest of {full.sum()}, from a cubic in N", torque_error, "N·m"),
    ]
    return FittedEngine(
        summary=f"Efficiency peaks at {best:.1%}, at {best_speed:,.0f} rpm and {best_torque:,.0f} N·m. "
        f"It gives at most {power:,.1f} kW, at {power_speed:,.0f} rpm. The map holds from {slowest:,.0f} to "
        f"{fastest:,.0f} rpm, and from {found.fit.min_torque:,.0f} N·m to full load.",
        working=[Step(what=what, how=how, value=value, unit=unit) for what, how, value, unit in steps],
        notes=notes,
        engine=engine.model_copy(update={"points": (), "fit": found.fit}),
        efficiency_r2=r2,
        efficiency_error=error,
        full_load_error_nm=torque_error,
        best_efficiency=best,
        best_speed_rpm=best_speed,
        best_torque_nm=best_torque,
        peak_power_kw=power,
        peak_power_speed_rpm=power_speed,
        points=[
            FittedPoint(speed_rpm=n, torque_nm=t, efficiency=one, fitted_efficiency=fit, full_load=at_full)
            for n, t, one, fit, at_full in zip(speed, torque, measured, expected, full.tolist(), strict=True)
        ],
    )
