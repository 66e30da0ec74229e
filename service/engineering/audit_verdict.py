"""From a visit to its audit: the grade, the money and the conclusion."""

from collections.abc import Iterator
from itertools import pairwise
from math import isnan, nan

import numpy as np

from ...analytics.engineering.cross_checks import cross_checks, suspects
from ...analytics.engineering.main_check import check_main
from ...analytics.engineering.power_balance import Balance
from ...analytics.minimum_efficiency import minimum_efficiency
from ...analytics.unknowns import or_none, ratio
from ...model.engineering.audit import Visit
from ...model.errors import InputError
from ...model.language import tr, translatable
from ..formats import money, percent
from .audit_findings import LEAST_LIKELY, check_of, doubt_of, suspect_name
from .audit_results import Audit, MainPoint, PowerStage
from .audit_working import assumptions, needs, step, working

_STAGES = {
    "meter": translatable("At the meter"),
    "cables": translatable("After the cables"),
    "drive": translatable("After the drive"),
    "motor": translatable("At the motor's shaft"),
    "pump": translatable("In the water"),
    "friction": translatable("Useful lift, after friction"),
}


def audited(visit: Visit) -> Audit:
    balance = Balance(visit)
    if balance.cable_loss >= balance.power > 0:
        raise InputError(
            tr(
                "The cables would lose {loss:,.1f} kW of the {power:,.1f} kW drawn. Check their length and "
                "section, and the current.",
                loss=balance.cable_loss,
                power=balance.power,
            )
        )
    checks, power, efficiency = cross_checks(balance), balance.power, balance.efficiency
    failed = {check.name for check in checks if not check.passed}
    band = minimum_efficiency(visit.motor.power or power)
    grade, wasted = None, nan
    if band and efficiency > 0 and balance.whole_head and not failed:
        at_least = "at_minimum" if efficiency < band.high else "over_minimum"
        grade = "under_minimum" if efficiency < band.low else at_least
        wasted = max(0, 1 - efficiency / band.low)

    hours, price = (nan if value is None else value for value in (visit.hours, visit.energy_price))
    # Gauges and flow meters that disagree leave the electrical readings standing.
    energy = power * hours if failed <= {"main", "main_flow", "vacuum"} else nan
    steps = [
        *working(balance),
        *step(tr("Energy in a year"), "{} kW × {} h", (power, hours), energy, "kWh"),
        *step(tr("Cost in a year"), "{} × {}", (energy, price), energy * price, visit.currency),
    ]
    if band and wasted > 0:
        numbers = (energy, efficiency, band.low)
        steps += step(tr("Saving at the minimum"), "{} × (1 − {} / {})", numbers, energy * wasted, "kWh")

    specific_energy = float(ratio(power, balance.flow))
    result = Audit(
        summary="",
        working=steps,
        notes=[*assumptions(balance), *needs(balance, {check.name for check in checks})],
        consistent=not failed,
        checks=[check_of(check, balance) for check in checks],
        doubts=[doubt_of(suspect, balance) for suspect in suspects(visit)],
        flow_m3_h=visit.readings.flow,
        head_m=or_none(balance.head),
        power_kw=or_none(power),
        apparent_power_kva=or_none(balance.apparent_power),
        power_factor=or_none(balance.power_factor),
        efficiency=or_none(efficiency),
        specific_energy_kwh_m3=or_none(specific_energy),
        specific_energy_kwh_m3_per_100_m=or_none(ratio(100 * specific_energy, balance.head)),
        stages=_stages(balance),
        main_flow_m3_h=or_none(balance.main_flow),
        discharge_pressure_m=visit.readings.discharge_pressure,
        expected_discharge_pressure_m=or_none(balance.expected_gauge),
        efficiency_by_main=_efficiency_by_main(balance),
        main_curve=_main_curve(balance),
        minimum_efficiency=band,
        grade=grade,
        energy_kwh_per_year=or_none(energy),
        cost_per_year=or_none(energy * price),
        saving_kwh_per_year=or_none(energy * wasted),
        saving_per_year=or_none(energy * wasted * price),
        currency=visit.currency,
    )
    return result.model_copy(update={"summary": " ".join(_conclusion(result))})


