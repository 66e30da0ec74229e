"""The rule on a motor that starts too often. Coarse readings and gaps can only hide starts."""

from typing import TypeAlias

from ..model.assets import Asset
from ..model.intervals import Intervals
from ..model.times import HOUR, INTERVAL, SECOND, Millis, Span
from .metering import CURRENTS
from .motors import tolerated_starts
from .slow_latch import Latches
from .station import StationSetup

# The last hour's intervals: when each began, its starts, and the seconds for which they would have shown.
RecentStarts: TypeAlias = list[tuple[Millis, float, float]]

# Flow comes and goes with the taps, and a counter moves in steps, so neither tells of a start.
_TELL_OF_STARTS = ("running", "power", "drive_output_power", *CURRENTS)
_CLEARS_AT = 0.75
_SEEN_ENOUGH = 0.9 * HOUR / SECOND


def starts_limit(setup: StationSetup, asset: Asset) -> int | None:
    """None where it cannot be judged. The table is for direct starts, which a drive spares the motor."""
    alone_on_a_meter = len(setup.pumps) == 1 and setup.has(setup.asset, "power")
    by_speed = setup.has_drive(asset) and setup.has(asset, "frequency", "speed")
    if not (setup.has(asset, *_TELL_OF_STARTS) or alone_on_a_meter or by_speed):
        return None
    rated = setup.pump(asset).motor.power
    usual = tolerated_starts(rated) if rated and not setup.has_drive(asset) else None
    return setup.site.rules(asset).short_cycling.above or usual


def short_cycling(recent: RecentStarts, latches: Latches, setup: StationSetup, intervals: Intervals) -> None:
    """Over the hour up to the end of each interval."""
    if not (limit := starts_limit(setup, latches.asset)):
        return
    settings = setup.site.rules(latches.asset).short_cycling
    columns = (intervals.starts, intervals["starts"], intervals["state_s"])
    for row in zip(*(column.tolist() for column in columns), strict=True):
        span = Span(row[0], row[0] + INTERVAL)
        recent[:] = [*(earlier for earlier in recent if earlier[0] >= span.end - HOUR), row]
        count, seen = sum(starts for _, starts, _ in recent), sum(seconds for _, _, seconds in recent)
        latches.observe(
            "short_cycling",
            settings,
            span,
            INTERVAL,
            bad=count > limit,
            good=count <= _CLEARS_AT * limit and seen >= _SEEN_ENOUGH,
            describe=lambda count=count: ("short_cycling", {"starts": round(count), "limit": limit}),
        )
