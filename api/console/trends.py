"""Trends over any range from a minute to years, with the alarms and the work of that time marked."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from fastapi import Query

from ...model.alarms import AlarmFilter
from ...model.assets import Asset
from ...model.language import tr, trn
from ...model.times import (
    ALL_TIME,
    DAY,
    HOUR,
    INTERVAL,
    MINUTE,
    SECOND,
    YEAR,
    Millis,
    Span,
    describe_duration,
    parse_duration,
    to_datetime,
    to_millis,
)
from ...service.alarms import search_alarms
from ...service.decisions import list_decisions
from ...service.formats import UNKNOWN, local, number
from ...service.labels import decision_name, rule_name, signal_kind, signal_name, signal_unit
from ...service.records import stored_extent
from ...service.series import Trend, step_for, trends
from ..charts import Chart, Mark, Shade, Trace, chart, number_axis, scaled, time_axis
from .links import ranged
from .visits import Visit

Last = Annotated[str, Query(max_length=30)]

SHORTEST, LONGEST = MINUTE, 30 * 366 * DAY
_POINTS = 750
_MOST_MARKS = 60
# Past this, intervals answer in place of the readings themselves.
_LONGEST_RAW = 12 * HOUR
# In the signal's unit, so that noise does not fill the picture.
_LEAST_SPANS = {"efficiency": 0.2, "power_factor": 0.2, "head": 8}


@dataclass
class Window:
    """A range of time on a page. Unless its ends were given, it follows the latest readings."""

    visit: Visit
    asset: Asset
    asked: Span
    length: Millis

    @staticmethod
    def of(visit: Visit, asset: Asset, asked: Span, last: str) -> "Window":
        return Window(visit, asset, asked, min(max(parse_duration(last), SHORTEST), LONGEST))

    @property
    def follows(self) -> bool:
        return self.asked.end == ALL_TIME.end

    @cached_property
    def span(self) -> Span:
        end = self.asked.end
        if self.follows:
            stored = stored_extent(self.visit.workspace, self.asset)
            end = min(stored.end, self.visit.now + 1) if stored else self.visit.now
        start = self.asked.start if self.asked.start > ALL_TIME.start else end - self.length
        start = min(max(start, end - LONGEST), end - SHORTEST)
        return Span(start, end)

    @property
    def step(self) -> Millis:
        length = self.span.end - self.span.start
        return max(step_for(length, _POINTS), INTERVAL if length > _LONGEST_RAW else 0)

    @property
    def every(self) -> int:
        """Seconds until it is worth drawing again."""
        return min(max(2, self.step // SECOND), 60) if self.follows else 600

    @property
    def presets(self) -> list[tuple[str, str, bool]]:
        """Each with its address, and whether it is the one that is shown."""
        lengths = [
            (trn("{count} min", "{count} min", 10), 10 * MINUTE),
            (trn("{count} hour", "{count} hours", 6), 6 * HOUR),
            *((trn("{count} day", "{count} days", count), count * DAY) for count in (1, 7, 30)),
            *((trn("{count} year", "{count} years", count), count * YEAR) for count in (1, 5)),
        ]
        unset = dict.fromkeys(("from", "to"))
        return [
            (
                name,
                self.visit.here(**unset, last=f"{length // MINUTE}min"),
                self.asked == ALL_TIME and length == self.length,
            )
            for name, length in lengths
        ]

    def moved(self, shift: float = 0, zoom: float = 1) -> str:
        """The address of a range that is `shift` lengths later, and `zoom` times as long."""
        length = self.span.end - self.span.start
        middle = self.span.start + length * (0.5 + shift)
        half = min(max(length * zoom, SHORTEST), LONGEST) / 2
        end = min(round(middle + half), max(self.visit.now, self.span.end))
        span = Span(max(end - round(2 * half), ALL_TIME.start + 1), max(end, ALL_TIME.start + SHORTEST))
        return self.visit.here(**ranged(span, self.visit.site.zone), last=None)

    @property
    def described(self) -> str:
        start, end = (
            local(to_datetime(edge), self.visit.site.zone, self.step < MINUTE) for edge in self.span
        )
        return tr(
            "{start} to {end}, in means of {step}.", start=start, end=end, step=describe_duration(self.step)
        )

    def charts(self, names: Sequence[str], shades: Sequence[Shade] = ()) -> list[Chart]:
        """Of those that have any value in the range."""
        span, step, zone = self.span, self.step, self.visit.site.zone
        whole = span.whole_intervals() if step >= INTERVAL else span
        found = trends(self.visit.workspace, self.asset, list(names), whole, step)
        times = found.middles(span)
        stamps = [local(start, zone, seconds=step < MINUTE) for start in found.times]
        across, charts = time_axis(*span, zone), []
        for name, trend in found.series.items():
            if all(value is None for value in trend.values):
                continue
            unit, scale = self._shown(name)
            values = scaled(trend.values, scale)
            least = _LEAST_SPANS.get(name, 0) * scale
            readout = [
                (time, f"{stamp} · {_read(value, unit)}")
                for time, stamp, value in zip(times, stamps, values, strict=True)
            ]
            charts.append(
                chart(
                    signal_name(name),
                    across,
                    number_axis(
                        unit, [*values, 0] if name in ("flow", "power") else values, least or 4 * scale
                    ),
                    _traces(times, values, trend),
                    shades=shades,
                    marks=self.marks,
                    readout=readout,
                )
            )
        return charts

    @cached_property
    def marks(self) -> list[Mark]:
        workspace, zone = self.visit.workspace, self.visit.site.zone
        alarms, _ = search_alarms(workspace, AlarmFilter(self.asset, self.span), slice(0, _MOST_MARKS))
        marks = [
            Mark(
                to_millis(one.raised_at),
                f"{local(one.raised_at, zone)} {rule_name(one.rule)}",
                "alarm",
                f"/alarms/{one.id}",
            )
            for one in alarms
        ]
        for one in list_decisions(workspace, self.asset):
            if (
                not one.undone_at
                and one.kind != "scheme"
                and (time := one.end if "baseline" in one.kind else one.start)
            ):
                marks.append(
                    Mark(
                        to_millis(time), f"{local(time, zone)} {decision_name(one.kind)}. {one.note}", "work"
                    )
                )
        return marks

    def _shown(self, name: str) -> tuple[str, float]:
        if name == "efficiency":
            return "%", 100
        kind = signal_kind(name)
        return signal_unit(name), self.visit.reader.unit(kind).scale if kind else 1


def _read(value: float | None, unit: str) -> str:
    return UNKNOWN if value is None else f"{number(value)} {unit}"


def _traces(times: list[Millis], values: list[float | None], trend: Trend) -> list[Trace]:
    guessed = set(trend.estimated)
    measured = [None if at in guessed else value for at, value in enumerate(values)]
    estimates = [value if at in guessed else None for at, value in enumerate(values)]
    return [Trace("", times, measured), Trace(tr("Estimated"), times, estimates, "estimate")]
