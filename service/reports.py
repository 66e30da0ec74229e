"""What a pump, a station or the whole site did over a range."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Literal, TypeAlias

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from ..analytics.figures import CurveDeviation, Figures, curve_deviation, figures
from ..analytics.periods import Rates, rates_at
from ..model.assets import Asset
from ..model.errors import InputError
from ..model.intervals import Intervals
from ..model.language import tr
from ..model.signals import UNITS
from ..model.times import ALL_TIME, Span, to_datetime, to_millis
from .records import StationRecord, station_record
from .workspace import Workspace

Grouping: TypeAlias = Literal["day", "week", "month"]

MAX_GROUPS = 5000


class SignalSummary(BaseModel):
    """Of the readings as stored."""

    count: int
    min: float
    max: float
    first: datetime
    last: datetime
    unit: str


class Ranged(BaseModel):
    model_config = ConfigDict(serialize_by_alias=True)

    start: datetime | None = Field(serialization_alias="from")
    end: datetime | None = Field(serialization_alias="to")


class Group(Figures, Ranged):
    label: str
    """The day, the week's Monday or the month, in the site's zone."""


class Report(Figures, Ranged):
    asset: str | None
    """Null for the whole site."""
    curve_deviation: CurveDeviation | None = None
    signals: dict[str, SignalSummary] = {}
    breakdown: list[Group] = []
    parts: list["Report"] = []
    """A station's pumps, or the site's stations."""


class _Use:
    """Intervals with their tariff, of one asset or of several stations."""

    def __init__(self, parts: list[tuple[Intervals, Rates]]) -> None:
        self._stations = max(1, len(parts))
        self._intervals = Intervals.joined([intervals for intervals, _ in parts])
        self._rates = Rates._make(map(np.concatenate, zip(*(rates for _, rates in parts), strict=True)))

    def figures(self, span: Span) -> dict[str, object]:
        starts = self._intervals.starts
        inside = np.flatnonzero((starts >= span.whole_intervals().start) & (starts < span.end))
        rates = self._rates.select(inside)
        return dict(
            figures(self._intervals.select(inside), rates, max(span.end - span.start, 1), self._stations)
        )


def report(
    workspace: Workspace, asset: Asset | None, span: Span = ALL_TIME, by: Grouping | None = None
) -> Report:
    """An open end of the span stands for the first or the last stored time."""
    if asset:
        with station_record(workspace, asset.station) as record:
            return _asset_report(record, asset, span, by)[0]
    stations, uses = [], []
    for name in workspace.site.stations:
        with station_record(workspace, name) as record:
            station, use = _asset_report(record, Asset(name), span, by)
        stations.append(station)
        uses.append(use)
    spans = [Span(to_millis(one.start), to_millis(one.end)) for one in stations if one.start and one.end]
    extent = Span(min(one.start for one in spans), max(one.end for one in spans)) if spans else None
    return _report(None, _Use(uses), span, extent, by, workspace.site.zone).model_copy(
        update={"parts": stations}
    )


def _asset_report(
    record: StationRecord, asset: Asset, span: Span, by: Grouping | None
) -> tuple[Report, tuple[Intervals, Rates]]:
    site = record.setup.site
    intervals = record.intervals(asset, span)
    use = intervals, rates_at(intervals.starts, site.tariff(asset.station), site.zone)
    result = _report(str(asset), _Use([use]), span, record.extent(asset), by, site.zone)
    for channel in record.channels(asset):
        if summary := record.readings.summary(channel, span):
            result.signals[channel.signal] = SignalSummary(
                count=summary.count,
                min=summary.low,
                max=summary.high,
                first=to_datetime(summary.first),
                last=to_datetime(summary.last),
                unit=UNITS[channel.signal],
            )
    if asset.pump:
        result.curve_deviation = curve_deviation(record.setup, asset, intervals)
    else:
        result.parts = [_asset_report(record, pump, span, by)[0] for pump in record.setup.pumps]
    return result, use


def _report(
    asset: str | None, use: _Use, asked: Span, extent: Span | None, by: Grouping | None, zone: tzinfo
) -> Report:
    start, end = (None if edge in ALL_TIME else edge for edge in asked.closed_by(extent or ALL_TIME))
    span = Span(start, end) if start and end else Span(0, 0)
    breakdown = [
        {"label": label, "start": to_datetime(part.start), "end": to_datetime(part.end), **use.figures(part)}
        for label, part in (_groups(span, by, zone) if by else ())
    ]
    ends = {"start": to_datetime(start) if start else None, "end": to_datetime(end) if end else None}
    return Report.model_validate({"asset": asset, "breakdown": breakdown, **ends, **use.figures(span)})


def _groups(span: Span, by: Grouping, zone: tzinfo) -> Iterator[tuple[str, Span]]:
    def midnight(day: date) -> int:
        return to_millis(datetime.combine(day, time(), zone))

    day = to_datetime(span.start).astimezone(zone).date()
    day = {"day": day, "week": day - timedelta(days=day.weekday()), "month": day.replace(day=1)}[by]
    for _ in range(MAX_GROUPS + 1):
        if span.start == span.end or midnight(day) >= span.end:
            return
        following = day + timedelta(days={"day": 1, "week": 7, "month": 31}[by])
        following = following.replace(day=1) if by == "month" else following
        yield (
            f"{day:%Y-%m}" if by == "month" else day.isoformat(),
            Span(midnight(day), midnight(following)).cut_to(span),
        )
        day = following
    raise InputError(
        tr(
            "That range has more than {most:,} {groups}. Shorten it, or group it by a longer period.",
            most=MAX_GROUPS,
            groups={"day": tr("days"), "week": tr("weeks"), "month": tr("months")}[by],
        )
    )
