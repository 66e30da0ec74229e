"""What a schedule of set points would save, and the lowest one that keeps the minimum."""

import numpy as np
from pydantic import BaseModel

from ...analytics.pressure.days import LEAST_DAYS, Days, enough, profile
from ...analytics.pressure.district import pressure_source
from ...analytics.pressure.estimates import Estimate
from ...analytics.pressure.planning import needed_set_points, predict
from ...analytics.pressure.savings import Costs, Savings
from ...analytics.pressure.schedules import Schedule, clock, lowest_schedule, parse_schedule, set_points
from ...analytics.pressure.verdicts import NOTICEABLE, shows_leakage
from ...model.assets import Asset
from ...model.errors import InputError
from ...model.language import tr
from ...model.site.zones import Zone
from ...model.times import DAY, Span
from ..records import station_record
from ..workspace import Workspace
from . import remarks
from .zone_periods import PeriodView, Profiles, ZonePeriod, currency_at, site_costs

_USUAL_PERIOD = 14 * DAY
_USUAL_STEPS, _USUAL_MARGIN, _MOST_MARGIN = 3, 1, 100


class SetPoint(BaseModel):
    start: str
    """By the site's clock. It holds until the next."""
    pressure_m: float


class Plan(Savings):
    station: str
    schedule: list[SetPoint]
    summary: str
    keeps_minimum: bool | None
    """Over the whole interval of the lowest pressure; null without a logger or a minimum."""
    lowest_critical_pressure_m: Estimate | None
    minimum_pressure_m: float | None
    currency: str
    n1_range: Estimate
    before: PeriodView
    predicted: Profiles
    notes: list[str]


def plan(
    workspace: Workspace,
    station: Asset,
    wanted: str,
    before: Span | None,
    costs: Costs,
    steps: int | None = None,
    margin: float | None = None,
) -> Plan:
    """From the period `before`, or else from the last two weeks that are stored.

    `wanted` is a schedule, or `lowest` for the lowest of so many `steps` that keeps `margin` metres to spare.
    """
    zone = workspace.site.stations[station.station].zone
    costs, asked = site_costs(zone, costs), None if wanted == "lowest" else parse_schedule(wanted)
    if asked and (steps, margin) != (None, None):
        raise InputError(tr('Steps and a margin go with "lowest", not with a schedule of your own.'))
    with station_record(workspace, station.station) as record:
        end = extent.end if (extent := record.extent(station)) else record.now
        period = ZonePeriod.read(record, before or Span(end - _USUAL_PERIOD, end).whole_intervals())
    days, source = period.days, pressure_source(period.days)
    if not (source and enough(days.flow + days.discharge)):
        raise InputError(
            tr(
                "A plan needs flow and discharge_pressure for at least {least_days} whole days, and "
                "{station} has less in that period.",
                least_days=LEAST_DAYS,
                station=station,
            )
        )
    if not shows_leakage(days):
        raise InputError(
            tr(
                "The flow of {station} stops at times or is no lower at night, so it cannot show leakage.",
                station=station,
            )
        )
    schedule = asked or _lowest(zone, days, steps, margin)
    pressures, view = set_points(schedule), period.view(zone, period.night)
    predicted = predict(zone, days, source, period.night, pressures, costs)
    lowest, minimum = predicted.lowest_critical, zone.minimum_pressure
    zone_profile = predicted.zone if source == "zone" else np.full_like(pressures, np.nan)
    currency = currency_at(workspace.site, station.station, period.span.end - 1)
    notes = [
        *remarks.on_the_record({"before": period}, source),
        *remarks.on_the_critical_point(zone, {"before": period}),
        tr("N1 is assumed. Once a change has been verified, put its fitted range in zone.n1."),
        *remarks.on_night_use(zone, [view]),
        *remarks.on_the_money(predicted.savings, costs, currency),
    ]
    if np.any(pressures > np.nanmax(days.discharge, axis=0) + NOTICEABLE):
        notes.append(tr("At some hours this is more than the pumps have held. Check that they can."))
    return Plan(
        **dict(predicted.savings),
        station=station.station,
        schedule=[SetPoint(start=clock(at), pressure_m=round(value, 3)) for at, value in schedule.items()],
        summary=_summary(lowest, minimum),
        keeps_minimum=None if lowest is None or minimum is None else lowest.low >= minimum,
        lowest_critical_pressure_m=lowest,
        minimum_pressure_m=minimum,
        currency=currency,
        n1_range=predicted.n1,
        before=view,
        predicted=Profiles.of(predicted.flow, pressures, zone_profile, profile(predicted.critical)),
        notes=notes,
    )


def _lowest(zone: Zone, days: Days, steps: int | None, margin: float | None) -> Schedule:
    steps, margin = _USUAL_STEPS if steps is None else steps, _USUAL_MARGIN if margin is None else margin
    if zone.minimum_pressure is None or not enough(days.discharge - days.critical):
        raise InputError(
            tr(
                "To find the lowest schedule, set zone.minimum_pressure and log critical_pressure for at "
                "least {least_days} whole days.",
                least_days=LEAST_DAYS,
            )
        )
    if not 0 <= margin <= _MOST_MARGIN:
        raise InputError(
            tr(
                "The margin is from 0 to {most_margin} m, not {margin:g}.",
                most_margin=_MOST_MARGIN,
                margin=margin,
            )
        )
    return lowest_schedule(needed_set_points(days, zone.minimum_pressure + margin), steps)


def _summary(lowest: Estimate | None, minimum: float | None) -> str:
    if lowest is None or minimum is None:
        return tr("Whether this schedule leaves every customer enough pressure cannot be told.")
    if lowest.low >= minimum:
        return tr(
            "This schedule should keep the critical point at {minimum:g pressure} or more.", minimum=minimum
        )
    if lowest.high < minimum:
        return tr(
            "This schedule will take the critical point under {minimum:g pressure}. Raise it.",
            minimum=minimum,
        )
    return tr(
        "This schedule may take the critical point under {minimum:g pressure}. Raise it.", minimum=minimum
    )
