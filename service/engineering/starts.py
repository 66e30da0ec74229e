"""How often a motor may start, what a start draws, and the vessel that keeps starts that few."""

from ...analytics import motors
from ...analytics.engineering import boosters
from ...model.engineering.boosters import StartedMotor, VesselDuty
from ...model.engineering.checking import checked
from ...model.errors import InputError
from .working import Step, Worked

# Times the rated current.
_DIRECT_START = (6, 8)
# Of its rating.
_LIGHT_LOAD = 0.3
_PAST_THE_TABLE = (
    f"The table of starts ends at {motors.STARTS_TABLED_UP_TO} kW, with "
    f"{motors.tolerated_starts(motors.STARTS_TABLED_UP_TO)} an hour. A larger motor tolerates no more, "
    "and often fewer: ask its maker."
)


class AllowedStarts(Worked):
    starts_per_hour: int | None
    """None past the table's end."""
    least_starting_current_a: float | None
    most_starting_current_a: float | None
    transformer_kva: float | None


class PressureVessel(Worked):
    """Whole volumes, of water and air."""

    air_cushion_volume_m3: float
    membrane_volume_m3: float
    precharge_pressure_m: float
    """Of the membrane vessel."""
    starts_per_hour: float


def allowed_starts(
    *,
    motor_power: float | str,
    rated_current: float | str | None = None,
    power_factor: float | str | None = None,
    input_power: float | str | None = None,
) -> AllowedStarts:
    """Direct starts an hour for a motor of up to 45 kW at the shaft. Between two sizes, the larger one's.

    `rated_current` (A) adds the starting current. `power_factor` adds the transformer's load, for
    `input_power` (kW) or else for what an IE2 motor of this size draws at full load.

    >>> allowed_starts(motor_power="10 cv").starts_per_hour
    16
    """
    motor = checked(StartedMotor, locals())
    tabled = _from_the_table(motor.motor_power)
    working, sentences, notes = [], [_PAST_THE_TABLE], []
    if tabled:
        working = [tabled]
        sentences = [
            f"A motor of {motor.motor_power:.3g} kW tolerates {tabled.value:g} direct starts an hour."
        ]
        notes = ["The maker's own figure comes first, above all for a submersible motor."]
    least = most = apparent = None
    if current := motor.rated_current:
        least, most = (times * current for times in _DIRECT_START)
        working += [
            Step(
                what=f"Starting current, {end}", how=f"{times} × {current:g}", value=times * current, unit="A"
            )
            for end, times in zip(("least", "most"), _DIRECT_START, strict=True)
        ]
        sentences.append(
            f"A direct start draws {least:.0f} to {most:.0f} A; a soft starter or drive avoids that."
        )
    if motor.power_factor:
        if not (drawn := motor.input_power):
            efficiency = motors.class_efficiency("IE2", motor.motor_power)
            drawn = motor.motor_power / efficiency
            how = f"{motor.motor_power:.4g} / {efficiency:.3f}, an IE2 motor at full load"
            working.append(Step(what="Input power", how=how, value=drawn, unit="kW"))
        if drawn < _LIGHT_LOAD * motor.motor_power:
            notes.append(
                f"{drawn:g} kW is little for a motor of {motor.motor_power:.3g} kW. Check the units, and "
                "that it was read at full load."
            )
        apparent = drawn / motor.power_factor
        how = f"{drawn:.4g} / {motor.power_factor:g}"
        working.append(Step(what="Transformer load", how=how, value=apparent, unit="kVA"))
        sentences.append(f"Running, it takes {apparent:.1f} kVA of its transformer.")
    return AllowedStarts(
        summary=" ".join(sentences),
        working=working,
        notes=notes,
        starts_per_hour=int(tabled.value) if tabled else None,
        least_starting_current_a=least,
        most_starting_current_a=most,
        transformer_kva=apparent,
    )


def pressure_vessel(
    *,
    mean_flow: float | str,
    start_pressure: float | str,
    stop_pressure: float | str,
    motor_power: float | str | None = None,
    starts_per_hour: float | None = None,
) -> PressureVessel:
    """For a fixed-speed pump on a pressure switch. Pressures are a gauge's, in m, and over 2 m.

    `mean_flow` (m³/h) is the mean of the pump's flows at the two pressures. Without `starts_per_hour`,
    they are those that a motor of `motor_power` (kW, up to 45) tolerates.

    >>> vessel = pressure_vessel(mean_flow=9.45, start_pressure=50, stop_pressure=70, motor_power="3 kW")
    >>> round(vessel.air_cushion_volume_m3, 3), round(vessel.membrane_volume_m3, 3)
    (0.514, 0.327)
    """
    duty = checked(VesselDuty, locals())
    start, stop, starts = duty.start_pressure, duty.stop_pressure, duty.starts_per_hour
    if (precharge := start - boosters.PRECHARGE_UNDER_START) <= 0:
        raise InputError(
            f"A start pressure of {start:g} m leaves nothing to charge a vessel to. A bare number is in "
            f'metres: write "{start:g} bar" if that is meant.'
        )
    working = []
    if starts is None:
        if not (tabled := _from_the_table(duty.motor_power or 0)):
            raise InputError(f"{_PAST_THE_TABLE} Then give the starts an hour.")
        working, starts = [tabled], tabled.value
    cycle = boosters.cycle_volume(duty.mean_flow, starts)
    cushion, membrane = (
        boosters.air_cushion_volume(cycle, start, stop),
        boosters.membrane_volume(cycle, start, stop),
    )
    volumes = [
        ("Water a cycle", f"{duty.mean_flow:.4g} / (4 × {starts:g})", cycle),
        (
            "Air-cushion vessel",
            f"1.25 × {cycle:.4g} × ({stop:.4g} + 10) / ({stop:.4g} − {start:.4g})",
            cushion,
        ),
        ("Membrane vessel", f"{cycle:.4g} / (1 − {precharge:.4g} / {stop:.4g})", membrane),
    ]
    notes = [
        "The membrane formula is the trade's, with gauge pressures. With absolute ones, Boyle's law "
        f"gives {1000 * boosters.membrane_volume(cycle, start + 10, stop + 10):,.0f} L, so round up."
    ]
    if stop < boosters.LEAST_AT_AN_OUTLET:
        notes.append(
            f"A stop pressure of {stop:g} m is less than an outlet needs. A bare number is in metres: write "
            f'"{stop:g} bar" if that is meant.'
        )
    return PressureVessel(
        summary=f"To keep to {starts:g} starts an hour, fit an air-cushion vessel of at least "
        f"{1000 * cushion:,.0f} L, or a membrane vessel of at least {1000 * membrane:,.0f} L charged to "
        f"{precharge:.1f} m.",
        working=[
            *working,
            *(Step(what=what, how=how, value=value, unit="m³") for what, how, value in volumes),
        ],
        notes=notes,
        air_cushion_volume_m3=cushion,
        membrane_volume_m3=membrane,
        precharge_pressure_m=precharge,
        starts_per_hour=starts,
    )


def _from_the_table(motor_power: float) -> Step | None:
    if motor_power > motors.STARTS_TABLED_UP_TO:
        return None
    size = next(size for size in motors.RATINGS if motor_power <= size)
    starts = motors.tolerated_starts(size)
    return Step(what="Tolerated starts", how=f"the table's, for {size:g} kW", value=starts, unit="an hour")
