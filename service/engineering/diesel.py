"""The speed at which a diesel engine drives a pump on the least fuel."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...analytics.engineering.engine_fit import BELIEVABLE
from ...analytics.engineering.engine_map import TURNING_PER_KILOWATT, BestSpeed, EngineMap, Limit, fuel_use
from ...model.engineering.catalogue import CatalogueFile, CataloguePump
from ...model.engineering.checking import checked, read_checked
from ...model.engineering.diesel import DieselDuty
from ...model.engineering.engines import Engine
from ...model.errors import InputError
from .catalogue import Catalogue, or_built_in, read_curve
from .engines import engine_map
from .pump_loads import pump_load
from .working import Step, Worked

# Of full load. Engines are seldom tested under the first.
_LIGHTEST, _LITTLE_RESERVE = 0.2, 0.9
_HELD: dict[Limit, tuple[str, str]] = {
    "min_speed": ("its lowest speed", "A smaller engine would suit better."),
    "max_speed": ("its highest speed", "A larger engine would suit better."),
    "full_load": ("its full-load torque", "A larger engine would suit better."),
    "min_torque": ("the lightest load that was tested", "A smaller engine would suit better."),
}


class DieselSet(Worked):
    """Efficiencies and `load` are fractions. What the input cannot tell is None."""

    engine: Engine
    """With its fit in place of any test points."""
    engine_speed_rpm: float
    engine_torque_nm: float
    engine_power_kw: float
    engine_efficiency: float
    load: float
    """Of the full-load torque at this speed."""
    limited_by: Limit | None
    """What keeps the engine from a better speed."""
    unlimited_speed_rpm: float | None
    """The best speed were there no limits. Outside the engine's range, it only points the way."""
    transmission_ratio: float
    """Engine speed over pump speed."""
    pump_speed_rpm: float
    shaft_power_kw: float
    head_m: float | None
    pump_efficiency: float | None
    set_efficiency: float | None
    """From fuel to water."""
    fuel_kg_h: float
    fuel_l_h: float


def diesel_set(
    *,
    engine: str | Path | Mapping[str, Any] | Engine,
    pump: str | Path | Mapping[str, Any] | CataloguePump | None = None,
    flow: float | str | None = None,
    head: float | str | None = None,
    shaft_power: float | str | None = None,
    pump_speed: float | str | None = None,
    pump_efficiency: float | str | None = None,
    transmission_efficiency: float | str = 100,
    catalogue: Catalogue | None = None,
) -> DieselSet:
    """The best speed within the engine's range and under its full-load torque, by the DESMOBO method.

    `engine` and `pump` are each a name in the catalogue, the `Path` of a catalogue file, or what one holds.
    The duty is a `pump` and its `flow` (m³/h), with the `head` (m) or `pump_speed` (rpm) that it is to run
    at if not on its own curve. Without a pump, it is `pump_speed` with `shaft_power` (kW), or with `flow`,
    `head` and `pump_efficiency`. Efficiencies are given in per cent.

    >>> found = diesel_set(engine="DESMOBO", shaft_power="33.1 kW", pump_speed=3500)
    >>> round(found.engine_speed_rpm), round(found.engine_efficiency, 3), round(found.transmission_ratio, 3)
    (1096, 0.339, 0.313)
    """
    given = {key: value for key, value in locals().items() if key in DieselDuty.model_fields}
    duty = checked(DieselDuty, given | {"pump": _entry("pump", pump, catalogue)})
    if (entry := _entry("engine", engine, catalogue)) is None:
        raise InputError("Give an engine.")
    model, driven = checked(CatalogueFile, {"engine": entry}).engine or Engine(), pump_load(duty)
    found, transmission = engine_map(model), duty.transmission_efficiency / 100
    power = driven.shaft_power / transmission
    best, unlimited = _best_speed(found, power), found.free_best_speed(power)
    speed, torque = best.speed, power * TURNING_PER_KILOWATT / best.speed
    efficiency, full = float(found.efficiency(speed, torque)), float(found.full_load_torque(speed))
    mass = float(fuel_use(power, efficiency, model.heating_value))
    volume, ratio = mass / model.fuel_density, speed / driven.speed
    whole = driven.efficiency and driven.efficiency * transmission * efficiency

    steps = [
        ("Engine power", f"{driven.shaft_power:.4g} / {transmission:g} of the transmission", power, "kW"),
        ("Engine speed", "the best that it can run at with this power", speed, "rpm"),
        ("Engine torque", f"{TURNING_PER_KILOWATT:.1f} × {power:.4g} / {speed:.0f}", torque, "N·m"),
        ("Load", f"{torque:.1f} / {full:.1f} at full load", 100 * torque / full, "%"),
        ("Engine efficiency", "from its map", 100 * efficiency, "%"),
        ("Transmission ratio", f"{speed:.0f} / {driven.speed:.0f}", ratio, ""),
        ("Fuel", f"3.6 × {power:.4g} / ({efficiency:.3f} × {model.heating_value:.4g} MJ/kg)", mass, "kg/h"),
        ("Fuel", f"{mass:.4g} / {model.fuel_density:.3g} kg/L", volume, "L/h"),
    ]
    if whole:
        how = f"{driven.efficiency:.3f} × {transmission:g} × {efficiency:.3f}"
        steps.append(("Set efficiency", how, 100 * whole, "%"))
    return DieselSet(
        summary=f"Run the engine at {speed:,.0f} rpm, with a ratio of {ratio:.3f} to the pump's "
        f"{driven.speed:,.0f} rpm. It gives {power:,.1f} kW at {efficiency:.1%}, and burns {volume:,.1f} L "
        "an hour." + (f" From fuel to water, the set gives {whole:.1%}." if whole else ""),
        working=driven.working
        + [Step(what=what, how=how, value=value, unit=unit) for what, how, value, unit in steps],
        notes=driven.notes + _notes(best, unlimited, torque / full, transmission),
        engine=model.model_copy(update={"points": (), "fit": found.fit}),
        engine_speed_rpm=speed,
        engine_torque_nm=torque,
        engine_power_kw=power,
        engine_efficiency=efficiency,
        load=torque / full,
        limited_by=best.held_by,
        unlimited_speed_rpm=unlimited,
        transmission_ratio=ratio,
        pump_speed_rpm=driven.speed,
        shaft_power_kw=driven.shaft_power,
        head_m=driven.head,
        pump_efficiency=driven.efficiency,
        set_efficiency=whole,
        fuel_kg_h=mass,
        fuel_l_h=volume,
    )


