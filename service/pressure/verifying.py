"""What a change of pressure saved, and whether the customers kept enough of it."""

from ...analytics.pressure.comparing import compare
from ...analytics.pressure.district import Source, pressure_source
from ...analytics.pressure.estimates import Estimate
from ...analytics.pressure.savings import Costs, Savings
from ...analytics.pressure.verdicts import Verdict, shows_leakage, verdict
from ...model.assets import Asset
from ...model.errors import InputError
from ...model.language import tr
from ...model.times import Span
from ..records import station_record
from ..workspace import Workspace
from . import remarks
from .zone_periods import PeriodView, ZonePeriod, currency_at, site_costs

__all__ = ["Costs", "Verification", "verify"]


class Verification(Savings):
    station: str
    verdict: Verdict
    summary: str
    """The verdict as a sentence."""
    currency: str
    n1: float | None = None
    n1_range: Estimate | None = None
    n1_fitted: bool = False
    """Otherwise it rests on the zone's setting."""
    night_leakage_m3_h: Estimate | None = None
    """After the change."""
    use_change: Estimate | None = None
    """Of the customers' use, as a share."""
    power_scatter: float | None = None
    """CV(RMSE) of the model of the pumps' power."""
    pressure_source: Source | None
    """What stood for the zone's mean pressure."""
    minimum_pressure_m: float | None
    hours_below_minimum: float | None
    """After the change."""
    before: PeriodView
    after: PeriodView
    notes: list[str]
    """What was assumed, and what cannot be concluded."""


def verify(workspace: Workspace, station: Asset, before: Span, after: Span, costs: Costs) -> Verification:
    zone = workspace.site.stations[station.station].zone
    costs = site_costs(zone, costs)
    if after.start < before.end:
        raise InputError(
            tr("The period after the change must not start until the period before it has ended.")
        )
    with station_record(workspace, station.station) as record:
        old, new = ZonePeriod.read(record, before), ZonePeriod.read(record, after)
    night, source, comparison, figures = old.night, pressure_source(old.days, new.days), None, {}
    if source and shows_leakage(old.days) and shows_leakage(new.days):
        comparison = compare(zone, old.days, new.days, source, night, costs)
        figures = dict(comparison.savings) | {
            "n1": comparison.n1.value,
            "n1_range": comparison.n1,
            "n1_fitted": comparison.n1_fitted,
            "night_leakage_m3_h": comparison.night_leakage,
            "use_change": comparison.use_change,
            "power_scatter": comparison.power_scatter,
        }
    periods = {"before": old, "after": new}
    views = {name: period.view(zone, night) for name, period in periods.items()}
    outcome = verdict(comparison, new.days, new.share_under_minimum, zone.acceptance)
    currency = currency_at(workspace.site, station.station, after.start)
    notes = [*remarks.on_the_record(periods, source), *remarks.on_the_critical_point(zone, periods)]
    if comparison:
        notes += remarks.on_the_zone_logger(old.days, new.days)
        notes += remarks.on_the_comparison(zone, comparison)
        notes += remarks.on_night_use(zone, list(views.values()))
        notes += remarks.on_the_money(comparison.savings, costs, currency)
    return Verification(
        **figures,
        station=station.station,
        verdict=outcome,
        summary=remarks.summary(outcome, comparison, views["after"], zone),
        currency=currency,
        pressure_source=source,
        minimum_pressure_m=zone.minimum_pressure,
        hours_below_minimum=views["after"].hours_below_minimum,
        before=views["before"],
        after=views["after"],
        notes=notes,
    )
