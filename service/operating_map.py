"""Where a pump has been running, beside its curves. Every point is corrected to one speed."""

from datetime import datetime

import numpy as np
from pydantic import BaseModel

from ..analytics.curves import PumpCurve
from ..analytics.diagnosis.baseline import Baseline, Normal
from ..model.assets import Asset
from ..model.intervals import Intervals
from ..model.readings import Values
from ..model.times import Span, to_datetime
from .baselines import DutyPoint, duty_points, system_curve
from .pipeline.slow_pass import current_state
from .records import station_record
from .state import LiveState
from .workspace import Workspace

MOST_POINTS = 1500
# Of best-efficiency flow, by common practice.
PREFERRED = (0.7, 1.2)
# A baseline is drawn this far past the flows that it has seen, or one of a fixed speed would be a dot.
_BASELINE_MARGIN = 0.12


class OperatingMap(BaseModel):
    speed: float
    """What all is corrected to, as a ratio to the curve's or the motor's."""
    points: list[DutyPoint]
    """Steady running, oldest first."""
    times: list[datetime]
    catalogue: list[DutyPoint] = []
    preferred_flow: tuple[float, float] | None = None
    baseline: list[DutyPoint] = []
    system: list[DutyPoint] = []
    system_assumed: bool = False
    live: DutyPoint | None = None


def operating_map(
    workspace: Workspace, asset: Asset, span: Span, live: LiveState | None = None
) -> OperatingMap:
    """Of the time since the curve last changed. A flow that is a share or an estimate gives no point.

    Without `live` it is at full speed. With it, it is at the present speed or else the usual one, since only
    there does the pump's curve meet the system's where the pump runs; and it has the baseline.
    """
    with station_record(workspace, asset.station) as record:
        setup, last = record.setup, min(span.end, record.now) - 1
        span = span.cut_to(
            next(own for own, _ in setup.curve_spans(asset) if own.holds(max(last, span.start)))
        )
        steady = _steady(record.intervals(asset, span))
        baseline = live and current_state(record.connection, setup, asset, record.now).watch.baseline
    curve, gravity = setup.curve_at(asset, span.start), setup.pump(asset).specific_gravity
    speed = _speed_to_show(live, steady)

    def corrected(flow: Values, head: Values, power: Values, at: Values) -> list[DutyPoint]:
        faster = speed / np.atleast_1d(at)
        powers = np.atleast_1d(power * _power_ratio(curve, flow, at, speed))
        return duty_points(flow * faster, head * faster**2, powers, gravity)

    found = OperatingMap(
        speed=speed,
        points=corrected(steady["flow"], steady["head"], steady["power"], steady["speed"]),
        times=[to_datetime(start) for start in steady.starts.tolist()],
    )
    if live and live.steady and live.flow_m3_h and live.speed_ratio and "flow" not in live.estimated:
        now = (live.flow_m3_h, live.head_m or np.nan, live.power_kw or np.nan, live.speed_ratio)
        [found.live] = corrected(*now)
    if curve:
        flows = speed * np.linspace(*curve.flow_span, 40)
        found.catalogue = duty_points(
            flows, curve.head(flows, speed), curve.input_power(flows, speed), gravity
        )
        if best := curve.best_flow:
            found.preferred_flow = (PREFERRED[0] * best * speed, PREFERRED[1] * best * speed)
    if baseline:
        found.baseline = _baseline_points(Normal(baseline, curve), speed, gravity)
        found.system, found.system_assumed = _system_points(baseline)
    return found


def _steady(intervals: Intervals) -> Intervals:
    steady = intervals.select(
        (intervals["flow"] > 0) & (intervals["speed"] > 0) & np.isfinite(intervals["head"])
    )
    if len(steady):  # a mean that spans a brief stop has a speed that the pump never ran at
        corrected = steady["head"] / steady["speed"] ** 2
        steady = steady.select(corrected <= 1.3 * np.quantile(corrected, 0.9))
    return steady.select(slice(None, None, len(steady) // MOST_POINTS + 1))


def _speed_to_show(live: LiveState | None, steady: Intervals) -> float:
    if live is None:
        return 1
    if live.steady and live.speed_ratio:
        return max(round(live.speed_ratio, 2), 0.01)
    return round(float(np.median(steady["speed"])), 2) if len(steady) else 1


def _power_ratio(curve: PumpCurve | None, flow: Values, measured_at: Values, speed: float) -> Values:
    """The cube of speed misses the fixed losses of motor and drive, which a curve's model has."""
    faster = speed / np.atleast_1d(measured_at)
    if not (curve and curve.has_power):
        return faster**3
    return curve.input_power(flow * faster, speed) / curve.input_power(flow, measured_at)


def _baseline_points(normal: Normal, speed: float, gravity: float) -> list[DutyPoint]:
    (low, high), fits = normal.baseline.flows, normal.baseline.fits
    flows = speed * np.linspace(low * (1 - _BASELINE_MARGIN), high * (1 + _BASELINE_MARGIN), 20)
    heads = normal.head(flows, speed) if "head" in fits else flows * np.nan
    return duty_points(
        flows, heads, normal.power(flows, speed) if "power" in fits else flows * np.nan, gravity
    )


def _system_points(baseline: Baseline) -> tuple[list[DutyPoint], bool]:
    """Against this pump's flow, with as many others running as usually do."""
    if not (system := system_curve(baseline)):
        return [], False
    shares = np.linspace(0, 1.4, 29)
    flows, heads = shares * baseline.flow * baseline.speed, system.static_m + system.friction_m * shares**2
    return duty_points(flows, heads, flows * np.nan, 1), system.assumed
