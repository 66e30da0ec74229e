"""A site's devices, played on loopback over their real protocols."""

import asyncio
from contextlib import AsyncExitStack
from typing import TYPE_CHECKING, Self

from ..model.site.lines import SerialLine
from ..model.site.schema import Site
from ..model.site.sources import Endpoint
from ..model.times import Clock, Millis
from .listener import listening
from .modbus_server import ModbusServer
from .payloads import Publication
from .plant import Plant
from .ports import ports_of
from .serial_line import on_a_pseudo_terminal

if TYPE_CHECKING:
    from .broker import EmbeddedBroker


class Player:
    """Listens while it is entered with `async with`. It never makes a connection of its own."""

    def __init__(self, site: Site, plant: Plant, clock: Clock) -> None:
        self._plant, self._clock = plant, clock
        self._ports = ports_of(site)
        self.addresses = [str(port) for port in self._ports]
        self._servers: list[ModbusServer] = []
        self._brokers: list[tuple[EmbeddedBroker, list[Publication]]] = []
        self._running = AsyncExitStack()

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            stack.callback(self._servers.clear)
            stack.callback(self._brokers.clear)
            # Registers hold true values before the first client can ask.
            readings = self._plant.read(self._plant.present)
            for port in self._ports:
                self._servers.append(server := ModbusServer(port.units, readings))
                if isinstance(port.endpoint, SerialLine):
                    await stack.enter_async_context(on_a_pseudo_terminal(port.endpoint, server.serve_rtu))
                elif port.modbus:
                    serve = server.serve_converter if port.speaks_rtu else server.serve_tcp
                    await stack.enter_async_context(listening(port.endpoint, serve))
                else:
                    await self._start_broker(port.endpoint, port.messages, stack)
            self._running = stack.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._running.aclose()

    async def show(self, time: Millis) -> None:
        """Read the plant at `time`, set the registers, and publish once."""
        readings = self._plant.read(time)
        for server in self._servers:
            server.readings = readings
        for broker, messages in self._brokers:
            for message in messages:
                if payload := message.payload(readings, time):
                    await broker.publish(message.topic, payload)

    async def run(self) -> None:
        """Show the present about once a second, until cancelled."""
        while True:
            await asyncio.gather(asyncio.sleep(1), self.show(self._clock()))

    async def _start_broker(
        self, endpoint: Endpoint, messages: list[Publication], stack: AsyncExitStack
    ) -> None:
        from .broker import EmbeddedBroker

        broker = EmbeddedBroker()
        await broker.start()
        stack.push_async_callback(broker.shutdown)
        await stack.enter_async_context(listening(endpoint, broker.serve))
        stack.push_async_callback(broker.settle)
        self._brokers.append((broker, messages))
