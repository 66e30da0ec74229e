"""How heavily alarms weigh on the operators: their rate, floods, chatter and standing alarms (ISA-18.2)."""

from collections import defaultdict
from datetime import datetime

import numpy as np
from pydantic import BaseModel

from ..model.assets import Asset
from ..model.readings import Times
from ..model.times import ALL_TIME, DAY, MINUTE, Millis, Span, joined, to_datetime, to_millis
from .alarms import AlarmView, list_alarms
from .records import stored_extent
from .workspace import Workspace

_WINDOW = 10 * MINUTE
_FLOOD = 10
_CHATTER = 3


class Flood(BaseModel):
    """More than ten alarms within ten minutes."""

    start: datetime
    end: datetime
    alarms: int


class Repeated(BaseModel):
    asset: str
    rule: str
    count: int


class AlarmLoad(BaseModel):
    start: datetime
    end: datetime
    raised: int
    per_day: float
    per_ten_minutes: float
    most_in_ten_minutes: int
    share_in_flood: float
    floods: list[Flood]
    chattering: list[Repeated]
    """Raised three times or more within ten minutes."""
    standing: list[AlarmView]
    """Open for over a day at the end of the range, and neither shelved nor out of service."""
    most_frequent: list[Repeated]


def alarm_load(workspace: Workspace, within: Asset | None = None, asked: Span = ALL_TIME) -> AlarmLoad:
    """An open end of the span stands for the first or the last time with a reading or an alarm."""
    alarms = [one for one in list_alarms(workspace, within, asked) if one.state != "out_of_service"]
    raised = [one for one in alarms if asked.holds(to_millis(one.raised_at))]
    times = np.array([to_millis(one.raised_at) for one in raised], np.int64)
    stored = stored_extent(workspace, within) if set(asked) & set(ALL_TIME) else None
    known = [*(stored or ()), *times.tolist()] or [workspace.clock()]
    span = asked.closed_by(Span(min(known), max(known)))
    length = max(span.end - span.start, _WINDOW)

    by_kind: dict[tuple[str, str, str], list[Millis]] = defaultdict(list)
    for one in raised:
        by_kind[one.asset, one.rule, one.subject].append(to_millis(one.raised_at))
    kinds = sorted(by_kind, key=lambda kind: -len(by_kind[kind]))
    counted = {kind: Repeated(asset=kind[0], rule=kind[1], count=len(by_kind[kind])) for kind in kinds}
    floods = _floods(times)
    return AlarmLoad(
        start=to_datetime(span.start),
        end=to_datetime(span.end),
        raised=len(raised),
        per_day=len(raised) * DAY / length,
        per_ten_minutes=len(raised) * _WINDOW / length,
        most_in_ten_minutes=int(_in_window_from_each(times).max(initial=0)),
        share_in_flood=min(1, sum(flood.end - flood.start for flood in floods) / length),
        floods=[
            Flood(
                start=to_datetime(start),
                end=to_datetime(end),
                alarms=int(np.sum((times >= start) & (times < end))),
            )
            for start, end in floods
        ],
        chattering=[
            counted[kind] for kind in kinds if _in_window_from_each(np.array(by_kind[kind])).max() >= _CHATTER
        ],
        standing=[
            one
            for one in alarms
            if to_millis(one.raised_at) < span.end - DAY
            and (one.cleared_at is None or to_millis(one.cleared_at) > span.end)
            and one.state != "shelved"
        ],
        most_frequent=list(counted.values())[:10],
    )


def _in_window_from_each(times: Times) -> Times:
    return np.searchsorted(times, times + _WINDOW) - np.arange(len(times))


def _floods(times: Times) -> list[Span]:
    return joined(
        Span(start, start + _WINDOW) for start in times[_in_window_from_each(times) > _FLOOD].tolist()
    )
