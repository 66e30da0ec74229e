"""Polls all of a site's Modbus devices."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Collection, Mapping

from ...model.readings import Sink
from ...model.site.lines import Transport
from ...model.site.modbus import ModbusDevice
from ...model.times import SECOND, Clock, Millis
from ..health import DeviceHealth
from .link import Link
from .ticks import Metronome
from .unit import Unit

log = logging.getLogger(__name__)


class ModbusCollector:
    """Belongs to the event loop that first uses it. A change to one gateway or line disturbs no other."""

    def __init__(
        self,
        devices: Mapping[str, ModbusDevice],
        sink: Sink,
        clock: Clock,
        health: Mapping[str, DeviceHealth],
    ) -> None:
        self._sink, self._clock = sink, clock
        self._links: dict[Transport, Link] = {}
        self._tasks: dict[Link, asyncio.Task[None]] = {}
        self._quiet_for: dict[object, Millis] = {}
        self._metronome = Metronome(clock)
        self._started = False
        self.follow(devices, health)

    @property
    def alive(self) -> bool:
        return not any(task.done() for task in list(self._tasks.values()))

    def follow(self, devices: Mapping[str, ModbusDevice], health: Mapping[str, DeviceHealth]) -> None:
        """Take up the links that are not being polled. Those that have changed must be retired first."""
        for transport, behind in _by_transport(devices).items():
            if transport not in self._links:
                units = [Unit(name, device, health[name], self._clock) for name, device in behind.items()]
                self._links[transport] = Link(transport, units, self._sink, self._clock)
        if self._started:
            self.start()

    async def retire_all_but(self, devices: Mapping[str, ModbusDevice]) -> None:
        """Close the links whose devices are not just these."""
        wanted = _by_transport(devices)
        retired = {
            transport: link
            for transport, link in self._links.items()
            if {unit.name: unit.device for unit in link.units} != wanted.get(transport)
        }
        for transport, link in retired.items():
            del self._links[transport]
            if transport.framing == "rtu":
                # The answer to a request that is broken off here could pass for the next one's.
                self._quiet_for[transport.endpoint] = max(unit.device.timeout for unit in link.units)
        await self._stop(retired.values())

    def start(self) -> None:
        self._started = True
        for transport, link in self._links.items():
            if link not in self._tasks:
                quiet = self._quiet_for.pop(transport.endpoint, 0)
                self._tasks[link] = asyncio.create_task(self._serve(link, after=quiet))

    async def poll(self, time: Millis) -> None:
        """Poll every device once, now, and stamp its values with `time`."""
        await asyncio.gather(*(link.poll(time) for link in self._links.values()))

    async def close(self) -> None:
        """End the polling, and close every socket."""
        await self._stop(list(self._links.values()))

    async def _serve(self, link: Link, after: Millis) -> None:
        await asyncio.sleep(after / SECOND)
        try:
            await link.serve(self._metronome)
        except Exception:
            log.exception("Polling has ended on an unexpected error.")
            await link.close()

    async def _stop(self, links: Collection[Link]) -> None:
        if tasks := [self._tasks.pop(link) for link in links if link in self._tasks]:
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks)
        await asyncio.gather(*(link.close() for link in links))


def _by_transport(devices: Mapping[str, ModbusDevice]) -> dict[Transport, dict[str, ModbusDevice]]:
    found: dict[Transport, dict[str, ModbusDevice]] = defaultdict(dict)
    for name, device in devices.items():
        if device.points:
            found[device.transport][name] = device
    return found
