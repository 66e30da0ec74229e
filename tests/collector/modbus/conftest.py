import asyncio
from contextlib import asynccontextmanager

import pytest
import uvloop

from pumpwatch.collector.health import DeviceHealth
from pumpwatch.collector.modbus import ModbusCollector
from pumpwatch.model.site.modbus import ModbusDevice
from pumpwatch.model.times import system_clock
from support.modbus_server import ModbusServer, SerialServer
from support.sinks import RecordingSink


class Rig:
    """A collector and all that it reports to."""

    def __init__(self, runner, url, devices, clock):
        defaults = {"modbus": url, "every": "50ms", "timeout": "10s", "points": {"x": {"holding": 0}}}
        devices = {name: ModbusDevice(**defaults | device) for name, device in devices.items()}
        self.sink = RecordingSink()
        self.health = {name: DeviceHealth() for name in devices}
        self.collector = ModbusCollector(devices, self.sink, clock, self.health)
        self.run = runner.run

    def poll(self, time=0):
        """The values of one poll, by device."""
        before = len(self.sink.samples)
        self.run(self.collector.poll(time))
        return {sample.device: sample.values for sample in self.sink.samples[before:]}

    @asynccontextmanager
    async def running(self):
        self.collector.start()
        try:
            yield
        finally:
            await self.collector.close()


@pytest.fixture
def server():
    with ModbusServer() as server:
        yield server


@pytest.fixture(params=["rtu+tcp", "serial"])
def line(request, tmp_path):
    with ModbusServer(rtu=True) if request.param == "rtu+tcp" else SerialServer(tmp_path / "tty") as server:
        yield server


@pytest.fixture
def serial_line(tmp_path):
    with SerialServer(tmp_path / "tty") as server:
        yield server


def pytest_generate_tests(metafunc):
    """The service runs on uvloop. A module that sets ON_BOTH_LOOPS is run on asyncio's too."""
    if "collect" in metafunc.fixturenames:
        loops = [asyncio, uvloop] if getattr(metafunc.module, "ON_BOTH_LOOPS", False) else [uvloop]
        metafunc.parametrize("collect", loops, ids=lambda loop: loop.__name__, indirect=True)


@pytest.fixture
def collect(request, server):
    """Makes a rig of devices that by default read holding 0 of `server` as the point x."""
    rigs = []
    with asyncio.Runner(loop_factory=request.param.new_event_loop) as runner:

        def make(clock=system_clock, **devices):
            rigs.append(Rig(runner, server.url, devices, clock))
            return rigs[-1]

        yield make
        for rig in rigs:
            runner.run(rig.collector.close())
