"""The whole service's CPU for each poll, beside a loop that only polls.

A full run lasts a quarter of an hour, which holds whole cycles of all the service's periodic work.
"""

import asyncio
import time
from concurrent.futures import ProcessPoolExecutor

import uvloop
from pymodbus.client import AsyncModbusTcpClient
from rig.devices import processes
from rig.fleet import POLLED
from rig.output import judge, options, show
from rig.service import fleet_with_a_past, settled
from rig.watching import watch


async def only_poll(ports, seconds):
    """CPU seconds for each poll. All devices are woken together, which is the cheapest way."""
    clients = [AsyncModbusTcpClient("127.0.0.1", port=port) for port in ports]
    await asyncio.gather(*(client.connect() for client in clients))
    began = time.process_time()
    for _ in range(seconds):
        await asyncio.sleep(1 - time.time() % 1)
        await asyncio.gather(*(client.read_holding_registers(0, count=len(POLLED)) for client in clients))
        await asyncio.sleep(0.01)  # a timer may end just before its tick
    return (time.process_time() - began) / seconds / len(clients)


def baseline(ports, seconds):
    return uvloop.run(only_poll(ports, seconds))


if __name__ == "__main__":
    given = options(__doc__, pumps=(200, 200), seconds=(900, 60), days=(21, 0))
    print(f"{given.pumps:,} pumps at 1 Hz for {given.seconds:,} s, with {given.days} days of history")
    with (
        fleet_with_a_past(given.pumps, given.days) as (site, devices),
        ProcessPoolExecutor(1, processes) as other,
    ):
        # Before and after, since a machine's speed drifts.
        before = other.submit(baseline, devices.ports, max(given.seconds // 15, 10)).result()
        with settled(site) as service:
            seen = watch(service, devices, given.seconds)
        after = other.submit(baseline, devices.ports, max(given.seconds // 15, 10)).result()
    plain, ours = (before + after) / 2, seen.cpu_seconds / given.seconds / given.pumps
    show("CPU a poll, pymodbus on uvloop alone", f"{plain * 1e6:.0f} µs")
    show("CPU a poll, pumpwatch", f"{ours * 1e6:.0f} µs")
    judge("Ratio", f"{ours / plain:.2f}", "at most 3", ours <= 3 * plain)
    seen.show_delays()
