"""A pump's curves as it stands, from a step test among its stored readings."""

from typing import Annotated

import numpy as np
from pydantic import Field

from ...analytics.engineering.steady_steps import find_steps
from ...analytics.station import StationSetup
from ...model.assets import Asset
from ...model.engineering.checking import checked
from ...model.errors import InputError
from ...model.readings import Floats
from ...model.site.fields import Duration, Percent, Section, in_effect
from ...model.times import DAY, SECOND, Span, describe_duration, to_datetime
from ..formats import local
from ..pipeline.deriving import Derived
from ..records import station_record
from .pump_test_curves import SPEED_UNITS, tested
from .pump_test_results import PumpTest
from .stored_pump import Moment, SiteOrPath, pump_of, span_of, steady_segments

LONGEST = 7 * DAY


class _Steadiness(Section):
    shortest_step: Duration
    tolerance: Annotated[Percent, Field(ge=0.1, le=10)]


def pump_test(
    site: SiteOrPath,
    *,
    pump: str,
    start: Moment = None,
    end: Moment = None,
    shortest_step: float | str = "2min",
    tolerance: float | str = 2,
) -> PumpTest:
    """Find the steady steps in a pump's readings, and fit its head, power and efficiency curves to them.

    `site` is a site file's path. The range is at most seven days, and by default the last day of readings.
    A step lasts `shortest_step` (seconds) or more, with each signal within `tolerance` (per cent). Curves
    need steps at four flows, and hold only between the lowest and the highest of them.
    """
    steadiness = checked(_Steadiness, {"shortest_step": shortest_step, "tolerance": tolerance})
    if not 8 * SECOND <= steadiness.shortest_step <= DAY:
        raise InputError('The shortest step is from 8 s to a day. A bare number is in seconds: write "2min".')
    with pump_of(site, pump) as (workspace, asset), station_record(workspace, asset.station) as record:
        if not (extent := record.extent(asset)):
            raise InputError(f"{asset} has no readings.")
        asked, setup = span_of(workspace, start, end), record.setup
        if asked.start >= extent.end:
            last = local(to_datetime(extent.end), setup.site.zone)
            raise InputError(f"The readings of {asset} end at {last}, before that range begins.")
        span = asked.closed_by(
            Span(
                min(extent.end, asked.end) - DAY, min(extent.end, asked.start + DAY) if start else extent.end
            )
        )
        if span.end - span.start > LONGEST:
            raise InputError("A pump test covers at most 7 days. Give the range in which it was run.")
        signal, rated = _speed_signal(setup, asset, span)
        segments = steady_segments(record, asset, span, lambda piece: _columns(piece, asset, signal))
    when = " to ".join(local(to_datetime(time), setup.site.zone) for time in span)
    if not (len(segments) and np.isfinite(segments.values["flow"] * segments.values["head"]).any()):
        raise InputError(f"{asset} did not run with a measured flow and a head from {when}.")
    if not (plateaus := find_steps(segments, steadiness.shortest_step, steadiness.tolerance / 100)):
        raise InputError(
            f"{asset} was never steady within {steadiness.tolerance:g}% for "
            f"{describe_duration(steadiness.shortest_step)} and three readings, from {when}. "
            "Hold each step for longer, or allow shorter steps or a wider tolerance."
        )
    return tested(setup, asset, plateaus, signal, rated)


def _speed_signal(setup: StationSetup, asset: Asset, span: Span) -> tuple[str | None, float | None]:
    """What tells a drive's speed, and its rated value."""
    if not setup.has_drive(asset):
        return None, None
    curve = in_effect(setup.pump(asset).curve, setup.site.zone, span.start)
    unrated = next((signal for signal in SPEED_UNITS if setup.has(asset, signal)), None), None
    return setup.rated_speed(asset, None) or setup.rated_speed(asset, curve) or unrated


def _columns(piece: Derived, asset: Asset, signal: str | None) -> dict[str, Floats]:
    operation, timeline = piece.operations[asset], piece.timeline
    flow, power = operation.flow, operation.power
    return {
        "flow": np.where(flow.estimated, np.nan, flow.values),
        "head": np.where(flow.estimated | np.isnan(flow.values), np.nan, operation.heads.total),
        "power": np.where(power.comparable & (power.values > 0), power.values, np.nan),
        "speed": np.abs(timeline.values(asset, signal)) if signal else timeline.unknown(),
    }
