"""How long the console takes to answer: a fleet of 1,000 pumps, and a pump's year of trends.

.venv/bin/python bench/console.py

The service is a process of its own, asked over a socket. One simulated station of each kind is analysed,
and its results are copied to the rest, since analysing a month of each would take a quarter of an hour.
"""

import statistics
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from sqlalchemy import insert, literal, select

from pumpwatch.model.assets import Asset, Channel
from pumpwatch.model.times import ALL_TIME, DAY, INTERVAL, MINUTE, system_clock
from pumpwatch.service.records import station_record
from pumpwatch.simulators.faults import Fault
from pumpwatch.simulators.plant import Plant
from pumpwatch.storage import progress, tables
from support.commands import serving
from support.sites import CURVE, Bench
from support.tariffs import BLUE, on_tariff

STATIONS, TARGET_MS, TRIES = 500, 300, 20
SIGNALS = ("flow", "suction_pressure", "discharge_pressure", "power", "reactive_power")
PUMP = {"motor": {"power": 37, "frequency": 60}, "curve": CURVE}


def simulate(site, station, days, step, worn=False):
    now = site.clock()
    plant = Plant(site.site.only([station]), start=now - days * DAY, layouts={station: "tank"})
    if worn:
        plant.inject(Fault("wear", Asset(station, "p1"), now - 9 * DAY))
    channels = [Channel(pump, signal) for pump in site.site.pumps(station) for signal in SIGNALS]
    site.load(plant.history(now + INTERVAL, step, channels))


def copy(site, source, targets):
    with station_record(site, source) as record:
        snapshot = record.snapshot(record.now).model_dump()
    with site.database.writing() as connection:
        progress.save_snapshots(connection, dict.fromkeys(targets, (ALL_TIME.end, snapshot)))
        for target in targets:
            for table in (tables.intervals, tables.assessments, tables.alarms):
                kept = [column for column in table.c if column.name not in ("id", "station")]
                rows = select(literal(target), *kept).where(table.c.station == source)
                connection.execute(insert(table).from_select(["station", *kept], rows))


def build(folder):
    """Two pumps a station, with a month of history. One station in five has a worn pump."""
    settings = on_tariff(BLUE, pumps={"p1": PUMP, "p2": PUMP})
    station = settings["stations"]["north"]
    settings["stations"] = dict.fromkeys(("worn", "sound", "year"), station)
    site = Bench(folder, settings, now=system_clock())
    simulate(site, "worn", 30, 5 * MINUTE, worn=True)
    simulate(site, "sound", 30, 5 * MINUTE)
    simulate(site, "year", 365, 5 * MINUTE, worn=True)
    others = [f"station-{number}" for number in range(STATIONS - 3)]
    copy(site, "worn", others[::5])
    copy(site, "sound", [name for place, name in enumerate(others) if place % 5])
    site.close()
    settings["stations"] |= dict.fromkeys(others, station)
    Bench(folder, settings).close()
    return site.path


def timed(http, path, parts=""):
    """The first answer also loads code, and is left out."""
    times = []
    for _ in range(TRIES + 1):
        began = time.perf_counter()
        http.get(path, headers={"X-Parts": parts}).raise_for_status()
        times.append(1000 * (time.perf_counter() - began))
    return statistics.median(times[1:]), max(times[1:])


def main():
    year = "stations/year/pumps/p1?last=365d"
    with TemporaryDirectory() as folder, serving("run", build(Path(folder)), "--stations", "year") as service:
        page = service.http.get("").text
        assert "1 to 25 of 1,000" in page and "Diagnosis" in page
        print(f"{'Console, ms':46}{'Median':>8}{'Slowest':>9}{'Target':>8}")
        for name, *asked in (
            ("Fleet page, 1,000 pumps", ""),
            ("Fleet page, searched", "?q=station-4&show=running"),
            ("Fleet page, its live parts", "", "frame/menu fleet/totals fleet/pumps"),
            ("A pump's year of trends", year, "asset/charts"),
            ("The pump's whole page, with that year", year),
        ):
            median, slowest = timed(service.http, *asked)
            print(f"{name:46}{median:8.0f}{slowest:9.0f}{TARGET_MS:8}")


if __name__ == "__main__":
    main()
