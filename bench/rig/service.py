"""`pumpwatch run` in a process of its own, and what can be seen of it from outside."""

import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.request import urlopen

import psutil

from pumpwatch.model.times import system_clock
from support.needs import free_port

from .devices import Devices
from .fleet import Trace, write_fleet

ANALYSED_UNTIL = "SELECT min(state ->> '$.sensors.p0.flow.extent[1]') FROM progress"
_PATIENCE = 600


def cpu_seconds(process):
    return sum(process.cpu_times()[:2])


class Service:
    def __init__(self, process, port, database):
        self.process, self._port, self._database = process, port, database

    def get(self, path):
        with urlopen(f"http://127.0.0.1:{self._port}{path}", timeout=60) as answer:
            return answer.read()

    def ask(self, query, *values):
        """One value from its database, which costs the service nothing."""
        return self._database.execute(query, values).fetchone()[0]

    def wait_until(self, condition, every=0.25):
        deadline = time.monotonic() + _PATIENCE
        while time.monotonic() < deadline and self.process.poll() is None:
            with suppress(OSError):
                if condition():
                    return
            time.sleep(every)
        raise SystemExit("The service has ended, or does not keep up.")


@contextmanager
def running(site):
    port = free_port()
    command = [Path(sys.executable).with_name("pumpwatch"), "run", site, "--port", str(port)]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, env={"OPENBLAS_NUM_THREADS": "1"})
    try:
        with closing(sqlite3.connect(site.with_name("pumpwatch.db"), isolation_level=None)) as database:
            service = Service(process, port, database)
            service.wait_until(lambda: service.get("/healthz"))
            yield service
    finally:
        process.terminate()
        process.wait()


@contextmanager
def fleet_with_a_past(pumps, days):
    """Its site file, and its devices at work."""
    trace = Trace(system_clock(), days)
    with TemporaryDirectory() as folder, Devices(trace, pumps).serving() as devices:
        site = write_fleet(Path(folder), devices.settings())
        trace.store_until(site, pumps, system_clock())
        yield site, devices


@contextmanager
def settled(site):
    """The service, once it has caught up with every station."""
    with running(site) as service:
        began = system_clock()
        service.wait_until(lambda: service.ask(ANALYSED_UNTIL) > began)
        yield service
