"""Trends: means over equal steps, with gaps left as gaps."""

import math
from collections.abc import Callable
from datetime import datetime

import numpy as np
from pydantic import BaseModel

from ..analytics.electrical import power_factor
from ..analytics.hydraulics import ratio
from ..model.assets import Asset, Channel
from ..model.errors import InputError, suggestion
from ..model.intervals import TOTALS, Intervals
from ..model.language import tr
from ..model.readings import Floats
from ..model.signals import UNITS
from ..model.times import (
    ALL_TIME,
    DAY,
    HOUR,
    INTERVAL,
    MINUTE,
    SECOND,
    Millis,
    Span,
    describe_duration,
    to_datetime,
)
from .records import StationRecord, station_record
from .workspace import Workspace

MAX_POINTS = 10_000
_USUAL_POINTS = 1500
_STEPS = (
    SECOND,
    5 * SECOND,
    15 * SECOND,
    MINUTE,
    5 * MINUTE,
    INTERVAL,
    HOUR,
    6 * HOUR,
    DAY,
    7 * DAY,
    30 * DAY,
)

# Worked out from intervals, so they include shares, estimates and corrections.
_DERIVED: dict[str, tuple[str, Callable[[dict[str, Floats]], Floats]]] = {
    "flow": ("m3/h", lambda sums: ratio(3600 * sums["volume_m3"], sums["flow_s"])),
    "head": ("m", lambda sums: ratio(sums["head_seconds"], sums["head_s"])),
    "power": ("kW", lambda sums: ratio(3600 * sums["energy_kwh"], sums["power_s"])),
    "efficiency": (
        "ratio",
        lambda sums: ratio(
            sums["hydraulic_kwh"], np.where(sums["steady_s"] > 0, sums["hydraulic_input_kwh"], 0)
        ),
    ),
    "specific_energy": ("kWh/m3", lambda sums: ratio(sums["paired_kwh"], sums["paired_m3"])),
    "power_factor": ("ratio", lambda sums: power_factor(sums["reactive_paired_kwh"], sums["reactive_kvarh"])),
    "running": ("ratio", lambda sums: ratio(sums["run_s"], sums["state_s"])),
}


class Trend(BaseModel):
    unit: str
    values: list[float | None]


class Trends(BaseModel):
    asset: str
    step_s: float
    times: list[datetime]
    """The start of each step."""
    series: dict[str, Trend]


def trends(
    workspace: Workspace, asset: Asset, names: list[str], span: Span, step: Millis | None = None
) -> Trends:
    """Without a start, the day before the end; without an end, up to the last stored time."""
    if unknown := [name for name in names if name not in UNITS and name not in _DERIVED]:
        raise InputError(
            tr(
                'There is no series "{unknown}".{hint}',
                unknown=unknown[0],
                hint=suggestion(unknown[0], [*_DERIVED, *UNITS]),
            )
        )
    with station_record(workspace, asset.station) as record:
        extent = record.extent(asset)
        end = span.end if span.end < ALL_TIME.end else max(extent.end if extent else record.now, span.start)
        span = Span(span.start if span.start > ALL_TIME.start else end - DAY, end)
        step = _step(span, step)
        first = span.start // step
        count = -(-span.end // step) - first
        sums = _sums(
            record.derived(asset, span, step) if step < INTERVAL else record.intervals(asset, span),
            step,
            first,
            count,
        )
        series = {}
        for name in names:
            unit, values = UNITS.get(name, ""), np.full(count, np.nan)
            if name in _DERIVED:
                unit, values = _DERIVED[name][0], _DERIVED[name][1](sums)
            if np.isnan(values).all():
                values = _mean_of_readings(record, Channel(asset, name), span, step, first, count)
            series[name] = Trend(
                unit=unit, values=[value if math.isfinite(value) else None for value in values.tolist()]
            )
    times = [to_datetime((first + index) * step) for index in range(count)]
    return Trends(asset=str(asset), step_s=step / SECOND, times=times, series=series)


def _step(span: Span, asked: Millis | None) -> Millis:
    length = span.end - span.start
    if asked is None:
        return next((step for step in _STEPS if length <= step * _USUAL_POINTS), _STEPS[-1])
    if asked < SECOND or (asked % INTERVAL and INTERVAL % asked) or asked > 366 * DAY:
        raise InputError(
            tr("A step is 1 s to a year, and either divides 15 minutes or is a multiple of them.")
        )
    if length > asked * MAX_POINTS:
        raise InputError(
            tr(
                "That is over {most:,} points. Take a step over {length}.",
                most=MAX_POINTS,
                length=describe_duration(length / MAX_POINTS),
            )
        )
    return asked


def _sums(intervals: Intervals, step: Millis, first: int, count: int) -> dict[str, Floats]:
    head_seconds = np.where(np.isnan(intervals["head"]), 0, intervals["steady_s"])
    columns = {name: intervals[name] for name in TOTALS}
    columns |= {"head_s": head_seconds, "head_seconds": np.nan_to_num(intervals["head"]) * head_seconds}
    return {
        name: np.bincount(intervals.starts // step - first, values, count).astype(float)
        for name, values in columns.items()
    }


def _mean_of_readings(
    record: StationRecord, channel: Channel, span: Span, step: Millis, first: int, count: int
) -> Floats:
    sums, counts = np.zeros((2, count))
    for source in record.setup.sources(*channel)[:1]:
        for series in record.readings.scan(source, span):
            sums += np.bincount(series.times // step - first, series.values, count)
            counts += np.bincount(series.times // step - first, minlength=count)
    return ratio(sums, counts)
