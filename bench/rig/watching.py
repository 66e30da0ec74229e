"""A stretch of the service's work, with a drive tripping now and then."""

import time
from dataclasses import dataclass, field
from random import Random

from .devices import ON_TIME
from .fleet import pumps_of
from .output import judge, show
from .service import ANALYSED_UNTIL, cpu_seconds

_TRIP_EVERY = 20
_LIVE = "SELECT min(coalesce(state ->> '$.assets.p0.last_reading', 0)) FROM snapshots"
_ALARMED = "SELECT count(*) FROM alarms WHERE station = ? AND pump = ? AND rule = 'drive_fault'"


@dataclass
class Watch:
    cpu_seconds: float = 0
    on_time: float = 0
    megabytes: list[float] = field(default_factory=list)
    live_delay: float = 0
    analysis_delay: float = 0
    trip_delays: list[float] = field(default_factory=list)

    def show_delays(self):
        show("Longest from a reading to the live value", f"{self.live_delay:.1f} s")
        show("Longest from a reading to the rules", f"{self.analysis_delay:.1f} s")
        if delays := self.trip_delays:
            show(f"Longest from a trip to its alarm, of {len(delays)}", f"{max(delays):.1f} s")

    def judge_polls(self):
        label = f"Polls sent within {ON_TIME} s of their tick"
        judge(label, f"{self.on_time:.3%}", "99.9%", self.on_time >= 0.999)


def watch(service, devices, seconds):
    pumps, seen, trips = pumps_of(len(devices.ports)), Watch(), {}
    untripped = Random(0).sample(range(len(pumps)), len(pumps))
    time.sleep(1 - time.time() % 1)
    first, cpu = round(time.time()), cpu_seconds(service.process)
    next_trip, end = first + 2, first + seconds
    while (now := time.time()) < end:
        if untripped and next_trip - 1 <= now < end - _TRIP_EVERY / 2:
            devices.trip(pump := untripped.pop(), second := int(now) + 1)
            trips[pumps[pump]], next_trip = second, second + _TRIP_EVERY
        seen.trip_delays += [now - trips.pop(pump) for pump in list(trips) if service.ask(_ALARMED, *pump)]
        seen.live_delay = max(seen.live_delay, now - service.ask(_LIVE) / 1000)
        seen.analysis_delay = max(seen.analysis_delay, now - service.ask(ANALYSED_UNTIL) / 1000)
        seen.megabytes.append(service.process.memory_info().rss / 1e6)
        time.sleep(min(0.25, max(end - time.time(), 0)))
    seen.cpu_seconds, seen.on_time = cpu_seconds(service.process) - cpu, devices.share_on_time(first, end)
    seen.trip_delays += [float("inf")] * len(trips)
    return seen
