"""The rule on a discharge gauge that disagrees with what its main predicts: a field audit, every hour."""

import math

import numpy as np

from ..model.assets import Asset
from ..model.site.pipes import Main
from ..model.times import HOUR, Span
from .diagnosis.hours import Hour, stacked
from .diagnosis.plain_rules import explained_by
from .engineering.main_check import MainCheck, check_main
from .fast_rules import NO_FLOW_SHARE
from .metering import FLOW_SIGNALS
from .slow_latch import Latches
from .station import StationSetup

# Of the tolerance.
_CLEARS_AT = 0.6
# Of the station's flow, for a pump that runs alone.
_ALONE = 0.98


def main_to_check(setup: StationSetup, asset: Asset) -> Main | None:
    """It takes the main's pipes, and a gauge that is what head is worked out from."""
    main = setup.pump(asset).main
    has_gauge = setup.has(asset, "discharge_pressure") and not setup.has(asset, "head")
    return main if main and main.pipes and has_gauge else None


def nothing_to_judge(latches: Latches, main: Main, hours: list[Hour]) -> bool:
    """Whether the rule is at rest and these hours all agree with the main, so that it can skip them."""
    latch, all_hours = latches.by_rule.get("main_mismatch"), stacked(hours)
    at_rest = not (latch and (latch.standing or latch.bad_for))
    return at_rest and not check_main(all_hours.outlet_gauge, all_hours.main_flow, main).contradicts.any()


def main_mismatch(latches: Latches, setup: StationSetup, main: Main, hour: Hour) -> None:
    diagnosis = latches.standing("diagnosis")
    if diagnosis and "main_mismatch" in explained_by(diagnosis):
        return
    flow = _flow_in(main, setup, hour)
    if not flow > NO_FLOW_SHARE * setup.full_flow(latches.asset, np.array([hour.start]))[0]:
        return
    check = check_main(hour.outlet_gauge, flow, main)
    if math.isnan(off := float(abs(check.excess) / check.tolerance)):
        return
    latches.observe(
        "main_mismatch",
        setup.site.rules(latches.asset).main_mismatch,
        Span(hour.start, hour.end),
        HOUR,
        bad=off > 1,
        good=off < _CLEARS_AT,
        describe=lambda: _described(check, hour, flow),
    )


def _described(check: MainCheck, hour: Hour, flow: float) -> tuple[str, dict[str, float]]:
    code, excess = "main_mismatch_low", float(check.excess)
    params = {"gauge": hour.outlet_gauge, "expected": float(check.expected), "flow": flow}
    if 0 < excess < hour.head and hour.power > 0:
        # What a pump of the same efficiency would save, were it spared that head.
        code, params["wasted"] = "main_mismatch_wasteful", hour.power * excess / hour.head
    elif excess > 0:
        code = "main_mismatch_high"
    return code, {name: round(value, 3) for name, value in params.items()}


def _flow_in(main: Main, setup: StationSetup, hour: Hour) -> float:
    """The station's, if it is metered and all of it is known to go this way. Otherwise NaN."""
    shared = all(setup.pump(asset).main == main for asset in setup.pumps)
    metered = setup.has(setup.asset, *FLOW_SIGNALS) or all(
        setup.has(one, *FLOW_SIGNALS) for one in setup.pumps
    )
    return hour.main_flow if (shared and metered) or hour.flow >= _ALONE * hour.main_flow else math.nan
