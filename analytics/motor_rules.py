"""The fast rules about a motor and its supply."""

from collections.abc import Iterator

import numpy as np

from ..model.assets import Asset
from ..model.site.rules import Rules
from ..model.times import SECOND
from .electrical import Drivetrain
from .latch import Condition, rounded
from .metering import CURRENTS, PHASES, POWER_SIGNALS, current
from .operation import Operation
from .timeline import Timeline
from .unknowns import first_known, ratio

_LIVE_SUPPLY_VOLTS = 50


def drive_fault(timeline: Timeline, asset: Asset, rules: Rules) -> Iterator[Condition]:
    if not timeline.setup.has(asset, "fault"):
        return
    code = timeline.values(asset, "fault")
    yield Condition(
        asset=asset,
        rule="drive_fault",
        settings=rules.drive_fault,
        bad=np.abs(code) > 0,
        good=code == 0,
        fresh=timeline.fresh(asset, "fault"),
        clear_delay=10 * SECOND,
        code="drive_fault",
        params=lambda at: {"fault": int(code[at])},
    )


def overload(timeline: Timeline, asset: Asset, rules: Rules, operation: Operation) -> Iterator[Condition]:
    setup = timeline.setup
    motor = setup.pump(asset).motor
    if not (motor.power or motor.current):
        return
    load = timeline.unknown()
    if motor.current and setup.has(asset, *CURRENTS):
        load = 100 * current(timeline, asset) / motor.current
    if motor.power:
        # The rating is at the shaft, so at full load a motor draws more than its rating.
        drivetrain = Drivetrain.of(motor, setup.has_drive(asset))
        measured = np.where(operation.power.comparable, operation.power.values, np.nan)
        load = first_known(load, 100 * measured / drivetrain.input_power(motor.power))
    limit = rules.overload.above
    yield Condition(
        asset=asset,
        rule="overload",
        settings=rules.overload,
        bad=load > limit,
        good=operation.steady & (load < limit - 3),
        fresh=timeline.fresh(asset, *POWER_SIGNALS),
        clear_delay=rules.overload.delay,
        code="overload",
        params=lambda at: {"load": rounded(load, at), "limit": limit},
    )


def voltage_unbalance(timeline: Timeline, asset: Asset, rules: Rules) -> Iterator[Condition]:
    signals = ["voltage" + phase for phase in PHASES]
    if not all(timeline.setup.has(asset, signal) for signal in signals):
        return
    volts = np.array([timeline.values(asset, signal) for signal in signals])
    mean = volts.mean(axis=0)
    unbalance = 100 * ratio(
        np.abs(volts - mean).max(axis=0), np.where(mean > _LIVE_SUPPLY_VOLTS, mean, np.nan)
    )
    limit = rules.voltage_unbalance.above
    yield Condition(
        asset=asset,
        rule="voltage_unbalance",
        settings=rules.voltage_unbalance,
        bad=unbalance > limit,
        good=unbalance < 0.75 * limit,
        fresh=timeline.fresh(asset, *signals),
        clear_delay=rules.voltage_unbalance.delay,
        code="voltage_unbalance",
        params=lambda at: {"unbalance": rounded(unbalance, at), "limit": limit},
    )
