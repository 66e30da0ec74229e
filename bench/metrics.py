"""How long /metrics takes while the service polls, beside prometheus_client writing the same samples."""

import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from types import SimpleNamespace

from prometheus_client import generate_latest
from prometheus_client.parser import text_string_to_metric_families
from rig.output import judge, options, show
from rig.service import fleet_with_a_past, settled
from rig.watching import watch

# Three times as often as is usual. No whole number, so that scrapes meet every part of the polling cycle.
EVERY = 5.13


def timed(work):
    began = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - began)


def scrape(service, seconds):
    took, began = [], time.monotonic()
    for number in range(int(seconds / EVERY) + 1):
        time.sleep(max(began + number * EVERY - time.monotonic(), 0))
        took.append(timed(lambda: service.get("/metrics")))
    return took


if __name__ == "__main__":
    given = options(__doc__, pumps=(1000, 1000), seconds=(180, 45), days=(0, 0))
    print(f"/metrics with {given.pumps:,} pumps at 1 Hz, every {EVERY} s for {given.seconds:,} s")
    with (
        fleet_with_a_past(given.pumps, given.days) as (site, devices),
        settled(site) as service,
        ThreadPoolExecutor(1) as prometheus,
    ):
        scraping = prometheus.submit(scrape, service, given.seconds)
        seen, took = watch(service, devices, given.seconds), scraping.result()
        families = list(text_string_to_metric_families(service.get("/metrics").decode()))
    plain = median(
        timed(lambda: generate_latest(SimpleNamespace(collect=lambda: families))) for _ in range(5)
    )
    show("Samples", f"{sum(len(family.samples) for family in families):,}")
    show("prometheus_client, only writing them, at rest", f"{plain:.0f} ms")
    show("A scrape, median", f"{median(took):.0f} ms")
    judge(f"A scrape, longest of {len(took)}", f"{max(took):.0f} ms", "under 250", max(took) < 250)
    seen.judge_polls()
