"""Every signal but the counters, as a perfect sensor would show it."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from ..model.readings import Floats, Times
from ..model.signals import INHERITED
from .hydraulics import StationState
from .pump import InstalledPump
from .troubles import Troubles

Signals: TypeAlias = dict[str, Floats]

# How an unbalance is spread over the phases: the first is off the mean by all of it.
_PHASES = {"l1": 1.0, "l2": -0.3, "l3": -0.7}
_USUAL_UNBALANCE = 0.003
_CURRENT_UNBALANCE = 6
"""A motor's currents are this many times as unbalanced as its voltages."""


def pump_signals(
    pump: InstalledPump, row: int, operation: StationState, troubles: Troubles, times: Times, supply: Floats
) -> Signals:
    """`row` is the pump's place in the station, and `supply` the voltage as a share of the rated one."""
    duty, drivetrain = operation.duty, pump.drivetrain
    running, speed, condition = duty.running[row], duty.speeds[row], duty.conditions[row]
    flow = np.maximum(duty.flows[row], 0)
    head = pump.head(flow, duty.lift, condition)
    drag, wear = (troubles.size(kind, pump.asset, times) for kind in ("drag", "wear"))
    unbalance = np.maximum(troubles.size("unbalance", pump.asset, times), _USUAL_UNBALANCE)
    shaft = pump.working_power(flow, head, speed, condition) * (1 + drag)
    losses = drivetrain.motor_losses(shaft, speed) * (1 + 200 * unbalance**2)
    power = drivetrain.power(shaft + losses)
    heat = losses / drivetrain.motor_losses(np.array(drivetrain.rating))
    off_best = flow / speed / pump.best_flow - 1
    return {
        "flow": duty.flows[row],
        **_heights(pump, flow, head, condition.valve * flow**2, operation),
        "zone_pressure": operation.zone_pressure,
        "critical_pressure": operation.critical_pressure,
        "running": running * 1.0,
        "fault": troubles.code(pump.asset, times),
        "frequency": running * speed * drivetrain.frequency,
        "speed": running * speed * drivetrain.rpm,
        "drive_output_power": running * (shaft + losses),
        "temperature": 25 + running * 45 * heat,
        "vibration": running * speed * (1.6 + 4 * off_best**2 + 12 * drag + 5 * wear),
        **_electrical(
            running * power,
            running * drivetrain.reactive_power(power),
            supply * drivetrain.voltage,
            unbalance,
        ),
    }


def station_signals(pumps: Sequence[Signals]) -> Signals:
    """Totals where a station has a meter for all its pumps, and otherwise the hardest-working pump's."""
    every = {signal: np.array([pump[signal] for pump in pumps]) for signal in pumps[0]}
    signals = {signal: values.max(axis=0) for signal, values in every.items()}
    lead = np.where(every["running"] > 0, every["head"], -np.inf).argmax(axis=0)
    signals |= {signal: every[signal][lead, np.arange(len(lead))] for signal in INHERITED}
    signals |= {signal: every[signal].sum(axis=0) for signal in ("flow", "drive_output_power")}
    unbalance = (3**0.5 * every["voltage_l1"] / every["voltage"]).max(axis=0) - 1
    power, reactive = every["power"].sum(axis=0), every["reactive_power"].sum(axis=0)
    return signals | _electrical(power, reactive, signals["voltage"], unbalance)


def _heights(
    pump: InstalledPump, flow: Floats, head: Floats, valve: Floats, operation: StationState
) -> Signals:
    """The discharge gauge is after the check valve, so it shows the header while the pump rests."""
    pipework, inlet = pump.pipework, operation.inlet
    delivered = inlet + head - pipework.losses(flow)
    gauge = delivered - pipework.unseen_by_gauge(flow)
    if pipework.gauged:
        level = inlet + operation.duty.lift + pipework.settings.gauge_height - operation.main_loss
    else:
        level = delivered - valve
    return {
        "head": head,
        "suction_pressure": inlet,
        "suction_level": inlet,
        "well_depth": -inlet,
        "discharge_pressure": gauge,
        "discharge_level": level,
    }


def _electrical(power: Floats, reactive: Floats, voltage: Floats, unbalance: Floats) -> Signals:
    apparent = np.hypot(power, reactive)
    current = 1000 * apparent / (3**0.5 * voltage)
    signals = {
        "power": power,
        "reactive_power": reactive,
        "power_factor": np.divide(power, apparent, out=np.ones_like(power), where=apparent > 0),
        "voltage": voltage,
        "current": current,
    }
    for phase, share in _PHASES.items():
        signals[f"voltage_{phase}"] = voltage / 3**0.5 * (1 + share * unbalance)  # to neutral
        signals[f"current_{phase}"] = current * np.maximum(1 + _CURRENT_UNBALANCE * share * unbalance, 0)
    return signals
