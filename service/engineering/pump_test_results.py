"""What a pump test answers."""

from datetime import datetime

from .working import Result, Worked


class MeasuredPoint(Result):
    flow_m3_h: float
    head_m: float
    power_kw: float | None
    """Electrical, where the monitor measures it."""
    efficiency: float | None
    """Wire to water, 0 to 1."""


class SteadyStep(Result):
    start: datetime
    end: datetime
    speed_ratio: float
    """To the speed of the curves."""
    measured: MeasuredPoint
    corrected: MeasuredPoint
    """To the speed of the curves."""


class Fit(Result):
    coefficients: list[float] | None
    """Of flow in m³/h, the lowest power first. Efficiency has none: it follows from head and power."""
    r_squared: float | None
    rms_error: float
    unit: str


class PumpTest(Worked):
    asset: str
    steps: list[SteadyStep]
    frequency_hz: float | None
    """What the curves are for, where a drive's frequency was read; so is the next, for its speed."""
    speed_rpm: float | None
    fits: dict[str, Fit] = {}
    """Of `head`, `power` and `efficiency`, as far as the steps allow."""
    curve: list[MeasuredPoint] = []
    """Along the fits, from the lowest flow tested to the highest."""
    best_efficiency_point: MeasuredPoint | None = None
    best_at_edge: bool = False
    """Efficiency was still rising where the test ended, so the true best may lie beyond."""
