"""The rules that run on intervals. Their state can be saved, and taken up again where late data begins."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from pydantic import TypeAdapter

from ..model.alarms import Finding
from ..model.intervals import Intervals
from ..model.readings import Flags
from ..model.times import INTERVAL, SECOND, Millis, Span
from .cycling_rule import RecentStarts, short_cycling
from .diagnosis.hours import Hour, HourMaker
from .diagnosis.watch import Restart, Watch, WatchState
from .electrical import power_factor
from .main_rule import main_mismatch, main_to_check, nothing_to_judge
from .periods import Rates, rates_at
from .pressure.night_flow import NightState, watch_nights
from .slow_latch import Latches
from .station import StationSetup
from .unknowns import ratio

SLOW_RULES = (
    "diagnosis",
    "recurring_loss",
    "efficiency_drop",
    "off_curve",
    "flow_range",
    "main_mismatch",
    "low_power_factor",
    "short_cycling",
    "backflow",
    "night_flow",
)

DEFAULT_LEAST_POWER_FACTOR = 0.8
BACKFLOW_SHARE = 0.02


@dataclass
class SlowState:
    time: Millis
    """Every interval before this has been taken in."""
    latches: Latches
    hours: HourMaker = field(default_factory=HourMaker)
    watch: WatchState = field(default_factory=WatchState)
    nights: NightState = field(default_factory=NightState)
    starts: RecentStarts = field(default_factory=list)

    def pack(self) -> bytes:
        return zlib.compress(json.dumps(_STATE.dump_python(self)).encode(), 1)

    @staticmethod
    def unpack(data: bytes) -> "SlowState":
        return _STATE.validate_python(json.loads(zlib.decompress(data)))

    def standing(self) -> list[Finding]:
        return [latch.standing for latch in self.latches.by_rule.values() if latch.standing]


_STATE = TypeAdapter(SlowState)


def advance(
    state: SlowState, setup: StationSetup, intervals: Intervals, until: Millis, restarts: list[Restart]
) -> list[Finding]:
    """Take in the intervals from `state.time` up to `until`. Returns the alarms that cleared meanwhile."""
    asset = state.latches.asset
    rates = rates_at(intervals.starts, setup.site.tariff(setup.name), setup.site.zone)
    _low_power_factor(state.latches, setup, intervals, rates)
    if asset.pump:
        _backflow(state.latches, setup, intervals)
        short_cycling(state.starts, state.latches, setup, intervals)
        watch = Watch(setup, state.watch, state.latches)
        for restart in (restart for restart in restarts if state.time <= restart.at < until):
            before = intervals.starts < restart.at
            _take(
                watch,
                state.latches,
                setup,
                state.hours.make(intervals.select(before), rates.energy_price[before]),
            )
            watch.restart(restart)
            state.hours = HourMaker()
            intervals, rates = intervals.select(~before), rates.select(~before)
        _take(watch, state.latches, setup, state.hours.make(intervals, rates.energy_price))
    else:
        watch_nights(state.nights, state.latches, setup, intervals)
    state.time = until
    cleared, state.latches.cleared = state.latches.cleared, []
    return cleared


def _take(watch: Watch, latches: Latches, setup: StationSetup, hours: list[Hour]) -> None:
    main = main_to_check(setup, latches.asset)
    if not main or nothing_to_judge(latches, main, hours):
        return watch.take(hours)
    for hour in hours:  # one by one, as the rule yields to the diagnosis that stands in that hour
        watch.take([hour])
        main_mismatch(latches, setup, main, hour)


def _low_power_factor(latches: Latches, setup: StationSetup, intervals: Intervals, rates: Rates) -> None:
    asset = latches.asset
    if not setup.has(asset, "reactive_power", "reactive_energy", "power_factor"):
        return
    settings = setup.site.rules(asset).low_power_factor
    factor = power_factor(intervals["power"], intervals["reactive_power"])
    limit = np.nan_to_num(rates.least_power_factor, nan=DEFAULT_LEAST_POWER_FACTOR)
    limit = np.full_like(limit, settings.below) if settings.below else limit
    for at, span in _each(intervals, ~np.isnan(factor)):
        code = "low_power_factor" if intervals["reactive_power"][at] > 0 else "low_power_factor_leading"
        params = {"power_factor": round(float(factor[at]), 3), "limit": float(limit[at])}
        latches.observe(
            "low_power_factor",
            settings,
            span,
            round(intervals["steady_s"][at] * SECOND),
            bad=bool(factor[at] < limit[at] - 1e-6),
            good=bool(factor[at] >= min(limit[at] + 0.01, 0.999)),
            describe=lambda code=code, params=params: (code, params),
        )


def _backflow(latches: Latches, setup: StationSetup, intervals: Intervals) -> None:
    settings = setup.site.rules(latches.asset).backflow
    flow = ratio(intervals["volume_m3"] * 3600, intervals["flow_s"])
    least = BACKFLOW_SHARE * setup.full_flow(latches.asset, intervals.starts)
    stopped = (intervals["run_s"] == 0) & (intervals["state_s"] > 0)
    for at, span in _each(intervals, stopped & ~np.isnan(flow) & (least > 0)):
        latches.observe(
            "backflow",
            settings,
            span,
            round(intervals["flow_s"][at] * SECOND),
            bad=bool(flow[at] < -least[at]),
            good=bool(flow[at] > -least[at] / 2),
            describe=lambda at=at: ("backflow", {"flow": round(-float(flow[at]), 2)}),
        )


def _each(intervals: Intervals, judged: Flags) -> Iterator[tuple[int, Span]]:
    for at, start in zip(np.flatnonzero(judged).tolist(), intervals.starts[judged].tolist(), strict=True):
        yield at, Span(start, start + INTERVAL)
