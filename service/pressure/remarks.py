"""A verification or a plan in words: its verdict, what it assumes, and what it cannot tell."""

from collections.abc import Iterator, Mapping, Sequence

from ...analytics.pressure.comparing import Comparison
from ...analytics.pressure.days import LEAST_DAYS, Days, enough, whole_days
from ...analytics.pressure.district import Source, night_use_fits
from ...analytics.pressure.savings import Costs, Savings
from ...analytics.pressure.verdicts import (
    NOTICEABLE,
    TOLERATED_SHARE,
    Verdict,
    power_model_accepted,
    shows_leakage,
)
from ...analytics.unknowns import known_mean
from ...model.language import tr, translatable, trn
from ...model.site.zones import Zone
from ...model.times import SECOND
from ..formats import price
from ..labels import in_sentence, signal_name
from .zone_periods import PERIODS, PeriodView, ZonePeriod

_WEEK = 7
_STAND_INS = {
    "discharge_and_critical": translatable("the mean of the discharge and the critical pressure"),
    "discharge": translatable("the discharge pressure"),
    "critical": translatable("the critical pressure"),
}


def summary(verdict: Verdict, comparison: Comparison | None, after: PeriodView, zone: Zone) -> str:
    if verdict == "under_pressure":
        return tr(
            "The pressure is too low: the critical point was under {minimum_pressure:g pressure} for "
            "{hours_below_minimum:,.1f} of {critical_hours:,.0f} hours. Raise the set point.",
            minimum_pressure=zone.minimum_pressure,
            hours_below_minimum=after.hours_below_minimum,
            critical_hours=after.critical_hours,
        )
    if verdict == "inconclusive" or not comparison:
        return tr("The readings cannot show whether the change saves.")
    if verdict == "saves" and after.hours_below_minimum:
        return tr(
            "The change saves. The critical point dipped too low for {hours_below_minimum:.2g} hours.",
            hours_below_minimum=after.hours_below_minimum,
        )
    if verdict == "saves" and after.hours_below_minimum is None:
        return tr("The change saves.")
    if verdict == "saves":
        return tr("The change saves, and the critical point keeps its minimum.")
    if abs(comparison.pressure_change) < NOTICEABLE:
        return tr("Nothing is saved: the pressure did not change.")
    if comparison.pressure_change > 0:
        return tr("Nothing is saved: the pressure rose.")
    return tr("The change saves too little to measure.")


def on_the_record(periods: Mapping[str, ZonePeriod], source: Source | None) -> Iterator[str]:
    for name, period in periods.items():
        count = int(whole_days(period.days.flow).sum())
        when = tr(PERIODS[name])
        has = trn(
            "The period {when} has flow for {count} whole day.",
            "The period {when} has flow for {count} whole days.",
            count,
            when=when,
        )
        if not enough(period.days.flow):
            yield tr(
                "{has} A saving needs at least {least_days}, with every hour of the day among them.",
                has=has,
                least_days=LEAST_DAYS,
            )
        elif not shows_leakage(period.days):
            yield tr(
                "In the period {when}, the flow stops at times or is no lower at night, as when a "
                "tank is filled. Leakage shows only in a flow that goes straight to the customers.",
                when=when,
            )
        elif count < _WEEK:
            yield tr("{has} Log a week or more, so that weekdays and a weekend are both seen.", has=has)
    if source is None and enough(*(period.days.flow for period in periods.values())):
        yield tr(
            "No zone, discharge or critical pressure was logged with the flow for long enough. "
            "Without one, a change in leakage cannot be told from a change in use."
        )
    if source and source != "zone":
        yield tr(
            "There is too little zone_pressure, so {stand_in} stands in for it. N1 cannot be fitted "
            "from that, and the intervals are wider.",
            stand_in=tr(_STAND_INS[source]),
        )
    for signal in sorted({signal for period in periods.values() for signal in period.estimated}):
        yield tr(
            "The {signal} is in part an estimate, whose error the intervals leave out.",
            signal=in_sentence(signal_name(signal)),
        )


