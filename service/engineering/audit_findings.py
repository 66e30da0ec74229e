"""An audit's checks and doubts, in words."""

from ...analytics.engineering.cross_checks import Comparison, Suspect
from ...analytics.engineering.power_balance import Balance
from ...model.language import tr, translatable
from ...model.signals import UNITS
from ..formats import number, quantity
from .audit_results import Check, Doubt

# Wire to water. A slip of units gives less far more often than a pump does.
LEAST_LIKELY = 0.1

_FLOW_TEST = translatable("Measure the flow with a portable meter, or time the level in a tank.")
_GAUGE_TEST = translatable("Fit a calibrated gauge at the same tapping, and bleed its line.")
_POWER_TEST = translatable(
    "Measure all three phases with a power analyser, and check the transformer ratios."
)
_SUSPECTS = {
    "flow": (translatable("the flow reading"), _FLOW_TEST),
    "main_flow": (translatable("the main's flow reading"), _FLOW_TEST),
    "discharge_pressure": (translatable("the discharge gauge"), _GAUGE_TEST),
    "suction_pressure": (translatable("the suction gauge"), _GAUGE_TEST),
    "head": (translatable("the head reading"), _GAUGE_TEST),
    "power": (translatable("the power reading"), _POWER_TEST),
    "drive_output_power": (translatable("the drive's power reading"), _POWER_TEST),
    "reactive_power": (translatable("the reactive power reading"), _POWER_TEST),
    "power_factor": (translatable("the power factor reading"), _POWER_TEST),
    "current": (translatable("the current reading"), _POWER_TEST),
    "voltage": (translatable("the voltage reading"), translatable("Measure between lines, not to neutral.")),
    "motor": (
        translatable("the motor's rating"),
        translatable("Read the nameplate, and mind kW, hp and cv."),
    ),
    "head_settings": (
        translatable("the levels and heights behind the head"),
        translatable("Measure the water level while pumping, and check each sign and datum."),
    ),
    "main": (
        translatable("the main as described"),
        translatable(
            "Read the gauge with the pump stopped, which gives the lift. Then look for a "
            "throttled valve, air or deposits if it reads high, and for a leak or a branch if low."
        ),
    ),
}


def suspect_name(reading: str) -> str:
    return tr(_SUSPECTS[reading][0])


def check_of(check: Comparison, balance: Balance) -> Check:
    return Check(name=check.name, passed=check.passed, text=_finding(check, balance))


def doubt_of(suspect: Suspect, balance: Balance) -> Doubt:
    name, reconciled = suspect_name(suspect.reading), suspect.would_be
    unit = "" if reconciled is None else UNITS[suspect.reading.removeprefix("main_")]
    read = None if reconciled is None else balance.read(suspect.reading)
    words = {"name": name, "read": _with_unit(read, unit), "reconciled": _with_unit(reconciled, unit)}
    if read is None or reconciled is None:
        text = tr("Doubt {name}.", name=name)
    elif suspect.check.limit is None:
        text = tr("Doubt {name}: {reconciled} would fit, in place of {read}.", **words)
    elif reconciled < read:
        text = tr("Doubt {name}: at most {reconciled} would fit, in place of {read}.", **words)
    else:
        text = tr("Doubt {name}: at least {reconciled} would fit, in place of {read}.", **words)
    return Doubt(
        reading=suspect.reading,
        read=read,
        reconciled=reconciled,
        unit=unit,
        explains_all=suspect.explains_all,
        text=text,
        field_test=tr(_SUSPECTS[suspect.reading][1]),
    )


def _finding(check: Comparison, balance: Balance) -> str:
    words = {"found": check.found, "expected": check.expected}
    match check.name:
        case "apparent_power" if check.limit:
            return tr(
                "Volts and amperes give {found:.1f} kVA; the power needs at least {expected:.1f} kVA.",
                **words,
            )
        case "apparent_power":
            return tr(
                "Volts and amperes give {found:.1f} kVA; the power readings give {expected:.1f} kVA.", **words
            )
        case "power_factor":
            return tr("The power factor reads {found:.2f}; kW and kvar give {expected:.2f}.", **words)
        case "motor_load":
            return tr(
                "The set draws {found:.1f} kW; its motor could not bear over {expected:.1f} kW.", **words
            )
        case "head":
            return tr("Water flows, yet head comes to {found:.1f pressure}.", found=check.found)
        case "main":
            return tr(
                "The gauge reads {found:.1f pressure}; the main predicts {expected:.1f pressure}, "
                "give or take {tolerance:.1f pressure}.",
                tolerance=check.tolerance,
                **words,
            )
        case "main_flow":
            return tr(
                "The main carries {found:,.1f flow}, and this pump gives {expected:,.1f flow}.", **words
            )
        case "vacuum":
            return tr(
                "The suction gauge reads {found:.1f pressure}; a perfect vacuum is {expected:.1f pressure}.",
                **words,
            )
        case "efficiency" if check.passed and balance.efficiency < LEAST_LIKELY:
            return tr(
                "An efficiency of {efficiency:.2%} is possible only near shut-off.",
                efficiency=balance.efficiency,
            )
        case "efficiency" if check.passed:
            return tr("An efficiency of {efficiency:.0%} is possible.", efficiency=balance.efficiency)
        case "efficiency":
            return tr(
                "An efficiency of {efficiency:.0%} is beyond belief, given the motor's own losses.",
                efficiency=balance.efficiency,
            )


def _with_unit(value: float | None, unit: str) -> str:
    if unit in ("m3/h", "m"):
        return quantity(value, "pressure" if unit == "m" else "flow")
    return number(value, 2) if unit == "ratio" else f"{number(value)} {unit}"
