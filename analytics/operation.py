"""Operating points: what each pump, and the station as a whole, was doing in each segment of a timeline."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.assets import Asset
from ..model.readings import Flags, Floats
from ..model.times import INTERVAL
from .head import HEAD_SIGNALS, Heads, heads
from .hydraulics import hydraulic_power
from .metering import (
    FLOW_SIGNALS,
    POWER_SIGNALS,
    Metered,
    metered_flow,
    metered_power,
    metered_reactive_power,
    relative_speed,
    running_state,
)
from .sharing import Metering, Quantity, flow_from_curve, share
from .steadiness import settled, spikes, starts
from .timeline import Timeline
from .unknowns import first_known


@dataclass(frozen=True)
class Operation:
    """One value for each segment, NaN where unknown."""

    flow: Metered
    power: Metered
    reactive_power: Floats
    heads: Heads
    speed: Floats
    running: Floats
    starts: Flags
    steady: Flags
    specific_gravity: float

    def __getitem__(self, part: slice) -> "Operation":
        return Operation(
            Metered._make(values[part] for values in self.flow),
            Metered._make(values[part] for values in self.power),
            self.reactive_power[part],
            Heads._make(values[part] for values in self.heads),
            self.speed[part],
            self.running[part],
            self.starts[part],
            self.steady[part],
            self.specific_gravity,
        )

    @cached_property
    def hydraulic_power(self) -> Floats:
        """While running. A meter's slightly negative zero gives no negative work."""
        lifting = hydraulic_power(
            np.maximum(self.flow.values, 0), np.maximum(self.heads.total, 0), self.specific_gravity
        )
        return np.where(self.running == 1, lifting, np.nan)


def operate(timeline: Timeline) -> dict[Asset, Operation]:
    """The station's pumps, then the station."""
    station = timeline.setup.asset
    own_flow, own_power = metered_flow(timeline, station), metered_power(timeline, station)
    pumps = {}
    for asset in timeline.setup.pumps:
        flow, power, speed = (
            metered_flow(timeline, asset),
            metered_power(timeline, asset),
            relative_speed(timeline, asset),
        )
        pumps[asset] = Metering(
            flow, power, speed, running_state(timeline, asset, power.values, speed, flow.values)
        )
    if pumps:
        pumps = _with_shares(timeline, "power", own_power, _with_shares(timeline, "flow", own_flow, pumps))

    operations = {}
    for asset, pump in pumps.items():
        pump = pump._replace(flow=flow_from_curve(timeline, asset, pump))
        reactive = metered_reactive_power(timeline, asset, pump.power.values)
        operations[asset] = _operation(timeline, asset, pump, reactive)
    return operations | {station: _station(timeline, own_flow, own_power, list(operations.values()))}


def _with_shares(
    timeline: Timeline, quantity: Quantity, total: Metered, pumps: dict[Asset, Metering]
) -> dict[Asset, Metering]:
    if not total.fitted.any():
        return pumps
    result = {}
    for asset, meter in share(timeline, quantity, total, pumps).items():
        pump = pumps[asset]._replace(**{quantity: meter})
        told = running_state(timeline, asset, pump.power.values, pump.speed, pump.flow.values)
        result[asset] = pump._replace(running=first_known(pump.running, told))
    return result


def _station(timeline: Timeline, own_flow: Metered, own_power: Metered, pumps: list[Operation]) -> Operation:
    """Its own meters where it has them, else the sum of its pumps where all of them are known."""
    asset = timeline.setup.asset
    flow = _own_or_sum(own_flow, [pump.flow for pump in pumps], pumps)
    power = _own_or_sum(own_power, [pump.power for pump in pumps], pumps)
    reactive = metered_reactive_power(timeline, asset, power.values)
    running = running_state(timeline, asset, own_power.values, timeline.unknown(), own_flow.values)
    if pumps:
        own_reactive = timeline.fitted(asset, "reactive_power", "reactive_energy", "power_factor")
        reactive = np.where(own_reactive, reactive, _total([pump.reactive_power for pump in pumps], pumps))
        states = np.array([pump.running for pump in pumps])
        running = first_known(np.where((states == 1).any(axis=0), 1, states.max(axis=0)), running)
    return _operation(timeline, asset, Metering(flow, power, timeline.unknown(), running), reactive)


def _own_or_sum(own: Metered, parts: Sequence[Metered], pumps: Sequence[Operation]) -> Metered:
    if not pumps:
        return own
    return own._replace(
        values=np.where(own.fitted, own.values, _total([part.values for part in parts], pumps)),
        estimated=np.where(own.fitted, own.estimated, np.any([part.estimated for part in parts], axis=0)),
        comparable=np.where(own.fitted, own.comparable, True),
    )


def _total(parts: Sequence[Floats], pumps: Sequence[Operation]) -> Floats:
    """A stopped pump that is not metered adds nothing; any other unknown part leaves the total unknown."""
    values = np.array(parts)
    harmless = (
        np.isnan(values) & np.array([pump.running == 0 for pump in pumps]) & ~np.isnan(values).all(axis=0)
    )
    return np.where(harmless, 0, values).sum(axis=0)


def _operation(timeline: Timeline, asset: Asset, metering: Metering, reactive: Floats) -> Operation:
    flow, power, speed, running = metering
    head = heads(timeline, asset, flow.values)
    # Capped, so that one slow level logger does not hide hours of steady running.
    slowest = np.minimum(
        timeline.spacing(asset, *HEAD_SIGNALS, *FLOW_SIGNALS, "frequency", "speed"), INTERVAL
    )
    spacing = np.maximum(slowest, timeline.spacing(asset, "running", *POWER_SIGNALS))
    if asset.pump and not timeline.setup.has(
        asset, "running", *POWER_SIGNALS
    ):  # it may lean on the station's meters
        spacing = np.maximum(spacing, timeline.spacing(timeline.setup.asset, *POWER_SIGNALS, *FLOW_SIGNALS))
    steady = settled(timeline, running, spacing)
    for values in (flow.values, power.values, head.total, speed):
        steady &= ~spikes(timeline, values, spacing)
    gravity = timeline.setup.pump(asset).specific_gravity
    return Operation(flow, power, reactive, head, speed, running, starts(timeline, running), steady, gravity)
