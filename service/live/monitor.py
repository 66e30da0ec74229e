"""The running service's parts, started, watched and stopped together."""

import asyncio
import threading
import time
from typing import Self

from ...collector.health import DeviceHealth
from ...collector.mqtt import MqttCollector
from ...model.phrases import Phrase, retold
from ...storage.spool import Spool
from ..notifying.notifier import Notifier
from ..pipeline.facts import digest
from ..retention import expire
from ..workspace import Workspace
from .analyser import Analyser
from .intake import Intake
from .outage import OutageWatch
from .plan import Plan
from .polling import Polling
from .postbox import Postbox
from .reloader import Reloader
from .watchdog import Watchdog
from .worker import Stopping, Worker
from .writer import Writer

_STOP_SECONDS = 3
_EXPIRE_EVERY_SECONDS = 600


class Monitor:
    """Runs while it is entered with `async with`. Its parts can also be stepped by hand, on any clock."""

    def __init__(self, workspace: Workspace, stations: list[str] | None = None) -> None:
        self.workspace = workspace
        database, clock = workspace.database, workspace.clock
        plan = Plan(workspace.site, stations)
        self._stations = list(plan.site.stations)
        """Shared with the parts, and changed in place."""
        self.health = {name: DeviceHealth() for name in plan.devices}
        self._handed_out = dict(self.health)
        """With those of a site file that is only partly in use."""
        writer = Writer(database, Spool(workspace.site_file.spool_path(database)), clock)
        self.intake = Intake(plan.wiring, writer, clock)

        self.modbus = Polling(self.intake, clock)
        self.modbus.follow(plan.polled, self.health)
        # The same from run to run, so that the broker keeps what arrives in between.
        client_id = "pumpwatch-" + digest(database.identity, sorted(stations or []))[:8]
        self.mqtt = MqttCollector(
            plan.published,
            self.intake,
            clock,
            self.health,
            client_id,
            plan.site.zone,
            database.beside("births"),
        )
        self.postbox = Postbox(self.intake, clock)
        self.postbox.follow(plan.site, plan.posted, self.health)

        self.analyser = Analyser(workspace, self._stations, self.intake.upsets, self._unless_stopping)
        self.watchdog = Watchdog(workspace, plan.site, self.health, self.intake)
        self.notifier = Notifier(workspace, self._stations)
        self.outage_watch = OutageWatch(workspace, writer.outages, self._stations, self.notifier.announce)
        self.reloader = Reloader(workspace, stations, self._adopt)

        self._stop = threading.Event()
        self._workers: list[Worker] = []
        self._reloading: asyncio.Task[None] | None = None

    async def __aenter__(self) -> Self:
        stop = self._stop
        self._workers = [
            Worker("writer", self.intake.flush, lambda _: stop.is_set() or self.intake.wanted.wait(1), stop),
            # It rests for at least as long as it works, so that a backlog leaves polling the processor.
            Worker(
                "analyser", self.analyser.round, lambda took: stop.wait(min(max(1 - took, took), 2)), stop
            ),
            Worker(
                "watchdog", self.watchdog.round, lambda took: stop.wait(min(max(1, 500 * took), 15)), stop
            ),
            Worker("notifier", self.notifier.round, lambda _: stop.wait(2), stop),
            Worker("outage watch", self.outage_watch.round, lambda _: stop.wait(1), stop),
            Worker("retention", self._expire, lambda _: stop.wait(_EXPIRE_EVERY_SECONDS), stop),
        ]
        for worker in self._workers:
            worker.start()
        self.mqtt.start()
        self.modbus.start()
        self._reloading = asyncio.create_task(self.reloader.run())
        return self

    async def __aexit__(self, *_: object) -> None:
        if self._reloading:
            self._reloading.cancel()
            await asyncio.wait([self._reloading])
        await self.modbus.close()
        await asyncio.to_thread(self._wind_down)

    def problems(self) -> dict[str, str]:
        """What is wrong with the service itself, by part. A silent device is an alarm, not one of these."""
        problems = {worker.name: worker.problem for worker in self._workers}
        if outage := self.intake.writer.outage:
            problems["database"] = Phrase("takes no readings: {reason}", reason=outage.reason)
        if self.intake.overflowing:
            problems["writer"] = problems.get("writer") or Phrase(
                "has stalled, and readings are being dropped"
            )
        if self.analyser.failing:
            problems["analyser"] = Phrase("fails for {names}", names=", ".join(sorted(self.analyser.failing)))
        if not self.modbus.alive:
            problems["modbus"] = Phrase("has died")
        if not (self.mqtt.alive and self.mqtt.ready):
            problems["mqtt"] = Phrase("is connecting") if self.mqtt.alive else Phrase("has died")
        died = self._reloading and self._reloading.done()
        problems["reloader"] = Phrase("has died") if died else self.reloader.problem
        return {part: retold(problem) for part, problem in problems.items() if problem}

    async def _adopt(self, plan: Plan) -> None:
        """A sample must be converted by the same version of the file that it was decoded by.

        Each step can be repeated, so an attempt that broke off is mended by the next.
        """
        await self.modbus.retire_all_but(plan.polled)
        health = {name: self._handed_out.setdefault(name, DeviceHealth()) for name in plan.devices}
        with self.mqtt.between_messages:
            self.intake.wiring = plan.wiring
            self.mqtt.follow(plan.published, health, plan.site.zone)
        self.modbus.follow(plan.polled, health)
        self.postbox.follow(plan.site, plan.posted, health)
        self.workspace.site, self.health = plan.whole_site, health
        self._handed_out = dict(health)
        self._stations[:] = plan.site.stations
        self.analyser.everything_is_due()
        await asyncio.to_thread(self.watchdog.follow, plan.site, health)

    def _expire(self) -> None:
        expire(self.workspace, list(self._stations), watching=True, on_progress=self._unless_stopping)

    def _unless_stopping(self, _share: float) -> None:
        if self._stop.is_set():
            raise Stopping

    def _wind_down(self) -> None:
        self._stop.set()
        self.intake.wind_down()
        self.mqtt.stop()  # after the commit, which it acknowledges
        self.intake.wind_down()  # what came meanwhile at QoS 0 will not come again
        deadline = time.monotonic() + _STOP_SECONDS
        for worker in self._workers:
            worker.join(max(0, deadline - time.monotonic()))