def _entry(kind: str, given: object, catalogue: Catalogue | None) -> object:
    """Text is only ever a name, as it might have come from a form."""
    if isinstance(given, str):
        return getattr(or_built_in(catalogue), kind)(given)
    if not isinstance(given, Path):
        return given
    if not (entry := getattr(read_checked(CatalogueFile, given, read_curve), kind)):
        raise InputError(f'{given} has no "{kind}".')
    return entry.model_copy(update={"name": entry.name or given.stem})


def _best_speed(found: EngineMap, power: float) -> BestSpeed:
    best, (peak, peak_speed) = found.best_speed(power), found.peak_power()
    if power > peak:
        raise InputError(
            f"The engine gives at most {peak:,.1f} kW, at {peak_speed:,.0f} rpm, and this duty takes "
            f"{power:,.1f} kW. Choose a larger engine."
        )
    if not (best and _holds_at(found, best.speed, power * TURNING_PER_KILOWATT / best.speed)):
        raise InputError(
            f"{power:,.3g} kW is a lighter load than the engine's map holds for. Choose a smaller engine, "
            "or test this one at lighter loads."
        )
    return best


def _holds_at(found: EngineMap, speed: float, torque: float) -> bool:
    """A quadratic does not fall to zero with the load, as an engine's efficiency does."""
    tested = found.fit.min_torque or torque >= _LIGHTEST * found.full_load_torque(found.speeds()).max()
    return bool(tested and found.efficiency(speed, torque) >= BELIEVABLE[0])


def _notes(best: BestSpeed, unlimited: float | None, load: float, transmission: float) -> list[str]:
    notes = []
    if best.held_by:
        limit, advice = _HELD[best.held_by]
        wish = f"about {unlimited:,.0f} rpm" if unlimited else "a speed outside it"
        notes.append(f"The map points to {wish}, but the engine is held by {limit}. {advice}")
    if load > _LITTLE_RESERVE:
        notes.append(f"At {load:.0%} of full load it has little in reserve for heat, altitude or wear.")
    if transmission == 1:
        notes.append(
            "The transmission is taken to lose nothing. Give its efficiency: belts lose a few per cent."
        )
    return notes
