"""Trends: means over equal steps, with gaps left as gaps."""

import math
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel, Field

from ..analytics.electrical import power_factor
from ..analytics.unknowns import ratio
from ..model.assets import Asset, Channel
from ..model.errors import InputError, suggestion
from ..model.intervals import PRESSURES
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
    to_millis,
)
from .records import StationRecord, station_record
from .workspace import Workspace

MAX_POINTS = 10_000
_MILLION, _MOST_MILLIONS = 1_000_000, 100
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


class _Derived(NamedTuple):
    unit: str
    made_of: tuple[str, ...]
    formula: Callable[..., Floats]
    estimates: tuple[str, ...] = ()


def _hourly(total: Floats, seconds: Floats) -> Floats:
    return ratio(3600 * total, seconds)


def _while_steady(hydraulic: Floats, electrical: Floats, steady: Floats) -> Floats:
    return ratio(hydraulic, np.where(steady > 0, electrical, 0))


_BOTH = ("estimated_m3", "estimated_kwh")
# Worked out from intervals, so they include shares, estimates and corrections.
DERIVED = {
    "flow": _Derived("m3/h", ("volume_m3", "flow_s"), _hourly, _BOTH[:1]),
    "head": _Derived("m", ("head_seconds", "head_s"), ratio),
    "power": _Derived("kW", ("energy_kwh", "power_s"), _hourly, _BOTH[1:]),
    "efficiency": _Derived(
        "ratio", ("hydraulic_kwh", "hydraulic_input_kwh", "steady_s"), _while_steady, _BOTH
    ),
    "specific_energy": _Derived("kWh/m3", ("paired_kwh", "paired_m3"), ratio, _BOTH),
    "power_factor": _Derived("ratio", ("reactive_paired_kwh", "reactive_kvarh"), power_factor),
    **{name: _Derived("m", (f"{name}_sum", f"{name}_count"), ratio) for name in PRESSURES},
    "running": _Derived("ratio", ("run_s", "state_s"), ratio),
}


class Trend(BaseModel):
    unit: str
    values: list[float | None]
    estimated: list[int] = Field([], exclude_if=lambda places: not places)
    """The places of the values that rest in part on estimates. Absent if none does."""


class Trends(BaseModel):
    asset: str
    step_s: float
    times: list[datetime]
    """The start of each step."""
    series: dict[str, Trend]

    def middles(self, within: Span) -> list[Millis]:
        """Where each mean is drawn."""
        half = round(self.step_s * SECOND) // 2
        return [min(max(to_millis(start) + half, within.start), within.end) for start in self.times]


def trends(
    workspace: Workspace, asset: Asset, names: list[str], span: Span, step: Millis | None = None
) -> Trends:
    """Without a start, the day before the end; without an end, up to the last stored time."""
    if unknown := [name for name in names if name not in UNITS and name not in DERIVED]:
        raise InputError(
            tr(
                'There is no series "{unknown}".{hint}',
                unknown=unknown[0],
                hint=suggestion(unknown[0], [*DERIVED, *UNITS]),
            )
        )
    with station_record(workspace, asset.station) as record:
        if span.end == ALL_TIME.end:
            extent = record.extent(asset)
            span = Span(span.start, max(extent.end if extent else record.now, span.start))
        span = Span(span.start if span.start > ALL_TIME.start else span.end - DAY, span.end)
        step = _step(span, step)
        steps = range(span.start // step, -(-span.end // step))
        wanted = [DERIVED[name] for name in names if name in DERIVED]
        columns = sorted({column for one in wanted for column in (*one.made_of, *one.estimates)})
        sums = record.sums(asset, span, step, columns) if columns else {}
        series = {name: _trend(record, Channel(asset, name), sums, span, step, steps) for name in names}
    times = [to_datetime(index * step) for index in steps]
    return Trends(asset=str(asset), step_s=step / SECOND, times=times, series=series)


def step_for(length: Millis, points: int) -> Millis:
    """The shortest of the usual steps that gives no more points."""
    return next((step for step in _STEPS if length <= step * points), _STEPS[-1])


def _trend(
    record: StationRecord, channel: Channel, sums: dict[str, Floats], span: Span, step: Millis, steps: range
) -> Trend:
    unit, values, estimated = UNITS.get(channel.signal, ""), np.full(len(steps), np.nan), []
    if derived := DERIVED.get(channel.signal):
        unit, values = derived.unit, derived.formula(*(sums[name] for name in derived.made_of))
        estimated = np.flatnonzero(sum(np.abs(sums[name]) for name in derived.estimates)).tolist()
    if np.isnan(values).all():
        values = _mean_of_readings(record, channel, span, step, steps.start, len(steps))
    known = [value if math.isfinite(value) else None for value in values.tolist()]
    return Trend(unit=unit, values=known, estimated=estimated)


def _step(span: Span, asked: Millis | None) -> Millis:
    length = span.end - span.start
    if asked is None:
        return step_for(length, _USUAL_POINTS)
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


def _mean_of_readings(
    record: StationRecord, channel: Channel, span: Span, step: Millis, first: int, count: int
) -> Floats:
    sums, counts = np.zeros((2, count))
    for source in record.setup.sources(*channel)[:1]:
        if sum(1 for _ in record.readings.pieces([source], span, _MILLION, ALL_TIME.end)) > _MOST_MILLIONS:
            raise InputError(
                tr(
                    "That range holds over {most} million readings of one signal. Shorten it.",
                    most=_MOST_MILLIONS,
                )
            )
        for series in record.readings.scan(source, span):
            sums += np.bincount(series.times // step - first, series.values, count)
            counts += np.bincount(series.times // step - first, minlength=count)
    return ratio(sums, counts)
