"""Minutes behind a gateway with one slot, a dead unit and a late one, on default settings.

The sockets are real. Only waiting is not: the event loop's clock leaps to its next timer.
"""

import asyncio
import random
import selectors
from contextlib import suppress

import pytest

from pumpwatch.collector.health import DeviceHealth
from pumpwatch.collector.modbus import ModbusCollector
from pumpwatch.model.site.modbus import ModbusDevice
from support.modbus_server import Unit, answer_frame, parse_request, request_length
from support.sinks import RecordingSink

SECONDS = 180
UNITS = {"late": 1, "dead": 2, "healthy": 3}
MORE_DEAD = {f"dead{unit_id}": unit_id for unit_id in range(4, 9)}
# Reads of one length, which nothing in an RTU answer tells apart.
POINTS = {"flow": {"holding": 0}, "power": {"holding": 10}}


class LeapingSelector(selectors.DefaultSelector):
    now = 0.0

    def select(self, timeout=None):
        if not (ready := super().select(0.0002 if timeout else timeout)):
            self.now += timeout or 0
        return ready


class LeapingLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self.leaping = LeapingSelector()
        super().__init__(self.leaping)

    def time(self):
        return self.leaping.now


class Gateway:
    """A `blocking` one hears nothing while it waits. One that `renumbers` gives answers the latest number."""

    def __init__(self, kind, late_share):
        self.rtu, self.blocking, self.renumbers = ("rtu" in kind, "blocking" in kind, "renumbers" in kind)
        self.late_share, self.chance = late_share, random.Random(1)
        self.client, self.latest, self.late_answers = None, b"", 0
        self.down = range(0)

    async def serve(self, reader, writer):
        if self.client:
            return writer.close()
        self.client, loop = writer, asyncio.get_running_loop()
        with suppress(asyncio.IncompleteReadError, ConnectionError, asyncio.CancelledError):
            while asked := await reader.readexactly(request_length(self.rtu)):
                self.latest = asked
                unit_id, _, address, _ = parse_request(asked, self.rtu)
                if unit_id not in (UNITS["late"], UNITS["healthy"]) or int(loop.time()) in self.down:
                    continue
                frame = answer_frame(Unit({("holding", address): 100 * unit_id + address}), asked, self.rtu)
                late = unit_id == UNITS["late"] and self.chance.random() < self.late_share
                self.late_answers += late
                if late and not self.blocking:
                    loop.call_later(5, self.send, frame)
                else:
                    await asyncio.sleep(5 * late)
                    self.send(frame)
        self.client = writer.close()

    def send(self, frame):
        if self.client and not self.client.is_closing():
            self.client.write(self.latest[:2] + frame[2:] if self.renumbers else frame)


def watch(gateway, units):
    async def main():
        loop, sink = asyncio.get_running_loop(), RecordingSink()
        async with await asyncio.start_server(gateway.serve, "127.0.0.1", 0) as server:
            url = f"{'rtu+' * gateway.rtu}tcp://127.0.0.1:{server.sockets[0].getsockname()[1]}"
            devices = {
                name: ModbusDevice(modbus=url, unit_id=(UNITS | MORE_DEAD)[name], every="1s", points=POINTS)
                for name in units
            }
            health = {name: DeviceHealth() for name in devices}
            collector = ModbusCollector(devices, sink, lambda: round(1000 * loop.time()), health)
            collector.start()
            await asyncio.sleep(SECONDS - 0.5)
            await collector.close()
        return sink

    with asyncio.Runner(loop_factory=LeapingLoop) as runner:
        return runner.run(main())


@pytest.mark.parametrize("late_share", [0.1, 0.5])
@pytest.mark.parametrize("kind", ["tcp", "tcp blocking", "tcp renumbers", "rtu", "rtu blocking"])
def test_no_value_lands_on_the_wrong_pump_and_the_healthy_unit_keeps_its_polls(kind, late_share):
    gateway = Gateway(kind, late_share)
    sink = watch(gateway, UNITS)
    assert gateway.late_answers >= 5
    for device, _, values in sink.samples:
        assert values == {point: 100 * UNITS[device] + POINTS[point]["holding"] for point in values}
    assert sink.of("late") and not sink.of("dead")
    whole = {sample.time // 1000 for sample in sink.of("healthy") if len(sample.values) == 2}
    assert len(whole) >= 0.6 * SECONDS


@pytest.mark.parametrize("kind", ["tcp blocking", "rtu blocking"])
def test_the_log_names_the_unit_that_stalls_the_gateway_and_does_not_blame_the_healthy_one(kind, caplog):
    watch(Gateway(kind, late_share=0.1), ["healthy", "dead", "late"])
    warnings = [line for line in caplog.messages if line.startswith('Device "healthy": ')]
    assert warnings and [line for line in warnings if '"late" (unit 1)' not in line] == []
    assert 'Device "dead": no answer within 1 s. Check unit_id' in caplog.text
    assert not [line for line in warnings if '"dead"' in line]


def seconds_with_data(sink, name):
    return {sample.time // 1000 for sample in sink.of(name)}


@pytest.mark.parametrize("down", [range(0), range(20, 45)], ids=["from the start", "after an outage"])
@pytest.mark.parametrize("kind", ["tcp blocking", "rtu blocking"])
def test_a_unit_that_stalls_the_gateway_every_time_does_not_shut_the_others_out(kind, down):
    gateway = Gateway(kind, late_share=1)
    gateway.down = down
    assert len(seconds_with_data(watch(gateway, UNITS), "healthy")) >= 0.6 * (SECONDS - len(down))


def test_many_dead_units_are_soon_left_to_take_turns():
    sink = watch(Gateway("tcp", late_share=0), [*MORE_DEAD, "healthy"])
    # Twice a time-out for each, while it is not clear whose doing the silence is.
    assert seconds_with_data(sink, "healthy") >= set(range(12, SECONDS))


def test_no_unit_is_rested_for_an_outage_of_the_whole_gateway():
    gateway = Gateway("tcp", late_share=0)
    gateway.down = range(20, 25)
    sink = watch(gateway, ["late", "healthy"])
    for name in ("late", "healthy"):
        assert seconds_with_data(sink, name) >= set(range(28, SECONDS))
