"""The demo's plant, on a clock that a visitor can move on, since wear takes days to be sure of."""

import asyncio
import threading
from pathlib import Path
from typing import NamedTuple

from ..model.assets import Asset, Channel
from ..model.errors import InputError
from ..model.language import tr, translatable
from ..model.readings import Series
from ..model.times import DAY, Clock, Millis, system_clock
from ..service.history.importing import store
from ..service.live.monitor import Monitor
from ..service.pipeline.catching_up import catch_up
from ..service.pressure.schemes import save_scheme
from ..service.workspace import SiteFile, Workspace
from ..simulators.demo import STEP, demo_plant, demo_scheme, write_demo_site
from ..simulators.faults import Fault
from ..simulators.player import Player

_MOST_SKIPPED = 366 * DAY


class _Trouble(NamedTuple):
    name: str
    kind: str
    takes: Millis
    """How far the clock is moved on at once, so that it is found."""
    signal: str | None = None


_TROUBLES = {
    "wear": _Trouble(translatable("Worn rings (skips 3 days)"), "wear", 3 * DAY),
    "drag": _Trouble(translatable("Failing bearing (skips 3 days)"), "drag", 3 * DAY),
    "throttling": _Trouble(translatable("Throttled valve (skips 3 days)"), "throttling", 3 * DAY),
    "drift": _Trouble(translatable("Flow meter reads low (skips 3 days)"), "drift", 3 * DAY, "flow"),
    "no_flow": _Trouble(translatable("Lost prime (live, when it next runs)"), "no_flow", 0),
    "outage": _Trouble(translatable("Dead flow meter (live, in a minute)"), "outage", 0, "flow"),
}


class Demo:
    """It comes with a month of history."""

    def __init__(self, folder: Path, clock: Clock = system_clock) -> None:
        self._skipped, self._moving = 0, threading.Lock()
        self._injected: dict[tuple[Asset, str], Fault] = {}
        self.monitor: Monitor | None = None
        # Without the environment, so that PUMPWATCH_DATABASE cannot send simulated readings to a real site.
        site_file = SiteFile(write_demo_site(folder), environment={})
        self.workspace = Workspace(site_file, lambda: clock() + self._skipped)
        self.plant, history = demo_plant(self.workspace.site, now := clock())
        self._store(history)
        self._analyse()
        save_scheme(self.workspace, **demo_scheme(now)._asdict())

    @property
    def faults(self) -> dict[str, str]:
        return {key: tr(trouble.name) for key, trouble in _TROUBLES.items()}

    @property
    def injected(self) -> list[tuple[Asset, str]]:
        return [(pump, self.faults[fault]) for pump, fault in list(self._injected)]

    def inject(self, pump: Asset, fault: str) -> None:
        if not (trouble := _TROUBLES.get(fault)):
            raise InputError(tr("The demo has no such fault."))
        made = Fault(trouble.kind, pump, self.workspace.clock(), signal=trouble.signal)
        if fault == "throttling" and self.plant.layouts[pump.station] == "booster":
            raise InputError(
                tr("A booster's drive makes up for a valve after its gauge. Choose another pump.")
            )
        if (pump, fault) in self._injected:
            raise InputError(tr("That pump has this fault already."))
        with self._moving:
            self._injected[pump, fault] = self.plant.inject(made)
        if trouble.takes:
            self.skip(trouble.takes)

    def mend(self) -> None:
        with self._moving:
            while self._injected:
                self.plant.mend(self._injected.popitem()[1], self.workspace.clock())

    def skip(self, length: Millis = DAY) -> None:
        with self._moving:
            if self._skipped + length > _MOST_SKIPPED:
                raise InputError(tr("The demo has run a year ahead. Start it again."))
            history = self.plant.history(then := self.workspace.clock() + length, STEP)
            if self.monitor:
                self.monitor.watchdog.wait_from(then)
            self._skipped += length
        self._store(history)
        self._analyse()

    async def play(self, player: Player) -> None:
        """As `Player.run`, but never while the plant is being changed."""
        while True:
            if self._moving.acquire(blocking=False):
                try:
                    await player.show(self.workspace.clock())
                finally:
                    self._moving.release()
            await asyncio.sleep(1)

    def _store(self, history: dict[Channel, Series]) -> None:
        for station in self.workspace.site.stations:
            own = {
                channel: series
                for channel, series in history.items()
                if channel.asset.station == station and len(series)
            }
            store(self.workspace, "simulated history", Asset(station), [own])

    def _analyse(self) -> None:
        for station in self.workspace.site.stations:
            catch_up(self.workspace, station)
