"""The figures of a verification or a plan as rows of text, for the terminal and the page alike."""

from collections.abc import Iterable
from typing import TypeAlias

from ...analytics.pressure.estimates import Estimate, Payback
from ...model.language import tr, translatable
from ...model.readers import Kind, current_reader
from ..formats import money, number
from .plans import Plan
from .verifying import Verification
from .zone_periods import PeriodView

Rows: TypeAlias = list[tuple[str, ...]]

# A label, the field that it shows, its decimals, and its kind of unit where that is the reader's.
_MEASURES: tuple[tuple[str, str, int, Kind | None], ...] = (
    (translatable("Whole days"), "days", 0, None),
    (translatable("Pumped, m³ a day"), "volume_m3_per_day", 0, None),
    (translatable("Energy, kWh a day"), "energy_kwh_per_day", 1, None),
    (translatable("Minimum night flow"), "minimum_night_flow_m3_h", 1, "flow"),
    (translatable("Zone pressure at night"), "night_zone_pressure_m", 1, "pressure"),
    (translatable("Lowest critical pressure"), "lowest_critical_pressure_m", 1, "pressure"),
    (translatable("Hours under the minimum"), "hours_below_minimum", 2, None),
)


def estimate_rows(result: Verification | Plan) -> Rows:
    """What, its value, and its 90% interval. What is unknown is left out."""

    def row(label: str, estimate: Estimate | None, decimals: int, kind: Kind | None = None) -> Rows:
        cells = _row(label, dict(estimate or {}).values(), decimals, kind)
        return [_with_interval(*cells)] if estimate else []

    rows = row(tr("Water saved, m³ a day"), result.water_saved_m3_per_day, 1)
    rows += row(tr("Energy saved, kWh a day"), result.energy_saved_kwh_per_day, 1)
    if saved := result.money_saved_per_day:
        priced = tr(" and ").join(tr("water") if one == "water" else tr("energy") for one in result.priced)
        amounts = (money(amount, result.currency) for amount in dict(saved).values())
        rows.append(_with_interval(tr("Money saved a day ({priced})", priced=priced), *amounts))
    if result.payback:
        rows.append(_payback_row(result.payback, result.currency))
    if isinstance(result, Plan):
        rows += row(tr("Lowest critical pressure"), result.lowest_critical_pressure_m, 1, "pressure")
        return rows + row(tr("Leakage exponent N1 (assumed)"), result.n1_range, 2)
    rows += row(tr("Leakage at night afterwards"), result.night_leakage_m3_h, 1, "flow")
    return rows + row(
        tr("Leakage exponent N1 (fitted)") if result.n1_fitted else tr("Leakage exponent N1 (assumed)"),
        result.n1_range,
        2,
    )


def measured_rows(*periods: PeriodView) -> Rows:
    return [
        _row(tr(label), (getattr(period, name) for period in periods), decimals, kind)
        for label, name, decimals, kind in _MEASURES
    ]


def _row(label: str, values: Iterable[float | None], decimals: int, kind: Kind | None) -> tuple[str, ...]:
    if kind:
        unit = current_reader().unit(kind)
        label, decimals = f"{label}, {unit.symbol}", unit.decimals(decimals)
        values = (value and value * unit.scale for value in values)
    return label, *(number(value, decimals) for value in values)


def _with_interval(label: str, value: str, low: str, high: str) -> tuple[str, ...]:
    return label, value, tr("{low} to {high}", low=low, high=high)


def _payback_row(payback: Payback, currency: str) -> tuple[str, ...]:
    value, soonest, latest = (
        tr("never") if months is None else number(months, 1)
        for months in (payback.months, payback.soonest_months, payback.latest_months)
    )
    label = tr("Months to pay back {investment}", investment=money(payback.investment, currency))
    if payback.month:
        label += tr(" (in month {month:,})", month=payback.month)
    return _with_interval(label, value, soonest, latest)
