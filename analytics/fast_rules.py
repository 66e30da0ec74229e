"""The rules that cannot wait for a quarter of an hour to end."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..model.assets import Asset
from ..model.site.rules import Limit, Rules
from ..model.times import HOUR, INTERVAL, MINUTE, Millis
from .head import HEAD_SIGNALS
from .latch import Condition, rounded
from .metering import FLOW_SIGNALS, POWER_SIGNALS
from .motor_rules import drive_fault, overload, voltage_unbalance
from .operation import Operation
from .periods import Rates, rates_at
from .present import derived_signals
from .pressure.loggers import low_pressure
from .station import StationSetup
from .suction_rule import npsh_margin
from .timeline import Timeline
from .unknowns import first_known

FAST_RULES = (
    "no_flow",
    "drive_fault",
    "peak_hours",
    "demand",
    "overload",
    "voltage_unbalance",
    "npsh_margin",
    "low_pressure",
    "limit",
)

NO_FLOW_SHARE = 0.05
_FALL_WHEN_STOPPED = (
    *("flow", "discharge_pressure", "head", "frequency", "speed", "power", "drive_output_power"),
    *("reactive_power", "power_factor", "current", "current_l1", "current_l2", "current_l3"),
)
_STATE_SIGNALS = ("running", *POWER_SIGNALS, "frequency", "speed", *FLOW_SIGNALS)
_DERIVED_FROM = {"head": HEAD_SIGNALS, "flow": FLOW_SIGNALS, "running": _STATE_SIGNALS}


def memory(setup: StationSetup) -> Millis:
    """How far back any of a station's fast rules looks."""
    delays = [INTERVAL + 2 * MINUTE]
    for asset in setup.site.assets(setup.name):
        rules = setup.site.rules(asset)
        delays += [getattr(rules, name).delay for name in FAST_RULES if name != "limit"]
        delays += [limit.delay for limit in setup.site.settings(asset).limits]
    return max(delays) + MINUTE


def conditions(timeline: Timeline, operations: Mapping[Asset, Operation]) -> Iterator[Condition]:
    site = timeline.setup.site
    rates = rates_at(timeline.starts, site.tariff(timeline.setup.name), site.zone)
    for asset, operation in operations.items():
        rules = site.rules(asset)
        found = [*drive_fault(timeline, asset, rules), *voltage_unbalance(timeline, asset, rules)]
        found += overload(timeline, asset, rules, operation)
        if asset.pump:
            found += [
                *_no_flow(timeline, asset, rules, operation),
                *npsh_margin(timeline, asset, rules, operation),
                *_peak(timeline, asset, rules, operation, rates),
            ]
        else:
            found += [*_demand(timeline, rules, operations, rates), *low_pressure(timeline, rules)]
        for limit in site.settings(asset).limits:
            found += _limit(timeline, asset, limit, operation)
        yield from (condition for condition in found if condition.settings.enabled)


def _no_flow(timeline: Timeline, asset: Asset, rules: Rules, operation: Operation) -> Iterator[Condition]:
    setup = timeline.setup
    full_flow = setup.full_flow(asset, timeline.starts)
    if not (full_flow.any() or setup.pump(asset).motor.power or setup.has(asset, "running")):
        return  # it has never pumped, so what looks like running may be its standby power
    flow, least = operation.flow.values, NO_FLOW_SHARE * full_flow
    yield Condition(
        asset=asset,
        rule="no_flow",
        settings=rules.no_flow,
        bad=(operation.running == 1) & operation.flow.comparable & (flow <= least),
        good=(operation.running == 0) | (flow > 2 * least),
        fresh=timeline.fresh(asset, *FLOW_SIGNALS) | timeline.fresh(setup.asset, *FLOW_SIGNALS),
        code="no_flow",
        params=lambda at: {"flow": rounded(flow, at)},
    )


def _peak(
    timeline: Timeline, asset: Asset, rules: Rules, operation: Operation, rates: Rates
) -> Iterator[Condition]:
    if not rules.peak_hours.enabled:
        return
    yield Condition(
        asset=asset,
        rule="peak_hours",
        settings=rules.peak_hours,
        bad=rates.peak & (operation.running == 1),
        good=~rates.peak | (operation.running == 0),
        fresh=timeline.fresh(asset, *_STATE_SIGNALS) | ~rates.peak,
        clear_delay=0,
        code="peak_hours",
        params=lambda at: {"period": rates.period[at]},
    )


def _demand(
    timeline: Timeline, rules: Rules, operations: Mapping[Asset, Operation], rates: Rates
) -> Iterator[Condition]:
    """Judged on the mean that the quarter of an hour will have if the present power goes on."""
    contract, station = rates.contracted_demand, timeline.setup.asset
    if np.isnan(contract).all():
        return
    # While one pump is unknown, the others alone may already be too much.
    whole = operations[station].power.values
    at_least = first_known(
        whole, np.nansum([operation.power.values for operation in operations.values()], axis=0)
    )
    used = at_least * (timeline.ends - timeline.starts) / HOUR
    before = np.cumsum(used) - used
    quarter_start = timeline.starts // INTERVAL * INTERVAL
    so_far = before - before[np.searchsorted(timeline.starts, quarter_start)]
    heading = (so_far + at_least * (quarter_start + INTERVAL - timeline.starts) / HOUR) * HOUR / INTERVAL
    yield Condition(
        asset=station,
        rule="demand",
        settings=rules.demand,
        bad=heading > contract * 1.000001,
        certain=(so_far + used) * HOUR / INTERVAL > contract * 1.000001,
        good=~np.isnan(whole) & ~(heading > 0.98 * contract),
        fresh=np.any([timeline.fresh(asset, *POWER_SIGNALS) for asset in operations], axis=0),
        clear_delay=INTERVAL,
        code="demand",
        params=lambda at: {
            "demand": rounded(heading, at),
            "contract": contract[at].item(),
            "period": rates.period[at],
        },
    )


def _limit(timeline: Timeline, asset: Asset, limit: Limit, operation: Operation) -> Iterator[Condition]:
    signal = limit.signal
    values = derived_signals(operation).get(signal)
    values = (
        timeline.values(asset, signal)
        if values is None
        else first_known(timeline.values(asset, signal), values)
    )
    judged = np.ones(len(timeline), bool)
    if signal in _FALL_WHEN_STOPPED if limit.while_running is None else limit.while_running:
        judged = operation.steady | np.isnan(operation.running)
    fresh = timeline.fresh(asset, signal)
    if not timeline.setup.has(asset, signal):
        owners = [asset] if asset.pump else timeline.setup.site.assets(asset.station)
        fresh = np.any(
            [timeline.fresh(owner, *_DERIVED_FROM.get(signal, POWER_SIGNALS)) for owner in owners], axis=0
        )
    for side, bound, sign in (("above", limit.above, 1), ("below", limit.below, -1)):
        if bound is not None:
            excess = sign * (values - bound)
            yield Condition(
                asset=asset,
                rule="limit",
                subject=f"{signal} {side} {bound:g}",
                settings=limit,
                bad=judged & (excess > 0),
                good=excess <= -(0.02 * abs(bound) if limit.hysteresis is None else limit.hysteresis),
                fresh=fresh,
                clear_delay=min(limit.delay, MINUTE),
                code=f"limit_{side}",
                params=lambda at, bound=bound: {
                    "signal": signal,
                    "value": rounded(values, at),
                    "limit": bound,
                },
            )
