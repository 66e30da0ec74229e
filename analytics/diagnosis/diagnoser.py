"""The one alarm that says what has changed in a pump: raised, relabelled as evidence grows, and cleared."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.alarms import Cause
from ...model.site.fields import in_effect
from ...model.times import DAY, HOUR, Millis, Span
from ..curves import PumpCurve
from ..hydraulics import pipe_loss
from ..slow_latch import Latches
from ..station import StationSetup
from ..unknowns import known_median
from .baseline import Aspect, Baseline, Normal
from .departure import WINDOWS, Judged, Onsets, departures
from .evidence import evidence
from .hours import Hour, stacked
from .hypotheses import CLOSE, Explanation, explain
from .memory import Case, WatchState
from .symptoms import BEYOND_A_MOTOR

RULE = "diagnosis"

# All in running hours.
_FITTED = 48
_SETTLED_AFTER = 24
_CLEARED_AFTER = 12
_REVIEWS = ((72, 4), (360, 24), (math.inf, 72))  # up to what age, and how often
_SHORT, _MIDDLE, _LONG = WINDOWS

_FITTED_DAYS = 4
# The misfit past which a fault explains only a part of the readings.
_PARTIAL = 4
_LIKE_AN_INLET = ("outlet_gauge", "fouling", "erosion")
_IN_METRES = ("outlet_gauge", "inlet_gauge", "system", "inlet", "unseen_inlet")


class Diagnoser:
    def __init__(
        self, setup: StationSetup, state: WatchState, latches: Latches, curve: PumpCurve | None
    ) -> None:
        self._setup, self._state, self._latches, self._curve = setup, state, latches, curve
        self._settings = setup.site.rules(latches.asset).diagnosis

    def take(self, judged: Judged) -> None:
        state, now = self._state, judged.hour.end
        baseline, standing = state.baseline, self._latches.standing(RULE)
        if not self._settings.enabled or self._name_a_symptom(now):
            return
        if standing and standing.code in ("frozen", "incredible"):
            state.case.quiet_hours += 1
            if state.case.quiet_hours >= _SHORT:
                self._close(now)
        elif not (baseline and judged.residuals):
            return
        elif standing:
            self._follow(baseline, Span(standing.began_at, now))
        elif (began := self._changed(baseline)) and now - began >= self._settings.delay:
            state.case = Case(hours=sum(one.hour.start >= began for one in state.recent[-_MIDDLE:]))
            self._explain(baseline, Span(began, now))

    def _name_a_symptom(self, now: Millis) -> bool:
        state, baseline, standing = self._state, self._state.baseline, self._latches.standing(RULE)
        if baseline and (frozen := state.repeats.frozen(baseline)):
            params = {"signals": frozen, "value": state.repeats.values[frozen[0]]}
            self._conclude(Span(state.repeats.since[frozen[0]], now), "frozen", "instrument", [], params)
            return True
        if len(state.incredible) < _SHORT:
            return False
        if baseline and ((standing and standing.code != "incredible") or self._changed(baseline)):
            return False  # the baseline can tell which meter it is
        params = {"efficiency": round(state.incredible[-1][1], 3)}
        self._conclude(Span(state.incredible[0][0], now), "incredible", "instrument", [], params)
        return True

    def _changed(self, baseline: Baseline) -> Millis | None:
        """When a change began, if there is one."""
        state = self._state
        if not state.recent:
            return None
        scores: Mapping[Any, float] = departures(baseline, state.recent)
        if self._latches.standing("recurring_loss") and scores.get("head", 0) < -0.5:
            # While such a pump sags, it has changed only in what shows straight after a stop as well.
            starts = [one for one in state.recent if one.hour.after_stop][-3:]
            fresh = departures(baseline, starts, windows=[3]) if starts else {}
            scores = {key: score for key, score in scores.items() if fresh.get(key, 0) * np.sign(score) > 1}
        worst, score = max(scores.items(), key=lambda item: abs(item[1]), default=("head", 0))
        return state.onsets.began(worst, score) if abs(score) > 1 else None

    def _follow(self, baseline: Baseline, span: Span) -> None:
        case = self._state.case

        def quiet_over(*windows: int) -> bool:
            scores = departures(baseline, self._state.recent, windows, stale=True)
            return all(abs(score) < 0.5 for score in scores.values())

        case.quiet_hours = case.quiet_hours + 1 if quiet_over(_SHORT, _MIDDLE) else 0
        case.hours += 1
        age = 0 if case.challenger else case.hours
        look_again_every = next(every for until, every in _REVIEWS if age <= until)
        if case.quiet_hours >= (_CLEARED_AFTER if quiet_over(_LONG) else _LONG):
            self._close(span.end)
        elif case.hours % look_again_every == 0 and self._still_clear(baseline):
            self._explain(baseline, span)  # and otherwise it stays as it was when it was clear

    def _still_clear(self, baseline: Baseline) -> bool:
        return self._departure(baseline, *baseline.fits) > 1 and not self._recovering(baseline)

    def _recovering(self, baseline: Baseline) -> bool:
        """Whether most of the change is gone in the latest hour. No fault fits both sides of a repair."""
        recent = self._state.recent
        if not (scores := departures(baseline, recent, [_MIDDLE])):
            return False
        aspect = max(scores, key=lambda aspect: abs(scores[aspect]))
        residuals = [one.residuals[aspect] for one in recent if aspect in one.residuals][-_MIDDLE:]
        return abs(residuals[-1]) < abs(float(np.median(residuals))) / 3

    def _departure(self, baseline: Baseline, *aspects: Aspect) -> float:
        """The largest over its limit, of those that are still well off in the latest hours."""
        recent = self._state.recent
        ever, lately = (
            departures(baseline, recent, windows, stale=True) for windows in (WINDOWS, WINDOWS[:2])
        )
        return max((abs(ever[one]) for one in aspects if abs(lately.get(one, 0)) > 0.7), default=0)

    def _explain(self, baseline: Baseline, span: Span) -> None:
        case, site = self._state.case, self._setup.site
        head = in_effect(self._setup.pump(self._latches.asset).head, site.zone, span.end - HOUR)
        in_pipes = float(pipe_loss(baseline.flow * baseline.speed, head.pipes if head else ()))
        normal = Normal(replace(baseline, pipe_loss=in_pipes), self._curve)
        recent = [one.hour for one in self._state.recent]
        hours = recent[-min(_FITTED, max(2, case.hours - 2)) :]  # the first may straddle the change itself
        # Over weeks, a fault's size takes more turns than the fit allows.
        hours = hours[-max(_MIDDLE, sum(hour.end > span.end - _FITTED_DAYS * DAY for hour in hours)) :]
        outside = self._departure(baseline, "system", "inlet")
        off_its_curves = self._departure(baseline, "head", "power") > max(1, outside / 2)
        ranked = explain(normal, hours, off_its_curves)
        best = self._unless_barely_better(ranked)
        if self._impossible(normal, hours) and (best.cause != "instrument" or best.misfit > _PARTIAL):
            best, ranked = Explanation("some_meter", "instrument", cost=0, size=0, misfit=0), []
        close = [one for one in ranked if one.cause != best.cause and one.cost - best.cost < CLOSE]
        rivals: dict[Cause, str] = {one.cause: one.name for one in reversed(close)}
        if best.name in _LIKE_AN_INLET and any(one.name == "unseen_inlet" for one in ranked):
            rivals["system"] = "unseen_inlet"
        if best.name == "drag":  # nothing that is measured here tells the two apart
            rivals["instrument"] = "power_meter"
        gravity = self._setup.pump(self._latches.asset).specific_gravity
        params = evidence(normal, hours, self._state.hours_a_day, best.cause, gravity) | {
            "size": round(best.size * (baseline.head if best.name in _IN_METRES else 1), 3),
            "rivals": sorted(rivals.values()),
            "provisional": case.hours < _SETTLED_AFTER or bool(case.challenger),
            "partial": best.misfit > _PARTIAL,
        }
        if tariff := in_effect(site.tariff(self._setup.name), site.zone, span.end - HOUR):
            params["currency"] = tariff.currency
        self._conclude(span, best.name, best.cause, sorted(rivals), params)

    def _impossible(self, normal: Normal, hours: list[Hour]) -> bool:
        """Such as after a slip of units, which is beyond the size of every fault that is fitted."""
        if self._state.incredible:
            return True
        if "power" not in normal.baseline.fits:
            return False
        drawn = 1 + known_median(normal.residuals("power", stacked(hours[-_SHORT:])))
        return drawn > BEYOND_A_MOTOR or drawn < 1 / BEYOND_A_MOTOR

    def _unless_barely_better(self, ranked: list[Explanation]) -> Explanation:
        """A cause that is only a little likelier than the standing one must be so twice in a row."""
        best, standing, case = ranked[0], self._latches.standing(RULE), self._state.case
        held = next((one for one in ranked if standing and one.name == standing.code), best)
        waits = (
            held.cause != best.cause and held.cost - best.cost < 2 * CLOSE and case.challenger != best.name
        )
        case.challenger = best.name if waits else ""
        return held if waits else best

    def _conclude(
        self, span: Span, code: str, cause: Cause, alternatives: list[Cause], params: dict[str, Any]
    ) -> None:
        finding = self._latches.standing(RULE) or self._latches.open(RULE, self._settings, span, code, params)
        finding.code, finding.cause, finding.alternatives, finding.params = code, cause, alternatives, params
        self._state.case.quiet_hours = 0

    def _close(self, time: Millis) -> None:
        self._latches.close(RULE, time)
        state = self._state
        state.recent, state.onsets, state.case = [], Onsets(), Case()