def _conclusion(audit: Audit) -> Iterator[str]:
    if not audit.consistent:
        yield tr("The readings cannot all be true.")
        yield from (check.text for check in audit.checks if not check.passed)
        if audit.doubts and audit.doubts[0].explains_all:
            yield tr("Check {name} first.", name=suspect_name(audit.doubts[0].reading))
        else:
            yield tr("No one reading accounts for it.")
        yield tr("No grade or saving is given until that is settled.")
        return
    if audit.efficiency and audit.efficiency < LEAST_LIKELY:
        yield tr("Few pumps are this inefficient. Check the units: a bare number is in m³/h, metres or kW.")
    elif any(check.name == "main" for check in audit.checks):
        yield tr("The readings agree with each other.")
    elif audit.checks:
        yield tr("Nothing contradicts the readings, but the flow and the gauge were not cross-checked.")
    else:
        yield tr("These readings are too few to check against each other.")
    if audit.efficiency is not None:
        yield _grading(audit)
    if audit.cost_per_year is not None:
        yield tr("Its energy costs {cost} a year.", cost=money(audit.cost_per_year, audit.currency))
    if audit.saving_per_year:
        yield tr(
            "Reaching the minimum would save {saving} a year.",
            saving=money(audit.saving_per_year, audit.currency),
        )
    elif audit.saving_kwh_per_year:
        yield tr("Reaching the minimum would save {kwh:,.0f} kWh a year.", kwh=audit.saving_kwh_per_year)


def _grading(audit: Audit) -> str:
    if audit.minimum_efficiency is None:
        return tr(
            "The set is {efficiency:.0%} efficient. The table of minimums does not cover its size.",
            efficiency=audit.efficiency,
        )
    words = {
        "efficiency": audit.efficiency,
        "band": "–".join(dict.fromkeys(map(percent, audit.minimum_efficiency))),
    }
    if audit.grade is None:
        return tr("The set is {efficiency:.0%} efficient as read.", efficiency=audit.efficiency)
    if audit.grade == "under_minimum":
        return tr("The set is {efficiency:.0%} efficient, under the recommended minimum of {band}.", **words)
    return tr(
        "The set is {efficiency:.0%} efficient, which meets the recommended minimum of {band}.", **words
    )


def _stages(balance: Balance) -> list[PowerStage]:
    passed = balance.stages()
    pairs = list(pairwise([*passed[:1], *passed]))
    if not all(0 <= after.power <= before.power for before, after in pairs):
        return []
    short_of_the_main = balance.method.outlet == "discharge_pressure" and not balance.visit.main
    names = _STAGES | (
        {"friction": translatable("At the gauge, before the main")} if short_of_the_main else {}
    )
    return [
        PowerStage(
            stage=after.stage,
            name=tr(names[after.stage]),
            power_kw=after.power,
            loss_kw=before.power - after.power,
            efficiency=None if after is before else or_none(ratio(after.power, before.power)),
            estimated=after.stage not in ("meter", "friction"),
        )
        for before, after in pairs
    ]


def _efficiency_by_main(balance: Balance) -> float | None:
    if isnan(balance.expected_gauge):
        return None
    return or_none(Balance(balance.visit.reading("discharge_pressure", balance.expected_gauge)).efficiency)


def _main_curve(balance: Balance) -> list[MainPoint]:
    if not (balance.visit.main and balance.main_flow > 0):
        return []
    flows = np.linspace(0, 1.5 * balance.main_flow, 31)
    check = check_main(nan, flows, balance.visit.main, balance.uncertainty)
    return [
        MainPoint(flow_m3_h=flow, pressure_m=pressure, tolerance_m=tolerance)
        for flow, pressure, tolerance in zip(flows, check.expected, check.tolerance, strict=True)
    ]
