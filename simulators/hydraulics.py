"""Pumps in parallel on one header: which of them run, and where they meet the system curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..model.readings import Flags, Floats, Times
from ..model.times import Millis
from .pump import InstalledPump, PumpCondition
from .troubles import Troubles


class Balance(NamedTuple):
    """Where the pumps work. The first four have a row for each pump and a column for each instant."""

    conditions: list[PumpCondition]
    running: Flags
    speeds: Floats
    """A stopped pump has the speed that it would run at."""
    flows: Floats
    total: Floats
    lift: Floats
    """From the inlet to the header."""


class StationState(NamedTuple):
    duty: Balance
    inlet: Floats
    main_loss: Floats
    """From the header to the tank."""
    zone_pressure: Floats
    critical_pressure: Floats


class Control(Protocol):
    """A way of running a station."""

    slowest: Floats
    """The lowest speed of each pump while all is well."""

    def operate(self, times: Times) -> StationState: ...

    def switches(self, first: Millis, last: Millis) -> Times:
        """Every instant from `first` to `last` at which the station's flow may jump, and maybe more."""
        ...


@dataclass(frozen=True)
class Header:
    pumps: Sequence[InstalledPump]
    troubles: Troubles

    @property
    def most_running(self) -> int:
        """From three pumps up, one is a standby."""
        return len(self.pumps) if len(self.pumps) < 3 else len(self.pumps) - 1

    @property
    def shares_its_levels(self) -> bool:
        return len({(p.pipework.inlet, p.pipework.outlet, p.pipework.by_levels) for p in self.pumps}) == 1

    def line_up(self, times: Times, turn: Times) -> Times:
        """Each pump's place in the queue to run, from 0. The lead moves on with `turn`.

        A tripped pump gives up its place, and gets one that is never called.
        """
        count = len(self.pumps)
        ready = np.array([~self.troubles.present("trip", pump.asset, times) for pump in self.pumps])
        rows = np.arange(count)[:, None]
        ahead = np.take_along_axis(ready, (rows + turn) % count, axis=0).cumsum(axis=0) - 1
        return np.where(ready, np.take_along_axis(ahead, (rows - turn) % count, axis=0), count)

    def conditions(
        self, times: Times, flows: Floats, speeds: Floats, frictions: Floats
    ) -> list[PumpCondition]:
        """Each pump's usual flow, speed and system friction tell how far a throttled valve is shut."""
        conditions = []
        for pump, usual, speed, friction in zip(self.pumps, flows, speeds, frictions, strict=True):
            left = usual * (1 - np.minimum(self.troubles.size("throttling", pump.asset, times), 0.95))
            loss = pump.lift(left, speed) - pump.lift(usual, speed) + friction * (usual**2 - left**2)
            conditions.append(pump.condition(self.troubles, times, np.maximum(loss, 0) / left**2))
        return conditions

    def balance(
        self,
        conditions: list[PumpCondition],
        running: Flags,
        speeds: Floats,
        *,
        static: Floats,
        friction: Floats,
        guess: Floats,
    ) -> Balance:
        """Meet the system curve, static + friction × flow², by Newton's method on all flows at once."""
        delivering = running & np.array([condition.primed for condition in conditions])
        returning = ~running * np.array([condition.backflow for condition in conditions])
        returned = returning.sum(axis=0)
        stride = np.array([[0.4 * pump.best_flow] for pump in self.pumps])
        flows = guess * delivering
        # A fixed count, so that an instant's result is the same whatever others are solved with it.
        for _ in range(10):
            total = np.maximum(flows.sum(axis=0) - returned, 0)
            lift = static + friction * total**2
            each = zip(self.pumps, flows, speeds, conditions, strict=True)
            spare, slope = np.stack([pump.head_to_spare(q, n, lift, state) for pump, q, n, state in each], 1)
            give = (delivering & ((flows > 0) | (spare > 0))) / slope  # a check valve holds the others
            resistance = 2 * friction * total
            rise = resistance * (give * spare).sum(axis=0) / (1 + resistance * give.sum(axis=0))
            flows = np.maximum(flows + np.clip(give * (spare - rise), -stride, stride), 0)
        total = flows.sum(axis=0) - returned
        lift = static + friction * np.maximum(total, 0) ** 2
        return Balance(conditions, running, speeds, flows - returning, total, lift)