def on_the_zone_logger(before: Days, after: Days) -> Iterator[str]:
    station = float(known_mean(after.discharge) - known_mean(before.discharge))
    zone = float(known_mean(after.zone) - known_mean(before.zone))
    if abs(station) > 2 * NOTICEABLE and zone / station < 0.5:
        yield tr(
            "The discharge pressure moved by {station:+.1f pressure}, but the zone's by {zone:+.1f "
            "pressure}. Unless a valve holds it, check the zone's logger: the water saving rests on "
            "it.",
            station=station,
            zone=zone,
        )


def on_the_critical_point(zone: Zone, periods: Mapping[str, ZonePeriod]) -> Iterator[str]:
    *earlier, latest = periods.values()
    logged = latest.intervals["critical_s"].sum() * SECOND / max(latest.span.end - latest.span.start, 1)
    if zone.minimum_pressure is None or not logged:
        lacking = "critical_pressure" if zone.minimum_pressure is not None else "zone.minimum_pressure"
        yield tr(
            "Without {lacking}, nothing shows whether every customer has enough pressure.", lacking=lacking
        )
    elif logged < 0.9:
        when = tr(PERIODS[list(periods)[-1]])
        yield tr(
            "The critical point was logged for only {logged:.0%} of the period {when}.",
            logged=logged,
            when=when,
        )
    if earlier and earlier[0].share_under_minimum > TOLERATED_SHARE:
        yield tr(
            "Before, the critical point was too low for {share_under_minimum:.0%} of the time.",
            share_under_minimum=earlier[0].share_under_minimum,
        )


def on_the_comparison(zone: Zone, comparison: Comparison) -> Iterator[str]:
    if comparison.upset:
        yield tr(
            "Night flow moved in a way that pressure and use do not explain. A leak may have opened "
            "or been mended, a boundary valve moved, or zone.night_use be wrong. That is not counted "
            "as a saving."
        )
    if comparison.n1_unusual:
        yield tr(
            "N1 is {value:.2f}, outside the usual {low:g} to {high:g}. If a leak opened or was mended "
            "between the periods, the saving is wrong. Check the repair log.",
            value=comparison.n1.value,
            low=zone.n1.low,
            high=zone.n1.high,
        )
    elif not comparison.n1_fitted:
        yield tr(
            "These readings cannot fix N1, so it is assumed: {low:g} to {high:g}.",
            low=zone.n1.low,
            high=zone.n1.high,
        )
    energy = comparison.savings.energy_saved_kwh_per_day
    if energy and abs(comparison.pressure_change) < NOTICEABLE and (energy.low > 0 or energy.high < 0):
        yield tr("The pressure did not change, so the change in energy comes from the pumps or their meter.")
    use = comparison.use_change
    if use.low > 0:
        yield tr(
            "Customers' use rose by about {share:.0%}, which the savings allow for.", share=abs(use.value)
        )
    elif use.high < 0:
        yield tr(
            "Customers' use fell by about {share:.0%}, which the savings allow for.", share=abs(use.value)
        )
    if comparison.power_scatter is not None and not power_model_accepted(comparison, zone.acceptance):
        yield tr(
            "The model of the pumps' power scatters by {power_scatter:.0%}, over the {scatter:g}% "
            "accepted, so energy does not count towards the verdict.",
            power_scatter=comparison.power_scatter,
            scatter=zone.acceptance.scatter,
        )


def on_night_use(zone: Zone, views: Sequence[PeriodView]) -> Iterator[str]:
    flow = min(view.minimum_night_flow_m3_h or 0 for view in views)
    if not night_use_fits(zone, flow):
        fault = tr("is not stated") if zone.night_use is None else tr("leaves no room for leakage")
        yield tr(
            "zone.night_use {fault}, so it is taken as 10% to 80% of the minimum night flow.", fault=fault
        )


def on_the_money(savings: Savings, costs: Costs, currency: str) -> Iterator[str]:
    if savings.energy_saved_kwh_per_day is None:
        yield tr("There are too few readings of power to tell the energy.")
    elif "energy" not in savings.priced:
        yield tr("Energy is not priced. Give the station a tariff, or give an energy price.")
    else:
        stated = (
            tr("the tariff's price for its hour") if costs.energy is None else price(costs.energy, currency)
        )
        yield tr("Money counts each kWh at {price}, and no charge for demand or tax.", price=stated)
    if costs.water is None:
        yield tr("Water is not priced. Set zone.water_cost, or give a water cost.")
    else:
        yield tr("Water is priced at {price} a m³.", price=price(costs.water, currency))
