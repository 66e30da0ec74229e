"""What a station and its district did over one period, as measured."""

import math
from datetime import tzinfo
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel

from ...analytics.periods import rates_at
from ...analytics.pressure.days import Days, profile, quietest_hours, whole_days
from ...analytics.pressure.savings import Costs
from ...analytics.unknowns import known_mean
from ...model.errors import InputError
from ...model.intervals import Intervals
from ...model.language import tr, translatable
from ...model.readings import Floats
from ...model.site.fields import in_effect
from ...model.site.schema import Site
from ...model.site.zones import Zone
from ...model.times import ALL_TIME, DAY, HOUR, Millis, Span, parse_time, to_datetime
from ..records import StationRecord
from ..reports import Ranged

LONGEST_PERIOD = 366 * DAY
PERIODS = {
    "before": translatable("before"),
    "after": translatable("after"),
    "of a step": translatable("of a step"),
}
_MOST_MONEY = 1e15


class Profiles(BaseModel):
    """The mean day: 96 quarters of an hour from the site's midnight, null where unknown."""

    flow: list[float | None]
    discharge_pressure: list[float | None]
    zone_pressure: list[float | None]
    critical_pressure: list[float | None]

    @staticmethod
    def of(*means: Floats) -> "Profiles":
        lists = ([known(value) for value in values.tolist()] for values in means)
        return Profiles(**dict(zip(Profiles.model_fields, lists, strict=True)))


class PeriodView(Ranged):
    """Each figure is null where it is unknown."""

    days: int
    """Those with flow for at least three quarters of the day."""
    volume_m3_per_day: float | None
    energy_kwh_per_day: float | None
    minimum_night_flow_m3_h: float | None
    """The mean over the two quietest hours of the night."""
    night_zone_pressure_m: float | None
    lowest_critical_pressure_m: float | None
    hours_below_minimum: float | None
    critical_hours: float
    """For which the critical point was logged."""
    profiles: Profiles


class ZonePeriod(NamedTuple):
    span: Span
    intervals: Intervals
    days: Days

    @staticmethod
    def read(record: StationRecord, span: Span) -> "ZonePeriod":
        site, intervals = record.setup.site, record.intervals(record.setup.asset, span)
        prices = rates_at(intervals.starts, site.tariff(record.setup.name), site.zone).energy_price
        return ZonePeriod(span, intervals, Days.of(intervals, prices, site.zone))

    @property
    def night(self) -> slice:
        return quietest_hours(self.days.flow)

    @property
    def share_under_minimum(self) -> float:
        return float(self.intervals["under_minimum_s"].sum() / max(self.intervals["critical_s"].sum(), 1))

    @property
    def estimated(self) -> list[str]:
        parts = {"flow": ("estimated_m3", "volume_m3"), "power": ("estimated_kwh", "energy_kwh")}
        sums = {name: [np.abs(self.intervals[one]).sum() for one in pair] for name, pair in parts.items()}
        return [name for name, (part, whole) in sums.items() if part > 0.01 * whole]

    def view(self, zone: Zone, night: slice) -> PeriodView:
        days, logged = self.days, float(self.intervals["critical_s"].sum()) / 3600
        judged = logged and zone.minimum_pressure is not None
        return PeriodView(
            start=to_datetime(self.span.start),
            end=to_datetime(self.span.end),
            days=int(whole_days(days.flow).sum()),
            volume_m3_per_day=known(24 * profile(days.flow).mean()),
            energy_kwh_per_day=known(24 * profile(days.power).mean()),
            minimum_night_flow_m3_h=known(known_mean(days.flow[:, night])),
            night_zone_pressure_m=known(known_mean(days.zone[:, night])),
            lowest_critical_pressure_m=known(np.nanmin(days.critical)) if logged else None,
            hours_below_minimum=known(logged * self.share_under_minimum) if judged else None,
            critical_hours=round(logged, 3),
            profiles=Profiles.of(*map(profile, (days.flow, days.discharge, days.zone, days.critical))),
        )


def parse_period(text: str, zone: tzinfo, what: str, open_end: bool = False) -> Span:
    """Read `FROM/TO` or, with `open_end`, also `FROM` alone. `what` is a key of `PERIODS`."""
    start, _, end = (part.strip() for part in text.partition("/"))
    try:
        if not start or "/" in end or not (end or open_end):
            raise InputError(tr("write it as FROM/TO, like 2025-03-03/2025-03-17."))
        span = Span(parse_time(start, zone), parse_time(end, zone) if end else ALL_TIME.end)
        if not ALL_TIME.holds(span.start) or span.end > ALL_TIME.end:
            raise InputError(tr("it is outside the years 1980 to 2099."))
        if span.end <= span.start:
            raise InputError(tr("it ends at or before its start. Its end is not included."))
        if end and span.end - span.start > LONGEST_PERIOD + HOUR:
            raise InputError(
                tr("it is longer than {longest_period} days.", longest_period=LONGEST_PERIOD // DAY)
            )
    except InputError as error:
        which = tr(PERIODS.get(what, what))
        raise InputError(
            tr('The period {which}, "{text}": {error}', which=which, text=text[:80], error=error)
        ) from None
    return span


def site_costs(zone: Zone, given: Costs) -> Costs:
    """What is given goes before the site file."""
    names = tr("water cost"), tr("energy price"), tr("investment")
    for name, amount in zip(names, given, strict=True):
        if amount is not None and not 0 <= amount <= _MOST_MONEY:
            raise InputError(
                tr(
                    "The {name} must be a number from 0 to {most_money:.0e}, not {amount:g}.",
                    name=name,
                    most_money=_MOST_MONEY,
                    amount=amount,
                )
            )
    return given._replace(water=zone.water_cost) if given.water is None else given


def currency_at(site: Site, station: str, time: Millis) -> str:
    tariff = in_effect(site.tariff(station), site.zone, time)
    return tariff.currency if tariff else ""


def known(value: float | Floats) -> float | None:
    return round(float(value), 3) if math.isfinite(value) else None
