"""Which tariff period each instant falls in, by the site's own clock and holidays."""

from collections.abc import Sequence
from datetime import date, timedelta, tzinfo
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ..model.readings import Flags, Floats, Times
from ..model.site.calendar import Holidays, Season, Window
from ..model.site.fields import spans_of
from ..model.site.tariffs import ALL_HOURS, Tariff
from ..model.times import DAY, INTERVAL, MINUTE, to_datetime

_SUNDAY = 6
_EPOCH = date(1970, 1, 1)
# ANEEL's days without peak hours are not Brazil's public holidays: Carnival Tuesday and Corpus Christi
# are among them, while Carnival Monday and 20 November are not.
_ANEEL_DATES = ((1, 1), (4, 21), (5, 1), (9, 7), (10, 12), (11, 2), (11, 15), (12, 25))
_ANEEL_DAYS_FROM_EASTER = (-47, -2, 60)


class Rates(NamedTuple):
    """For each instant; empty, false or NaN where no tariff is in effect or it does not say."""

    period: np.ndarray
    peak: Flags
    energy_price: Floats
    contracted_demand: Floats
    least_power_factor: Floats

    def select(self, which: Flags | Times) -> "Rates":
        return Rates._make(column[which] for column in self)


def rates_at(times: Times, tariffs: Sequence[Tariff], zone: tzinfo) -> Rates:
    rates = Rates(
        np.full(len(times), "", object), np.zeros(len(times), bool), *np.full((3, len(times)), np.nan)
    )
    if not tariffs or not len(times):
        return rates
    local = local_times(times, zone)
    for span, tariff in spans_of(tariffs, zone):
        left = (times >= span.start) & (times < span.end)
        rates.least_power_factor[left] = tariff.power_factor_limit
        days_off = _days_off(tariff, local)
        contracts = {term.name: term.contracted for term in tariff.demand_terms}
        for name, period in tariff.periods.items():
            here = left & in_window(period, local, days_off) & _in_season(period.season, local)
            rates.period[here], rates.peak[here] = name, tariff.is_peak(name)
            rates.energy_price[here] = tariff.energy_price(name)
            rates.contracted_demand[here] = contracts.get(name, contracts.get(ALL_HOURS))
            left &= ~here
    return rates


def in_window(window: Window, local: Times, days_off: Sequence[int] = ()) -> Flags:
    """Whether each local time is in the window. `days_off`, counted from 1970, pass for Sundays."""
    day, since_opening = np.divmod(local - window.start * MINUTE, DAY)
    weekday = (day + _EPOCH.weekday()) % 7
    for day_off in days_off:
        weekday[day == day_off] = _SUNDAY
    length = (window.end - window.start) % 1440 or 1440
    return np.array([one in window.days for one in range(7)])[weekday] & (since_opening < length * MINUTE)


def _in_season(season: Season | None, local: Times) -> Flags | bool:
    if season is None:
        return True
    days = local.astype("datetime64[ms]").astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    today = (months.astype(int) % 12 + 1) * 100 + (days - months).astype(int) + 1
    begun, not_over = today >= season.first, today <= season.last
    return begun & not_over if season.first <= season.last else begun | not_over


def local_times(times: Times, zone: tzinfo) -> Times:
    """What the site's wall clock shows, as milliseconds since its 1970."""
    days, which = np.unique(times // DAY, return_inverse=True)
    offsets = np.array([_offsets_of_day(int(day), zone) for day in days], np.int64).reshape(
        -1, DAY // INTERVAL
    )
    return times + offsets[which, times % DAY // INTERVAL]


@lru_cache(maxsize=8192)
def _offsets_of_day(day: int, zone: tzinfo) -> list[int]:
    def offset(time: int) -> int:
        return (to_datetime(time).astimezone(zone).utcoffset() or timedelta()) // timedelta(milliseconds=1)

    quarters = range(day * DAY, (day + 1) * DAY, INTERVAL)
    first = offset(quarters[0])
    return [first] * len(quarters) if first == offset(quarters[-1]) else [offset(time) for time in quarters]


def _days_off(tariff: Tariff, local: Times) -> list[int]:
    """From the day before the first, on which a window may have opened."""
    first, last = to_datetime(int(local.min()) - DAY).date(), to_datetime(int(local.max())).date()
    years = range(first.year, last.year + 1)
    each_year = (holidays_of(year, tariff.rules, tariff.holidays) for year in years)  # pyright: ignore[reportArgumentType]
    return [(day - _EPOCH).days for days in each_year for day in days if first <= day <= last]


@cache
def holidays_of(year: int, rules: str | None, settings: Holidays) -> frozenset[date]:
    days = {day for day in settings.add if day.year == year}
    if settings.country:
        import holidays

        days.update(holidays.country_holidays(settings.country, subdiv=settings.subdivision, years=year))
    elif rules == "aneel":
        from dateutil.easter import easter

        days.update(date(year, month, day) for month, day in _ANEEL_DATES)
        days.update(easter(year) + timedelta(days=shift) for shift in _ANEEL_DAYS_FROM_EASTER)
    return frozenset(days.difference(settings.remove))
