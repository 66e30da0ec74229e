"""A Modbus TCP device for each pump, each on its own port, in a process that does little else."""

import asyncio
import resource
import time
from contextlib import contextmanager
from multiprocessing import get_context
from struct import Struct

import numpy as np
import uvloop

from pumpwatch.model.times import SECOND

from .fleet import POLLED, REGISTERS

ON_TIME = 0.5
"""Seconds after its tick by which a request must have come."""
_TRIP_SECONDS = 20
_ANSWER = Struct(f">2sHHBBB{len(POLLED)}H")
_REQUEST_BYTES = 12
_LONGEST_RUN = 86_400

processes = get_context("fork")


class Devices:
    def __init__(self, trace, count):
        self._trace, self._count, self._epoch = trace, count, int(time.time())
        self._ports = processes.RawArray("i", count)
        self._tripped_at = processes.RawArray("q", count)
        self._punctual = processes.RawArray("i", _LONGEST_RUN)
        self._second, self._rows = 0, []

    @property
    def ports(self):
        return list(self._ports)

    def settings(self):
        points = {name: {"holding": address} for address, name in enumerate(POLLED)}
        for name, (scale, unit) in REGISTERS.items():
            points[name] |= {"type": "i16", "scale": scale, "unit": unit}
        return [{"modbus": f"tcp://127.0.0.1:{port}", "every": "1s", "points": points} for port in self.ports]

    def trip(self, pump, second):
        """From that second on, its drive shows a fault code for a while."""
        self._tripped_at[pump] = second

    def share_on_time(self, first, end):
        """Of the polls that were due in these seconds."""
        return sum(self._punctual[first - self._epoch : end - self._epoch]) / (end - first) / self._count

    @contextmanager
    def serving(self):
        _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
        listening = processes.Event()
        process = processes.Process(target=lambda: uvloop.run(self._serve(listening)), daemon=True)
        process.start()
        try:
            if not listening.wait(60):
                raise SystemExit("The devices did not start.")
            yield self
        finally:
            process.terminate()
            process.join()

    def answer(self, pump, request):
        now = time.time()
        if (second := int(now)) != self._second:
            counts = self._trace.counts(np.arange(self._count), second * SECOND)
            self._second, self._rows = second, counts.astype(np.int16).view(np.uint16).tolist()
        self._punctual[second - self._epoch] += now - second < ON_TIME
        fault, size = 7 * (0 <= second - self._tripped_at[pump] < _TRIP_SECONDS), 2 * len(POLLED)
        return _ANSWER.pack(request[:2], 0, 3 + size, request[6], request[7], size, *self._rows[pump], fault)

    async def _serve(self, listening):
        loop, servers = asyncio.get_running_loop(), []
        for pump in range(self._count):
            servers.append(await loop.create_server(lambda pump=pump: _Port(self, pump), "127.0.0.1", 0))
            self._ports[pump] = servers[-1].sockets[0].getsockname()[1]
        listening.set()
        await asyncio.Future()


class _Port(asyncio.Protocol):
    """It takes every request for a read of all the registers."""

    def __init__(self, devices, pump):
        self._devices, self._pump = devices, pump

    def connection_made(self, transport):
        self._transport = transport

    def data_received(self, data):
        for start in range(0, len(data), _REQUEST_BYTES):
            self._transport.write(self._devices.answer(self._pump, data[start : start + _REQUEST_BYTES]))
