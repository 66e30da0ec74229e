"""What an import understood, and what looks wrong in it."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path
from typing import Literal

import numpy as np
from pydantic import BaseModel

from ...analytics.holding import hold
from ...analytics.operation import operate
from ...analytics.station import StationSetup
from ...analytics.timeline import Timeline, staircases
from ...analytics.usual import usual_level
from ...collector.files import Column, HistoryFile, UseColumns
from ...collector.files.controls import DATE_ORDER, TIMEZONE
from ...model.assets import Asset, Channel
from ...model.language import tr
from ...model.readings import Series
from ...model.site.schema import Site
from ...model.times import ALL_TIME, DAY, HOUR, SECOND, Millis, Span, to_datetime
from ..formats import local
from .column_doubts import Seen, doubts_about

Outcome = Literal["imported", "already_imported", "dry_run"]

_SAMPLE = 3000
_SAMPLE_OF_A_BATCH = 500
_LEAST_BELIEVABLE_EFFICIENCY = 0.12


class ColumnSummary(BaseModel):
    heading: str
    asset: str
    signal: str
    unit: str
    """The file's. `min` and `max` are in the signal's own."""
    count: int = 0
    min: float | None = None
    max: float | None = None
    first: datetime | None = None
    last: datetime | None = None
    spacing_s: float | None = None
    gaps: int = 0
    gap_hours: float = 0


class SkippedRows(BaseModel):
    reason: str
    count: int
    first_line: int


class ImportSummary(BaseModel):
    file: str
    outcome: Outcome
    id: int | None
    rows: int
    readings: int
    understood: list[str]
    columns: list[ColumnSummary]
    unused_columns: list[str]
    skipped: list[SkippedRows]
    warnings: list[str]


class Tally:
    """Follows the batches of an import in little memory."""

    def __init__(self, site: Site, target: Asset, max_age: Millis, now: Millis) -> None:
        self._site, self._target, self._max_age, self._now = site, target, max_age, now
        self._seen: dict[Channel, Seen] = {}
        self._efficiencies: dict[Asset, list[float]] = {}

    @property
    def readings(self) -> int:
        return sum(seen.count for seen in self._seen.values())

    def channel(self, column: Column) -> Channel:
        return Channel(Asset(self._target.station, column.pump or self._target.pump), column.signal)

    def take(self, batch: Mapping[Channel, Series], given: Mapping[Channel, int]) -> None:
        for channel, series in batch.items():
            seen, steps = self._seen.setdefault(channel, Seen()), hold(series)
            seen.count += len(series)
            seen.repeated += given[channel] - len(series)
            seen.changes += int(np.count_nonzero(np.diff(series.values)))
            seen.low, seen.high = min(seen.low, series.values.min()), max(seen.high, series.values.max())
            seen.last = max(seen.last, int(series.times[-1]))
            if len(series) > 1:
                seen.spacings[int(np.median(np.diff(series.times)))] += len(series)
            breaks = np.flatnonzero(steps.ends[:-1] < steps.starts[1:])
            starts, ends = steps.starts[np.append(0, breaks + 1)], steps.ends[np.append(breaks, -1)]
            seen.covered += map(Span, starts.tolist(), ends.tolist())
            seen.sample.append(series.values[:: len(series) // _SAMPLE_OF_A_BATCH + 1].copy())
        self._sample_efficiency(batch)

    def summary(
        self, path: Path, file: HistoryFile, use: UseColumns, number: int | None, outcome: Outcome
    ) -> ImportSummary:
        return ImportSummary(
            file=str(path),
            outcome=outcome,
            id=number,
            rows=file.rows,
            readings=self.readings,
            understood=file.notes + use.notes,
            columns=[self._column(column) for column in use.columns],
            unused_columns=file.unused + [column.heading for column in use.displaced],
            skipped=[SkippedRows(**skipped._asdict()) for skipped in file.skipped],
            warnings=[*file.warnings, *use.warnings, *self._warnings(use.columns)],
        )

    def _column(self, column: Column) -> ColumnSummary:
        channel = self.channel(column)
        summary = ColumnSummary(
            heading=column.heading, asset=str(channel.asset), signal=column.signal, unit=column.unit
        )
        if seen := self._seen.get(channel):
            gaps = seen.gaps(column.signal)
            summary.count, summary.min, summary.max = seen.count, float(seen.low), float(seen.high)
            summary.first, summary.last = to_datetime(seen.first), to_datetime(seen.last)
            summary.spacing_s = seen.spacing / SECOND or None
            summary.gaps, summary.gap_hours = len(gaps), round(float(gaps.sum()) / HOUR, 2)
        return summary

    def _sample_efficiency(self, batch: Mapping[Channel, Series]) -> None:
        """Efficiency ties flow, head and power together, so it shows a wrong unit in any of them."""
        if not batch:
            return
        longest = max(batch.values(), key=len)
        usual = {channel: usual_level([series.values]) for channel, series in batch.items()}
        setup = StationSetup(self._site, self._target.station, dict.fromkeys(batch, ALL_TIME), usual)
        for start in range(0, len(longest), max(_SAMPLE, len(longest) // 3)):
            times = longest.times[start : start + _SAMPLE]
            span = Span(int(times[0]), min(int(times[-1]) + 1, int(times[0]) + 60 * DAY))
            part = {
                channel: series[slice(*np.searchsorted(series.times, span))]
                for channel, series in batch.items()
            }
            timeline = Timeline(setup, staircases(setup, part, ALL_TIME.end), span)
            for asset, operation in operate(timeline).items():
                lifting, power = operation.hydraulic_power, operation.power.values
                known = (lifting > 0) & (power > 0) & operation.flow.comparable
                efficiency = float(np.median(lifting[known] / power[known])) if known.any() else None
                # A station's own head may leave its pumps' pipes out, so only too high a figure tells.
                if efficiency is not None and (asset.pump or not setup.pumps or efficiency > 1):
                    self._efficiencies.setdefault(asset, []).append(efficiency)

    def _warnings(self, columns: list[Column]) -> Iterator[str]:
        for asset, samples in self._efficiencies.items():
            if not _LEAST_BELIEVABLE_EFFICIENCY <= (efficiency := float(np.median(samples))) <= 0.95:
                yield tr(
                    "{asset} works out at an efficiency of {efficiency:,.1%}, where pumps have 30% to "
                    "85%. Check the units of flow, pressure and power, and the head settings.",
                    asset=self._site.title(asset),
                    efficiency=efficiency,
                )
        if (last := max(seen.last for seen in self._seen.values())) > self._now + HOUR:
            latest = local(to_datetime(last), self._site.zone)
            yield tr(
                "Readings are dated in the future, up to {latest}. Check {order}, {zone} and "
                "the logger's clock.",
                latest=latest,
                order=DATE_ORDER.named(),
                zone=TIMEZONE.named(),
            )
        for column in columns:
            channel = self.channel(column)
            seen = self._seen.get(channel)
            doubts = (
                doubts_about(column, seen, self._site, channel.asset, self._max_age)
                if seen
                else [tr("holds no readings.")]
            )
            yield from (f'"{column.heading}" {doubt}' for doubt in doubts)
