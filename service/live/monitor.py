"""The running service's parts, started, watched and stopped together."""

import asyncio
import logging
import threading
import time
from collections.abc import Mapping
from typing import Self

from ...collector.health import DeviceHealth
from ...collector.modbus import ModbusCollector
from ...collector.mqtt import MqttCollector
from ...model.phrases import Phrase, retold
from ...storage.spool import Spool
from ..formats import some_of
from ..notifying.notifier import Notifier
from ..retention import expire
from ..workspace import Workspace
from .analyser import Analyser
from .device_reports import DeviceReport, report_on
from .intake import Intake
from .outage import OutageWatch
from .plan import Plan
from .postbox import Postbox
from .reloader import Reloader
from .routine import Routine, Stopping
from .sharing.births import BirthCopies
from .sharing.coverage import Unwatched, unwatched
from .sharing.heartbeat import Heartbeat
from .sharing.holder import Holder
from .sharing.posts import PostRelay
from .watchdog import Watchdog
from .writer import Writer

log = logging.getLogger(__name__)

_STOP_SECONDS = 3
_EXPIRE_EVERY_SECONDS = 600


class Monitor:
    """Runs while it is entered with `async with`. Its parts can also be stepped by hand, on any clock."""

    def __init__(self, workspace: Workspace, stations: list[str] | None = None) -> None:
        self.workspace = workspace
        database, clock = workspace.database, workspace.clock
        self._listed = Plan(workspace.site, stations)
        spool = Spool(workspace.site_file.spool_path(database))  # which may fail, so before any is taken
        self.holder = Holder(workspace, self._listed, stations)
        self._held = self.holder.held
        self.plan = plan = self._listed.only(self._held)
        """For the stations that it holds."""
        self._stations = list(plan.site.stations)
        """Shared with the parts, and changed in place."""
        self.health = {name: DeviceHealth() for name in plan.devices | plan.postable}
        self._handed_out = dict(self.health)
        """With those of a site file that is only partly in use."""
        writer = Writer(database, spool, clock)
        self.intake = Intake(plan.wiring, writer, clock)

        self.modbus = ModbusCollector(plan.polled, self.intake, clock, self.health)
        self._births, zone = BirthCopies(database), plan.site.zone
        self._births.fetch()
        client_id, may_connect = self.holder.usual_client_id, self.holder.may_connect
        self.mqtt = MqttCollector(
            {}, self.intake, clock, {}, client_id, zone, self._births.folder, may_connect
        )
        self.mqtt.follow(plan.published, self.health, zone, _client_ids(plan, self._held))
        self._relay = PostRelay(workspace, self.intake.arrivals)
        self.postbox = Postbox(self.intake, self._relay, clock)
        self.postbox.follow(plan, self.health)
        _warn_of_shared_links(plan)

        self.analyser = Analyser(workspace, self._stations, self.intake.upsets, self._unless_stopping)
        self.watchdog = Watchdog(workspace, plan.site, self.health, self.intake)
        self.notifier = Notifier(workspace, self._stations)
        self.outage_watch = OutageWatch(workspace, writer.outages, self._stations, self.notifier.announce)
        self.reloader = Reloader(workspace, stations, self._adopt)
        self.heartbeat = Heartbeat(workspace, self.holder, self.device_reports)

        self._changing, self._closing = asyncio.Lock(), False
        self._stop = threading.Event()
        self._routines: list[Routine] = []
        self._reloading: asyncio.Task[None] | None = None

    async def __aenter__(self) -> Self:
        stop, loop = self._stop, asyncio.get_running_loop()
        self._routines = [
            Routine("writer", self.intake.flush, lambda _: stop.is_set() or self.intake.wanted.wait(1), stop),
            # It rests for at least as long as it works, so that a backlog leaves polling the processor.
            Routine(
                "analyser", self.analyser.round, lambda took: stop.wait(min(max(1 - took, took), 2)), stop
            ),
            Routine("watchdog", self.watch, lambda took: stop.wait(min(max(1, 500 * took), 15)), stop),
            Routine("notifier", self.notifier.round, lambda _: stop.wait(2), stop),
            Routine("outage watch", self.outage_watch.round, lambda _: stop.wait(1), stop),
            Routine("holder", lambda: self._hold(loop), lambda _: stop.wait(1), stop),
            Routine("heartbeat", self.beat, lambda _: stop.wait(1), stop),
            Routine("retention", self._expire, lambda _: stop.wait(_EXPIRE_EVERY_SECONDS), stop),
        ]
        for routine in self._routines:
            routine.start()
        self.mqtt.start()
        self.modbus.start()
        self._reloading = asyncio.create_task(self.reloader.run())
        return self

    async def __aexit__(self, *_: object) -> None:
        if self._reloading:
            self._reloading.cancel()
            await asyncio.wait([self._reloading])
        async with self._changing:
            self._closing = True
        await self.modbus.close()
        await asyncio.to_thread(self._wind_down)

    def problems(self) -> dict[str, str]:
        """What is wrong with the service itself, by part. A silent device is an alarm, not one of these."""
        problems = {routine.name: routine.problem for routine in self._routines}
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

    def device_reports(self) -> dict[tuple[str, str], DeviceReport]:
        """Of those that it reads, by station and device."""
        plan, health, allowances, now = (
            self.plan,
            self.health,
            self.watchdog.allowances,
            self.workspace.clock(),
        )
        return {
            (plan.station_of(name), name): report_on(name, device, health[name], allowances, now)
            for name, device in plan.devices.items()
            if name in health
        }

    def unwatched(self) -> Unwatched:
        """No fault of this worker's, and so not among its `problems`."""
        return unwatched(self.workspace, self.plan.site.stations)

    def watch(self) -> None:
        """The watchdog's round, unless another worker may have the stations by now."""
        if not (self.holder.sure and self.holder.held is self._held):
            return
        self._relay.hear(self.plan.posted, self.health)
        self.watchdog.round()

    async def follow_the_holder(self) -> None:
        async with self._changing:
            if self.holder.held is not self._held and not self._closing:
                await self._follow()

    async def _adopt(self, plan: Plan) -> None:
        async with self._changing:
            await asyncio.to_thread(self.holder.want, plan)
            self._listed = plan
            await self._follow()

    async def _follow(self) -> None:
        """A sample must be converted by the same version of the file that it was decoded by.

        Each step can be repeated, so an attempt that broke off is mended by the next.
        """
        held = self.holder.held
        plan = await asyncio.to_thread(self._listed.only, held)
        if held.keys() - self._held.keys():
            await asyncio.to_thread(self._births.fetch)
        await self.modbus.retire_all_but(plan.polled)
        names = plan.devices | plan.postable
        health = {name: self._handed_out.setdefault(name, DeviceHealth()) for name in names}
        with self.mqtt.between_messages:
            self.intake.wiring = plan.wiring
            self.mqtt.follow(plan.published, health, plan.site.zone, _client_ids(plan, held))
        self.modbus.follow(plan.polled, health)
        self.postbox.follow(plan, health)
        for name in plan.devices.keys() - self.plan.devices.keys():
            self.intake.arrivals.deaths.pop(name, None)  # another worker may have heard it return
        self.workspace.site, self.plan, self.health = plan.whole_site, plan, health
        self._handed_out = dict(health)
        self._stations[:] = plan.site.stations
        self.analyser.everything_is_due()
        await asyncio.to_thread(self.watchdog.follow, plan.site, health)
        self._held = held
        _warn_of_shared_links(plan)

    def _hold(self, loop: asyncio.AbstractEventLoop) -> None:
        was_cut_off = not self.holder.sure
        self.holder.round()
        if was_cut_off:  # brokers may have been left alone meanwhile
            self.watchdog.wait_from(self.workspace.clock())
        if self.holder.held is not self._held:
            asyncio.run_coroutine_threadsafe(self.follow_the_holder(), loop).result()

    def beat(self) -> None:
        if self.heartbeat.round(self._held):
            self._births.send()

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
        for routine in self._routines:
            routine.join(max(0, deadline - time.monotonic()))
        if not self.intake.writer.outage:
            self.heartbeat.leave()
        self.holder.close()


def _client_ids(plan: Plan, held: Mapping[str, str | None]) -> dict[str, str | None]:
    return {name: held[plan.station_of(name)] for name in plan.published}


def _warn_of_shared_links(plan: Plan) -> None:
    ours = plan.site.stations
    if shared := plan.links_of(ours) & plan.links_of(plan.whole_site.stations.keys() - ours.keys()):
        log.warning(
            "Stations that this worker does not hold are also polled through %s. "
            "A serial line, or a gateway that takes one connection, cannot serve two workers.",
            some_of(sorted(shared)),
        )
