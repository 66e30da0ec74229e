"""A booster: drives hold the pressure, and pumps join in as the district draws more."""

from collections.abc import Sequence

import numpy as np

from ..model.assets import Asset
from ..model.readings import Floats, Times
from ..model.times import DAY, INTERVAL, Millis
from .district import District
from .hydraulics import Header, StationState
from .pump import InstalledPump

_PEAK_SPEED = 0.94
"""Leaves a drive something in hand to make up for wear."""
_INLET_SAG = 0.02
"""The share of the lift by which a measured inlet falls when the district is busiest."""


class Boosting:
    def __init__(self, station: Asset, header: Header, district: District, *, start: Millis) -> None:
        self._station, self._header, self._district, self._start = station, header, district, start
        pumps = header.pumps
        self._lifts = np.full(len(pumps), min(_lift(pump) for pump in pumps))
        least, most = _flow_ranges(pumps, self._lifts)
        driven = [pump.drivetrain.has_drive for pump in pumps]
        if all(driven) and header.shares_its_levels and most.min() > 1.3 * least.max():
            least, most = np.full_like(least, least.max()), np.full_like(most, most.min())
            # A second pump halves the first one's flow, which must leave both in range.
            self._most_running = header.most_running if most[0] >= 2 * least[0] else 1
        else:  # Unlike or fixed-speed pumps take turns, each with a district of its own size.
            self._lifts = np.array([_lift(pump) for pump in pumps])
            least, most = _flow_ranges(pumps, self._lifts)
            self._most_running = 1
        self._least, self._most = least, most
        self._inlets = np.array([_inlet(pump, lift) for pump, lift in zip(pumps, self._lifts, strict=True)])
        self._sags = _INLET_SAG * self._lifts * [pump.pipework.inlet is None for pump in pumps]
        self._driven = np.array(driven)[:, None]
        slowest = [
            pump.speed_at(pump.least_flow, lift) for pump, lift in zip(pumps, self._lifts, strict=True)
        ]
        self.slowest = np.where(driven, slowest, 1)

    def operate(self, times: Times) -> StationState:
        header, size = self._header, self._header.troubles.size
        places = header.line_up(times, (times - self._start) // DAY)
        lead = places.argmin(axis=0)
        usual_lift, capacity = self._lifts[lead], self._most[lead]
        flows = self._district.sized_for(self._least[lead], capacity * max(1, 0.85 * self._most_running))
        raised = np.maximum(self._district.set_point(times), -0.9 * usual_lift)
        wanted = np.maximum(self._district.inflow(times, flows, raised), 0.01 * capacity)
        fall = self._sags[lead] * self._district.activity(times) + size("falling_level", self._station, times)

        running = places < np.clip(np.ceil(wanted / capacity), 1, self._most_running)
        count = len(header.pumps)
        conditions = header.conditions(times, self._most, np.full(count, _PEAK_SPEED), np.zeros(count))
        returned = (~running * np.array([condition.backflow for condition in conditions])).sum(axis=0)
        share = (wanted + returned) / np.maximum(running.sum(axis=0), 1)
        held = usual_lift + raised
        each = zip(header.pumps, conditions, strict=True)
        speeds = np.array([pump.speed_for(share, held + fall, condition) for pump, condition in each])
        # When the pumps cannot hold the pressure, the district takes less, as an orifice would.
        duty = header.balance(
            conditions,
            running,
            np.where(self._driven, np.clip(speeds, 0.2, 1), 1),
            static=fall,
            friction=held / wanted**2,
            guess=np.minimum(share, capacity),
        )
        pressures = self._district.pressures(duty.total / flows.peak, duty.lift - fall - usual_lift)
        return StationState(duty, self._inlets[lead] - fall, np.zeros(len(times)), *pressures)

    def switches(self, first: Millis, last: Millis) -> Times:
        turns = np.arange(first - (first - self._start) % DAY, last + 1, DAY)
        quarters = np.arange(first - first % INTERVAL, last + 1, INTERVAL)
        return np.union1d(turns, quarters[1:][np.diff(self._district.set_point(quarters)) != 0])


def _lift(pump: InstalledPump) -> float:
    lift = pump.pipework.fixed_lift
    if lift is None:
        lift = float(pump.lift(np.array(_PEAK_SPEED * pump.most_flow), _PEAK_SPEED))
    return max(lift, 0.05 * pump.best_head)


def _flow_ranges(pumps: Sequence[InstalledPump], lifts: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each pump should deliver against its lift."""
    least, most = np.array(
        [
            [flow * pump.speed_at(flow, lift) for flow in (pump.least_flow, pump.most_flow)]
            for pump, lift in zip(pumps, lifts, strict=True)
        ]
    ).T
    return least, most


def _inlet(pump: InstalledPump, lift: float) -> float:
    inlet, outlet = pump.pipework.inlet, pump.pipework.outlet
    if inlet is not None:
        return inlet
    return min(0.25 * lift, 12) if outlet is None else outlet - lift
