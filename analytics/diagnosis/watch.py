"""One pump, hour by hour: learn its baseline, and hold each new hour against it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...model.times import DAY, Millis, Span
from ..slow_latch import Latches
from ..station import StationSetup
from . import plain_rules
from .baseline import Baseline, Normal, Origin
from .departure import FLOORS, WINDOWS, Judged, Onsets, departures, judge
from .diagnoser import Diagnoser
from .hours import Hour
from .learning import FIRM_HOURS, PROVISIONAL_HOURS, learn, usable
from .memory import REMEMBERED_HOURS, Retired, WatchState
from .plain_rules import Opinion
from .symptoms import BEYOND_A_MOTOR, BEYOND_BELIEF

# In running hours.
_PROBATION = 6  # before an hour joins the baseline, so that the start of a fault does not
_REFIT_EVERY = 6

# A stop that cures an older diagnosis was a repair, and the diagnosis was right.
_RETRACTABLE = 2 * DAY


class Restart(NamedTuple):
    """The old baseline ends: the pump was overhauled or replaced, its sensors changed, or a person chose."""

    at: Millis
    reason: str
    origin: Origin = "learned"
    hours: Sequence[Hour] = ()
    """What to make the new baseline from, unless it is to be learned."""


class Watch:
    def __init__(self, setup: StationSetup, state: WatchState, latches: Latches) -> None:
        self._setup, self._state, self._latches = setup, state, latches
        self._rules = setup.site.rules(latches.asset)

    def restart(self, restart: Restart) -> None:
        state = self._state
        if state.baseline:
            state.retired.append(Retired(state.baseline, restart.at, restart.reason))
        vars(state).update(vars(WatchState(retired=state.retired)))
        for rule in ("diagnosis", "recurring_loss", "efficiency_drop"):
            self._latches.close(rule, restart.at, ended_by=restart.reason)
        if hours := [hour for hour in restart.hours if usable(hour)]:
            curve = self._setup.curve_at(self._latches.asset, restart.at)
            state.baseline = learn(hours, curve, restart.origin)

    def take(self, hours: list[Hour]) -> None:
        """Hours with no restart among them."""
        if not hours:
            return
        setup, state, asset, start = self._setup, self._state, self._latches.asset, hours[0].start
        self._curve = setup.curve_at(asset, start)
        self._diagnoser = Diagnoser(setup, state, self._latches, self._curve)
        gravity = setup.pump(asset).specific_gravity
        opinions = plain_rules.opinions(hours, self._curve, setup.whole_head(asset, start), gravity)
        judged_by, judged = None, [Judged(hour, {}, {}) for hour in hours]
        for at, opinion in enumerate(opinions):
            if state.baseline and state.baseline is not judged_by:
                judged_by = state.baseline
                judged[at:] = judge(Normal(state.baseline, self._curve), hours[at:])
            self._take(judged[at], opinion)

    def _take(self, judged: Judged, opinion: Opinion) -> None:
        state, hour = self._state, judged.hour
        state.latest, state.running = judged, [*state.running[1 - REMEMBERED_HOURS :], hour.start]
        state.repeats.take(hour)
        if opinion.efficiency > BEYOND_BELIEF:
            del state.incredible[1 : -WINDOWS[0]]
            state.incredible.append((hour.start, opinion.efficiency))
        elif not math.isnan(opinion.efficiency):
            state.incredible = []

        suspect = bool(state.incredible)
        if state.baseline and judged.residuals:
            state.recent = [*state.recent[1 - REMEMBERED_HOURS :], judged]
            state.onsets.take(state.baseline, judged)
            suspect |= any(abs(score) > 1 for score in departures(state.baseline, [judged], [1]).values())
            self._look_for_sag(state.baseline, judged, hour.end)
        self._diagnoser.take(judged)

        diagnosis = self._latches.standing("diagnosis")
        explained = plain_rules.explained_by(diagnosis) if diagnosis else ()
        for rule in explained:
            self._latches.close(rule, hour.end, ended_by="diagnosis")
        if diagnosis or not (self._rules.diagnosis.enabled and suspect):  # else a diagnosis may be due
            plain_rules.apply(self._latches, self._rules, judged, opinion, state.baseline, explained)
        self._learn(hour, trusted=not (diagnosis or suspect))

    def _learn(self, hour: Hour, trusted: bool) -> None:
        state = self._state
        if state.baseline and state.baseline.firm:
            return
        if self._latches.standing("diagnosis"):
            state.on_probation = []
        rated = self._setup.pump(self._latches.asset).motor.power
        if not (trusted and usable(hour)) or (rated and hour.power > BEYOND_A_MOTOR * rated):
            return
        state.on_probation.append(hour)
        while len(state.on_probation) > (_PROBATION if state.baseline else 0):
            state.lessons.append(state.on_probation.pop(0))
        due = state.baseline.hours + _REFIT_EVERY if state.baseline else PROVISIONAL_HOURS
        if len(state.lessons) < min(due, FIRM_HOURS):
            return
        state.baseline = learn(state.lessons, self._curve, "learned")
        judged = judge(
            Normal(state.baseline, self._curve), [one.hour for one in state.recent] or state.lessons
        )
        for one in () if state.recent else judged:
            self._look_for_sag(state.baseline, one, hour.end)
        state.recent = [one for one in judged if one.residuals]
        if state.baseline.firm:
            state.lessons, state.on_probation = [], []

    def _look_for_sag(self, baseline: Baseline, judged: Judged, now: Millis) -> None:
        if "head" not in judged.residuals:
            return
        state, latches = self._state, self._latches
        recovered = state.sags.take(judged.hour, judged.residuals["head"], baseline.fits["head"].jitter)
        diagnosis = latches.standing("diagnosis")
        on_its_curves = all(abs(judged.residuals.get(name, 0)) < FLOORS[name] for name in ("head", "power"))
        young = diagnosis and diagnosis.cause != "system" and now - diagnosis.raised_at < _RETRACTABLE
        if disproved := recovered and young and on_its_curves:
            latches.retract("diagnosis")
            state.recent, state.onsets = [judged], Onsets()
            state.onsets.take(baseline, judged)
        elif recovered and diagnosis:  # under a fault, the shortfall moves with the duty point
            state.sags.recoveries.pop()
            return
        recoveries = state.sags.recoveries
        if not recoveries:
            latches.close("recurring_loss", now)
        elif recovered and self._rules.recurring_loss.enabled:
            params = {"runs": len(recoveries), "sag": round(max(sag for _, sag in recoveries), 3)}
            if notice := latches.standing("recurring_loss"):
                notice.params = params
            elif disproved or len(recoveries) >= 2:
                noticed = Span(recoveries[0][0], now)
                latches.open("recurring_loss", self._rules.recurring_loss, noticed, "recurring_loss", params)
