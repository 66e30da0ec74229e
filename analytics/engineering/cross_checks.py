"""Whether a visit's readings can all be true, and which one would have to be wrong if not."""

from collections.abc import Iterator
from math import hypot, isfinite, isnan
from typing import Literal, NamedTuple, TypeAlias

from ...model.engineering.audit import Visit
from ..diagnosis.symptoms import BEYOND_BELIEF
from ..electrical import power_factor
from ..npsh import atmospheric_head
from .main_check import check_main
from .power_balance import Balance

CheckName: TypeAlias = Literal[
    "apparent_power", "power_factor", "motor_load", "head", "main", "main_flow", "vacuum", "efficiency"
]

# Three clamp readings of 2% to 3% each, taken one after another.
ELECTRICAL_TOLERANCE = 0.06
# Of its rating: more than any motor carries for long.
OVERLOAD = 1.5
_WIDEST = {
    "power_factor": (0.01, 1.0),
    "discharge_pressure": (-10.0, 1e4),
    "suction_pressure": (-1e4, -1e-3),
    "reactive_power": (0.0, 1e5),
}


class Comparison(NamedTuple):
    name: CheckName
    found: float
    expected: float
    tolerance: float
    suspects: tuple[str, ...]
    """The readings that it rests on, those most often wrong first."""
    limit: Literal["at_most", "at_least"] | None = None
    """Where `expected` is only a bound."""

    @property
    def passed(self) -> bool:
        excess = self.found - self.expected
        return {"at_most": excess, "at_least": -excess, None: abs(excess)}[self.limit] <= self.tolerance


class Suspect(NamedTuple):
    reading: str
    check: Comparison
    would_be: float | None
    """What meets the check exactly. None for a setting, and where no one value does."""
    explains_all: bool


def cross_checks(balance: Balance) -> list[Comparison]:
    """Those that the readings allow."""
    possible = (*_electrical(balance), *_hydraulic(balance))
    return [check for check in possible if isfinite(check.found - check.expected)]


def suspects(visit: Visit) -> list[Suspect]:
    """Each reading that could alone mend a failed check and break no other, the likeliest first."""
    balance, found = Balance(visit), {}
    failed = {check.name: check for check in cross_checks(balance) if not check.passed}
    # An equation tells what a reading should be, and a bound only what it cannot be.
    for check in sorted(failed.values(), key=lambda check: check.limit is not None):
        for name in check.suspects:
            if name in ("main", "motor", "head_settings"):
                found.setdefault(name, Suspect(name, check, None, len(failed) == 1))
            elif (supposed := _reconciled(balance, check.name, name)) is not None:
                still = {
                    one.name for one in cross_checks(Balance(visit.reading(name, supposed))) if not one.passed
                }
                if still - {check.name} <= failed.keys():
                    found.setdefault(name, Suspect(name, check, supposed, not still - {check.name}))
    return sorted(found.values(), key=lambda suspect: not suspect.explains_all)


def _electrical(balance: Balance) -> Iterator[Comparison]:
    power, reactive, factor = map(balance.read, ("power", "reactive_power", "power_factor"))
    drive, apparent = balance.visit.has_drive, balance.apparent_power
    # A drive's harmonics add current that neither kW nor kvar shows, and meters differ on its power factor.
    if not isnan(reactive):
        needed, others, exact = hypot(power, reactive), ("reactive_power",), not drive
    elif not (isnan(factor) or drive):
        needed, others, exact = power / factor, ("power_factor",), True
    else:
        needed, others, exact = power, (), False
    yield Comparison(
        "apparent_power",
        apparent,
        needed,
        ELECTRICAL_TOLERANCE * needed,
        ("current", "power", "voltage", *others),
        None if exact else "at_least",
    )
    yield Comparison(
        "power_factor",
        factor,
        implied := float(power_factor(balance.power, reactive)),
        ELECTRICAL_TOLERANCE * implied,
        ("power_factor", "reactive_power", "power"),
        "at_most" if drive else None,
    )
    if rated := balance.visit.motor.power:
        most = float(balance.drivetrain.input_power(OVERLOAD * rated))
        yield Comparison("motor_load", balance.power, most, 0, ("power", "motor"), "at_most")


def _hydraulic(balance: Balance) -> Iterator[Comparison]:
    if main := balance.visit.main:
        gauge = balance.read("discharge_pressure")
        check = check_main(gauge, balance.main_flow, main, balance.uncertainty)
        flow = "main_flow" if "main_flow" in balance.given else "flow"
        # A main may well have grown rougher than described, but hardly smoother.
        order = (
            ("main", flow, "discharge_pressure") if check.excess > 0 else (flow, "discharge_pressure", "main")
        )
        yield Comparison("main", gauge, float(check.expected), float(check.tolerance), order)
    if "main_flow" in balance.given:
        two_meters = hypot(balance.flow, balance.main_flow) * balance.uncertainty.flow
        yield Comparison(
            "main_flow", balance.main_flow, balance.flow, two_meters, ("main_flow", "flow"), "at_least"
        )
    if (suction := balance.read("suction_pressure")) < 0:
        yield Comparison("vacuum", suction, -float(atmospheric_head(0)), 0, ("suction_pressure",), "at_least")
    if balance.head <= 0 < balance.flow:
        yield Comparison("head", balance.head, 0.01, 0, ("head_settings",), "at_least")
    elif balance.efficiency > 0:
        # What a pump at the limit of belief would draw through this motor.
        least = float(balance.drivetrain.input_power(balance.lifting(balance.head) / BEYOND_BELIEF))
        source = "current" if "power" not in balance.given and balance.apparent_power > 0 else "power"
        readings = ("flow", source, "drive_output_power", "discharge_pressure", "head", "head_settings")
        yield Comparison("efficiency", balance.past_cables, least, 0, readings, "at_least")


def _reconciled(balance: Balance, check: CheckName, name: str) -> float | None:
    from scipy.optimize import brentq

    def excess(value: float) -> float:
        checks = cross_checks(Balance(balance.visit.reading(name, value)))
        return next((one.found - one.expected for one in checks if one.name == check), float("nan"))

    if isnan(balance.read(name)):
        return None
    low, high = _WIDEST.get(name, (1e-3, 1e5))
    if check == "efficiency":  # it is only made while there is head
        low = max(low, balance.read(name) / 1000)
    try:
        return float(brentq(excess, low, high, rtol=1e-6))  # pyright: ignore[reportArgumentType]
    except (ValueError, RuntimeError):  # no value meets it
        return None
