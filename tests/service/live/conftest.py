import asyncio
from contextlib import ExitStack, closing, contextmanager

import pytest

from pumpwatch.model.assets import Channel
from pumpwatch.model.times import ALL_TIME, SECOND
from pumpwatch.service.live import writer
from pumpwatch.service.live.monitor import Monitor
from pumpwatch.storage.database import Database
from pumpwatch.storage.readings import StationReadings
from support.modbus_server import ModbusServer
from support.mosquitto import Mosquitto
from support.sites import MONDAY, Clock, write_site
from support.waiting import eventually


class Stepped:
    """A service with real sockets and a real database, whose parts run only when a test says so."""

    def __init__(self, site, runner, stations=None):
        self.site, self.clock, self._runner, self._stations = site, site.clock, runner, stations
        self._start()

    def restart(self):
        self.stop()
        self._start()

    def stop(self):
        """Without a farewell, as in a crash."""
        self._runner.run(self.monitor.modbus.close())
        self.monitor.mqtt.stop()
        self.monitor.holder.close()

    def hold(self):
        """Take what is free, let go of what is lost, and tell the other workers."""
        self.monitor.holder.round()
        self._runner.run(self.monitor.follow_the_holder())
        self.monitor.beat()
        return list(self.monitor.plan.site.stations)

    def reload(self, settings):
        write_site(self.site.path.parent, settings)
        self._runner.run(self.monitor.reloader.reload())

    def step(self, seconds=0, times=1):
        for _ in range(times):
            self.clock.now += seconds * SECOND
            self._runner.run(self.monitor.modbus.poll(self.clock.now))
            self.monitor.intake.flush()
            self.monitor.watch()
            self.monitor.outage_watch.round()

    def receive(self, broker, topic, payload, after=0, **options):
        """Let time pass, publish, and step once the message is with the service."""
        self.step(after)
        broker.publish(topic, payload, **options)
        eventually(self.monitor.intake.wanted.is_set)
        self.step()

    def readings(self, asset, signal):
        """By seconds since the start."""
        channel = Channel(self.site.site.find(asset), signal)
        with self.site.database.reading() as connection:
            found = StationReadings(connection, channel.asset.station).read([channel], ALL_TIME).get(channel)
        return (
            dict(zip(((found.times - MONDAY) / 1000).tolist(), found.values.tolist(), strict=True))
            if found
            else {}
        )

    def silences(self):
        """Every no-data alarm there has been, and whether it is still open."""
        return [
            (alarm.subject.split()[0], alarm.asset, not alarm.cleared_at)
            for alarm in self.site.alarms("no_data")
        ]

    @contextmanager
    def database_locked(self):
        with closing(Database(self.site.database.address)) as other, other.writing() as connection:
            if connection.dialect.name == "postgresql":
                connection.exec_driver_sql("LOCK TABLE recent IN EXCLUSIVE MODE")
            yield

    def _start(self):
        self.monitor = Monitor(self.site, self._stations)
        self.monitor.mqtt.start()
        eventually(lambda: self.monitor.mqtt.ready)


@pytest.fixture
def live(bench, monkeypatch):
    monkeypatch.setattr(writer, "PATIENCE", 0.01)
    with asyncio.Runner() as runner, ExitStack() as running:

        def start(settings):
            service = Stepped(bench(settings, now=MONDAY), runner)
            running.callback(service.stop)
            return service

        yield start


@pytest.fixture
def fleet(bench, new_url, monkeypatch):
    """Starts workers that share a database and a clock, each in a folder of its own."""
    monkeypatch.setattr(writer, "PATIENCE", 0.01)
    url, clock = new_url(), Clock(MONDAY)
    with asyncio.Runner() as runner, ExitStack() as running:

        def start(settings, stations=None):
            site = bench(settings, database=url)
            site.clock = clock
            worker = Stepped(site, runner, stations)
            running.callback(worker.stop)
            worker.monitor.beat()
            return worker

        yield start


@pytest.fixture
def broker():
    with Mosquitto(persistent=True) as broker:
        yield broker


@pytest.fixture
def gateway():
    """Units 1 to 3 each hold a power of ten times their number, and a flow of a hundred times."""
    with ModbusServer() as server:
        for unit in (1, 2, 3):
            server.set("holding", 0, [10 * unit, 100 * unit], unit=unit)
        yield server
