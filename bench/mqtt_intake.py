"""How fast a broker's backlog is stored, beside a paho client that only counts it.

Each message holds six signals and their time, at QoS 1. The service analyses them meanwhile, as always.
"""

import json
import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion
from rig.devices import processes
from rig.fleet import POLLED, REGISTERS, Trace, pumps_of, write_fleet
from rig.output import judge, options, show
from rig.service import ANALYSED_UNTIL, cpu_seconds, running

from pumpwatch.model.assets import Channel
from pumpwatch.model.times import SECOND, Span, system_clock
from pumpwatch.service.records import station_record
from pumpwatch.service.workspace import SiteFile, Workspace
from support.mosquitto import Mosquitto


def messages_of(trace, pumps, times):
    for stamp in times:
        for pump, counts in enumerate(trace.counts(np.arange(pumps), stamp).tolist()):
            values = {
                name: round(count * REGISTERS[name][0], 3)
                for name, count in zip(REGISTERS, counts, strict=True)
            }
            yield f"pumps/{pump}", json.dumps({"ts": stamp, **values, "fault": 0})


def drain(broker, process, messages, wait):
    """Messages a second, and a CPU second. The subscriber is held while the broker is filled."""
    publisher = Client(CallbackAPIVersion.VERSION2)
    publisher.max_inflight_messages_set(1000)
    publisher.connect("127.0.0.1", broker.port)
    publisher.loop_start()
    process.suspend()
    try:
        for start in range(0, len(messages), 1000):
            [publisher.publish(*message, qos=1) for message in messages[start : start + 1000]][
                -1
            ].wait_for_publish()
    finally:
        began, cpu = time.perf_counter(), cpu_seconds(process)
        process.resume()
    wait()
    rates = len(messages) / (time.perf_counter() - began), len(messages) / (cpu_seconds(process) - cpu)
    publisher.disconnect()
    publisher.loop_stop()
    return rates


def only_count(port, expected, subscribed, done):
    left = iter(range(expected - 1, -1, -1))
    client = Client(CallbackAPIVersion.VERSION2)
    client.on_message = lambda *_: next(left) or done.set()
    client.on_subscribe = lambda *_: subscribed.set()
    client.connect("127.0.0.1", port)
    client.subscribe("pumps/+", 1)
    client.loop_forever()


def baseline(broker, messages):
    subscribed, done = processes.Event(), processes.Event()
    counter = processes.Process(target=only_count, args=(broker.port, len(messages), subscribed, done))
    counter.start()
    try:
        subscribed.wait()
        return drain(broker, psutil.Process(counter.pid), messages, done.wait)
    finally:
        counter.terminate()


def stored(workspace, asset, span):
    with station_record(workspace, asset.station) as record:
        return sum(map(len, record.readings.read([Channel(asset, name) for name in POLLED], span).values()))


def measure(broker, folder, pumps, seconds):
    now = system_clock() // SECOND * SECOND
    trace, backlog, assets = Trace(now, days=0), Span(now - seconds * SECOND, now), pumps_of(pumps)
    points = {name: {"path": name, "unit": unit} for name, (_, unit) in REGISTERS.items()}
    device = {"mqtt": broker.url, "time": "ts", "points": points | {"fault": {"path": "fault"}}}
    site = write_fleet(folder, [device | {"topic": f"pumps/{pump}"} for pump in range(pumps)])
    trace.store_until(site, pumps, backlog.start - SECOND)
    messages = list(messages_of(trace, pumps, range(*backlog, SECOND)))
    plain = baseline(broker, messages)
    with running(site) as service, closing(Workspace(SiteFile(site, environment={}))) as workspace:
        # The first second's messages, and their analysis, are the start-up and not the intake.
        for message in messages_of(trace, pumps, [backlog.start - SECOND]):
            broker.publish(*message)
        service.wait_until(lambda: service.ask(ANALYSED_UNTIL) > backlog.start - SECOND)

        def last_is_stored():
            return stored(workspace, assets[-1], Span(now - SECOND, now))

        ours = drain(broker, service.process, messages, lambda: service.wait_until(last_is_stored, 0.05))
        if sum(stored(workspace, asset, backlog) for asset in assets) != len(POLLED) * len(messages):
            raise SystemExit("Some readings were not stored.")
    return plain, ours


if __name__ == "__main__":
    given = options(__doc__, pumps=(200, 200), seconds=(300, 150), inflight=(20, 20))
    print(f"{given.pumps * given.seconds:,} messages of {given.pumps:,} pumps, {given.inflight} in flight")
    settings = ["log_dest none", "max_queued_messages 0", f"max_inflight_messages {given.inflight}"]
    with Mosquitto(settings=settings) as broker, TemporaryDirectory() as folder:
        plain, ours = measure(broker, Path(folder), given.pumps, given.seconds)
    for unit, theirs, own in zip(("second", "CPU second"), plain, ours, strict=True):
        show(f"Messages a {unit}, paho alone", f"{theirs:,.0f}")
        show(f"Messages a {unit}, pumpwatch", f"{own:,.0f}")
        judge("Ratio", f"{own / theirs:.2f}", "at least 0.4", own >= 0.4 * theirs)
