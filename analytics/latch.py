"""Delay and hysteresis: from a condition over time to alarms that are raised and cleared."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.alarms import Finding
from ..model.assets import Asset
from ..model.readings import Flags, Floats, Times
from ..model.site.rules import Rule
from ..model.times import MINUTE, Millis, Span
from .timeline import Timeline


@dataclass(frozen=True, kw_only=True)
class Condition:
    """One rule's view of a timeline. Where it is neither bad nor good, an alarm stays as it is."""

    asset: Asset
    rule: str
    subject: str = ""
    settings: Rule
    bad: Flags
    good: Flags
    fresh: Flags
    """Where a new reading begins. Only that raises or clears: one wrong reading, held, outlasts no delay."""
    certain: Flags | None = None
    """Where no delay could make it right again."""
    clear_delay: Millis = MINUTE
    code: str
    params: Callable[[int], dict[str, Any]]
    """The alarm's parameters, were it raised in this segment."""


def follow(timeline: Timeline, condition: Condition, span: Span, standing: Finding | None) -> list[Finding]:
    """The alarms raised in the span. `standing` was open at its start, and is cleared in place if it ends."""
    if not (standing or condition.bad.any() or (condition.certain is not None and condition.certain.any())):
        return []
    part = timeline.within(span)
    bad_since, good_since = _since(timeline, condition.bad), _since(timeline, condition.good)
    trips = condition.bad & condition.fresh & (timeline.starts - bad_since >= condition.settings.delay)
    if condition.certain is not None:
        trips |= condition.certain
    resets = condition.good & condition.fresh & (timeline.starts - good_since >= condition.clear_delay)

    events = np.flatnonzero((trips | resets)[part]) + part.start
    raised = []
    for index in events[np.diff(trips[events], prepend=standing is not None)].tolist():
        time = int(timeline.starts[index])
        if standing:
            standing.cleared_at, standing = time, None
            continue
        standing = Finding(
            asset=condition.asset,
            rule=condition.rule,
            subject=condition.subject,
            priority=condition.settings.priority,
            began_at=min(int(bad_since[index]), time),
            raised_at=time,
            code=condition.code,
            params=condition.params(index),
        )
        raised.append(standing)
    return raised


def verdict_at(timeline: Timeline, condition: Condition) -> Millis | None:
    """When the delay ends that began with the condition's latest change, be it to bad or back to good."""
    if not condition.bad.any():
        return None
    last = np.flatnonzero((condition.bad | condition.good) & condition.fresh)[-1:]
    if not len(last):
        return None
    if condition.bad[last[0]]:
        return int(_since(timeline, condition.bad)[last[0]]) + condition.settings.delay
    return int(_since(timeline, condition.good)[last[0]]) + condition.clear_delay


def rounded(values: Floats, at: int) -> float:
    """A parameter. Sums differ in their last digits with where they began, which must not pass for news."""
    return round(float(values[at]), 3)


def _since(timeline: Timeline, holds: Flags) -> Times:
    """When the present unbroken run began."""
    return np.maximum.accumulate(np.where(holds, timeline.starts[0], timeline.ends))
