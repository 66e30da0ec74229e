"""Watches a district's minimum night flow for the step that a new leak makes."""

import math
from dataclasses import dataclass, field
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from ...model.intervals import PRESSURES, Intervals
from ...model.site.zones import Zone
from ...model.times import DAY, HOUR, INTERVAL, Millis, Span
from ..periods import local_times
from ..slow_latch import Latches
from ..station import StationSetup
from ..unknowns import ratio
from .days import QUARTERS

RULE = "night_flow"
# A day runs from one morning to the next, so that a night is judged with the daytime before it.
_MORNING = 6 * HOUR
_NIGHT_HOURS = range(19, 23)  # from 01:00 to 05:00
_QUIETEST_HOURS = {20, 21}  # from 02:00 to 04:00
_LEAST_HOURS = 18
_LEAST_NIGHTS, _USUAL_NIGHTS = 7, 28
_FORGOTTEN_AFTER = 60 * DAY
_SIGMAS = 4
_ACCEPTED_AFTER = 28


class Night(NamedTuple):
    time: Millis
    flow: float
    """The mean of its quietest hour."""
    swing: float
    """How far the day's mean was above that. It grows with use, and a leak leaves it alone."""
    pressures: tuple[float, ...]


@dataclass
class NightState:
    day: int = 0
    quarters: dict[int, tuple[float, ...]] = field(default_factory=dict)
    """The time, flow and pressures of each quarter of an hour of that day."""
    usual: list[Night] = field(default_factory=list)
    raised: list[Night] = field(default_factory=list)
    """The nights since the flow rose, which are kept out of the usual ones."""
    quiet_nights: int = 0


def watch_nights(state: NightState, latches: Latches, setup: StationSetup, intervals: Intervals) -> None:
    if not (_supplies_a_district(setup) and setup.site.rules(setup.asset).night_flow.enabled):
        return
    intervals = intervals.select(intervals["flow_s"] > 0)
    days, quarters = np.divmod(
        (local_times(intervals.starts, setup.site.zone) - _MORNING) // INTERVAL, QUARTERS
    )
    flow = ratio(3600 * intervals["volume_m3"], intervals["flow_s"])
    rows = np.column_stack([intervals.starts, flow, *(intervals[name] for name in PRESSURES)])
    for day, quarter, row in zip(days.tolist(), quarters.tolist(), rows.tolist(), strict=True):
        now = int(row[0]) + INTERVAL
        if day != state.day:
            _end_day(state, latches, setup, now)
        state.day, state.quarters[quarter] = day, tuple(row)
        if quarter == QUARTERS - 1:
            _end_day(state, latches, setup, now)


def _supplies_a_district(setup: StationSetup) -> bool:
    """The night flow of a station that fills a tank says nothing of leaks."""
    logged = any(channel.signal in ("zone_pressure", "critical_pressure") for channel in setup.fitted)
    return logged or setup.site.stations[setup.name].zone != Zone()


def _end_day(state: NightState, latches: Latches, setup: StationSetup, now: Millis) -> None:
    hours: dict[int, list[tuple[float, ...]]] = {}
    for quarter, row in state.quarters.items():
        hours.setdefault(quarter // 4, []).append(row)
    state.quarters = {}
    if len(hours) < _LEAST_HOURS or not hours.keys() >= _QUIETEST_HOURS:
        return
    flows = {hour: fmean(row[1] for row in rows) for hour, rows in hours.items()}
    hour = min((hour for hour in _NIGHT_HOURS if hour in flows), key=flows.__getitem__)
    pressures = tuple(map(fmean, list(zip(*hours[hour], strict=True))[2:]))
    if flows[hour] > 0:
        night = Night(int(hours[hour][0][0]), flows[hour], fmean(flows.values()) - flows[hour], pressures)
        _judge(state, latches, setup, night, now)


def _judge(state: NightState, latches: Latches, setup: StationSetup, night: Night, now: Millis) -> None:
    settings, zone = setup.site.rules(setup.asset).night_flow, setup.site.stations[setup.name].zone
    standing = latches.standing(RULE)
    if not standing:
        state.usual = [one for one in state.usual if night.time - one.time < _FORGOTTEN_AFTER]
    if len(state.usual) < _LEAST_NIGHTS:
        state.usual, state.raised = [*state.usual, night], []
        return

    like = [_as_on(night, one, zone) for one in state.usual]
    usual = median(like)
    scatter = median(abs(flow - usual) for flow in like) / 0.6745
    # In a hot week the gardens drink by day and by night.
    busier = max(0, float(np.nan_to_num(ratio(night.swing, median(one.swing for one in state.usual)))) - 1)
    rise = night.flow - usual - busier * _night_use(usual, zone)
    limit = max(settings.by / 100 * usual, _SIGMAS * scatter)

    if standing:
        state.raised.append(night)
        state.quiet_nights = state.quiet_nights + 1 if rise < limit / 2 else 0
        if state.quiet_nights >= settings.nights:
            latches.close(RULE, now)
            state.raised = []
        elif len(state.raised) >= _ACCEPTED_AFTER:
            latches.close(RULE, now, ended_by="new_night_flow")
            state.usual, state.raised = state.raised, []
    elif rise > limit:
        state.raised.append(night)
        if len(state.raised) >= settings.nights:
            flow, state.quiet_nights = median(one.flow for one in state.raised), 0
            params = {"flow": flow, "usual": usual, "per_day": 24 * (flow - usual)}
            params = {name: round(value, 3) for name, value in params.items()}
            latches.open(RULE, settings, Span(state.raised[0].time, now), RULE, params)
    else:
        state.usual, state.raised = [*state.usual, *state.raised, night][-_USUAL_NIGHTS:], []


def _as_on(tonight: Night, earlier: Night, zone: Zone) -> float:
    """The most that an earlier night's flow could have been at tonight's pressure."""
    pairs = zip(tonight.pressures, earlier.pressures, strict=True)
    change = next((now / then for now, then in pairs if now > 0 and then > 0), 1)
    if change > 1:
        return earlier.flow * math.pow(change, zone.n1.high)
    use = _night_use(earlier.flow, zone)
    return use + (earlier.flow - use) * math.pow(change, zone.n1.low)


def _night_use(flow: float, zone: Zone) -> float:
    """Where it is not stated, all of the flow may be use."""
    return flow if zone.night_use is None else min(zone.night_use, flow)
