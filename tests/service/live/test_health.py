import asyncio
import socket
from contextlib import asynccontextmanager

import httpx
import pytest

from pumpwatch.api.server import address_of, listen, serve
from pumpwatch.collector.modbus.link import Link
from pumpwatch.collector.mqtt.router import Router
from pumpwatch.service.live import reloader
from pumpwatch.service.live.analyser import Analyser
from pumpwatch.service.live.intake import Intake
from pumpwatch.service.live.outage import OutageWatch
from pumpwatch.service.live.postbox import Postbox
from pumpwatch.service.live.watchdog import Watchdog
from pumpwatch.service.notifying.notifier import Notifier
from pumpwatch.service.workspace import SiteFile
from support.needs import free_port
from support.sites import write_site
from support.stations import polled, published, station_of
from support.waiting import eventually_async


@asynccontextmanager
async def running(site):
    """Yields the monitor, and a function that gives the status and the problems of /healthz."""
    with listen("127.0.0.1", 0) as port:
        async with (
            httpx.AsyncClient(base_url=address_of(port), trust_env=False) as http,
            serve(site, port) as monitor,
        ):

            async def healthz():
                response = await http.get("healthz")
                return response.status_code, response.json()["problems"]

            yield monitor, healthz


def test_healthz_and_the_log_name_each_part_that_has_died(bench, gateway, broker, monkeypatch, caplog):
    site = bench(station_of(p1=polled(gateway), p2=published(broker, "t")))
    broker.publish("t", "1", retain=True)

    def die(*_):
        raise SystemExit

    async def fail(*_):
        raise RuntimeError

    for part in (Analyser, Watchdog, Notifier, OutageWatch):
        monkeypatch.setattr(part, "round", die)
    monkeypatch.setattr(Intake, "flush", die)
    monkeypatch.setattr(Router, "samples", die)
    monkeypatch.setattr(Link, "serve", fail)
    dead = dict.fromkeys(
        ["writer", "analyser", "watchdog", "notifier", "outage watch", "mqtt", "modbus"], "has died"
    )

    async def main():
        async with running(site) as (monitor, healthz):
            await eventually_async(lambda: monitor.problems() == dead)
            assert await healthz() == (503, dead)

    asyncio.run(main())
    assert sum(bool(record.exc_info) for record in caplog.records) == len(dead)


@pytest.mark.parametrize(
    ("owner", "step", "problem"),
    [
        (Postbox, "follow", "has taken up only a part of the site file"),
        (SiteFile, "changes", "cannot watch the site file"),
    ],
)
def test_the_reloader_logs_a_fault_once_and_recovers_by_itself(
    bench, gateway, monkeypatch, caplog, owner, step, problem
):
    monkeypatch.setattr(reloader, "_GLANCE_EVERY", 0.005)
    site, faults = bench(station_of(p1=polled(gateway))), []

    async def main():
        async with running(site) as (monitor, healthz):
            with monkeypatch.context() as broken:
                broken.setattr(owner, step, lambda *_: faults.append(1) or 1 / 0)
                write_site(site.path.parent, station_of(p1=polled(gateway), p2=polled(gateway, 2)))
                await eventually_async(lambda: len(faults) >= 2)
                assert await healthz() == (503, {"reloader": problem})
            await eventually_async(lambda: "p2" in monitor.health and not monitor.problems())
            await eventually_async(lambda: monitor.health["p2"].successes)

    asyncio.run(main())
    assert [record.exc_info[0] for record in caplog.records if record.exc_info] == [ZeroDivisionError]


def test_healthz_first_succeeds_once_the_reachable_brokers_are_subscribed(bench, broker):
    async def main(slow):
        urls = {"p2": slow.getsockname()[1], "p3": free_port()}
        others = {
            name: published(broker, "t", mqtt=f"mqtt://127.0.0.1:{port}") for name, port in urls.items()
        }
        async with running(bench(station_of(p1=published(broker, "t"), **others))) as (monitor, healthz):
            with slow.accept()[0] as client:
                client.recv(1000)
                client.sendall(b"\x20\x02\0\0")
                subscribe = client.recv(1000)
                await eventually_async(lambda: monitor.health["p1"].link_up and monitor.health["p3"].error)
                assert await healthz() == (503, {"mqtt": "is connecting"})
                client.sendall(b"\x90\x03" + subscribe[2:4] + b"\x01")
                await eventually_async(lambda: monitor.mqtt.ready)
                assert monitor.health["p2"].link_up
                assert await healthz() == (200, {})

    with socket.create_server(("127.0.0.1", 0)) as slow:
        slow.settimeout(20)
        asyncio.run(main(slow))
