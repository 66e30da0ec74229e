"""An audit's working, and what it had to assume or leave out."""

from collections.abc import Iterator
from math import isfinite, isnan

from ...analytics.engineering.power_balance import Balance
from ...analytics.hydraulics import LIFT_PER_KILOWATT
from ...model.language import tr
from ..formats import number
from .working import Step

# Of the power drawn.
_USUAL_CABLE_LOSS = 0.04


def step(what: str, formula: str, numbers: tuple[float, ...], value: float, unit: str) -> Iterator[Step]:
    """Nothing, where the value is unknown."""
    if isfinite(value):
        yield Step(what=what, how=formula.format(*map(number, numbers)), value=value, unit=unit)


def working(balance: Balance) -> Iterator[Step]:
    yield from _electrical(balance)
    visit, flow, head, power = balance.visit, balance.flow, balance.head, balance.power
    if main := visit.main:
        loss = balance.expected_gauge - main.lift
        yield from step(tr("Loss in the main"), _at(balance.main_flow), (), loss, "m")
        yield from step(
            tr("Gauge that the main predicts"), "{} + {}", (main.lift, loss), balance.expected_gauge, "m"
        )
    if terms := balance.terms:
        if visit.head.pipes:
            yield from step(tr("Loss up to the gauge"), _at(flow), (), float(terms.losses), "m")
        parts = {
            tr("inlet"): -terms.inlet,
            tr("gauge height"): terms.gauge_height,
            tr("velocity heads"): terms.velocity_heads,
            tr("pipe losses"): terms.losses,
        }
        added = [
            f"{'−' if part < 0 else '+'} {number(abs(float(part)))} ({name})"
            for name, part in parts.items()
            if part
        ]
        yield from step(tr("Total head"), " ".join(["{}", *added]), (float(terms.outlet),), head, "m")
    gravity, lifting = visit.specific_gravity, balance.lifting(head)
    formula = f"{'{2} × ' * (gravity != 1)}{{0}} × {{1}} / {LIFT_PER_KILOWATT}"
    yield from step(tr("Power in the water"), formula, (flow, head, gravity), lifting, "kW")
    yield from step(
        tr("Wire-to-water efficiency"), "{} / {}", (lifting, power), 100 * balance.efficiency, "%"
    )
    if flow > 0:
        yield from step(tr("Energy for each m³"), "{} / {}", (power, flow), power / flow, "kWh/m³")


def _electrical(balance: Balance) -> Iterator[Step]:
    power, apparent, reactive = balance.power, balance.apparent_power, balance.read("reactive_power")
    volts_and_amperes, factor = (balance.voltage, balance.current), balance.power_factor
    yield from step(tr("Apparent power"), "√3 × {} V × {} A", volts_and_amperes, apparent, "kVA")
    formula, numbers = {
        "power_factor": ("{} × {}", (apparent, factor)),
        "reactive_power": ("√({}² − {}²)", (apparent, reactive)),
        "drive_output_power": (tr("the drive's output and its typical losses"), ()),
    }.get(next(iter(balance.power_sources), ""), (tr("as read"), ()))
    yield from step(tr("Power drawn"), formula, numbers, power, "kW")
    if "power_factor" not in balance.given:
        formula = "{0} / {1}" if isnan(reactive) else "{0} / √({0}² + {2}²)"
        yield from step(tr("Power factor"), formula, (power, apparent, reactive), factor, "")
    if "power" in balance.given and not balance.given.keys().isdisjoint(("power_factor", "reactive_power")):
        yield from step(
            tr("Power from volts and amperes"), "{} × {}", (apparent, factor), apparent * factor, "kW"
        )
    numbers = (balance.current, balance.cable_resistance)
    yield from step(tr("Loss in the cables"), "3 × ({} A)² × {} Ω", numbers, balance.cable_loss, "kW")


def _at(flow: float) -> str:
    return tr("its pipes at {flow} m³/h", flow=number(flow))


def assumptions(balance: Balance) -> Iterator[str]:
    visit, outlet = balance.visit, balance.method.outlet
    if balance.head_from_main:
        yield tr("No gauge was read, so head is an estimate from the main.")
    if outlet == "discharge_pressure" and balance.method.inlet is None:
        yield tr("Suction counts as zero. If the pump lifts its water, give suction_pressure or well_depth.")
    if balance.terms and not balance.whole_head:
        yield tr(
            "Head from levels needs head.pipes. Without their losses, efficiency reads low and is not graded."
        )
    if balance.cable_loss > _USUAL_CABLE_LOSS * balance.power:
        yield tr(
            "The cables lose {share:.1%} of the power, where up to {usual:.0%} is normal.",
            share=balance.cable_loss / balance.power,
            usual=_USUAL_CABLE_LOSS,
        )
    if balance.efficiency > 0:
        if not visit.motor.power:
            yield tr(
                "Without motor.power, the motor is taken to be fully loaded, and graded by what it draws."
            )
        if not visit.motor.efficiency:
            yield tr(
                "The motor's losses are those of class IE2. A submersible loses more: give motor.efficiency."
            )
        if isnan(balance.cable_loss):
            yield tr("The cables' loss needs cable and current. Until then it counts against the pump.")


def needs(balance: Balance, checked: set[str]) -> Iterator[str]:
    if isnan(balance.flow):
        yield tr("Efficiency needs flow.")
    if not balance.terms:
        yield tr("Head needs discharge_pressure, or the levels on both sides.")
    if isnan(balance.power):
        yield tr("The power drawn needs power, or voltage, current and power_factor.")
    elif "apparent_power" not in checked:
        yield tr("To check the power, give power, voltage, current and reactive_power.")
    if "main" not in checked:
        yield tr("To check the flow against the gauge, give both and describe the main.")
    if None in (balance.visit.hours, balance.visit.energy_price):
        yield tr("The yearly cost needs the hours run and the price of energy.")
