"""Stations of four boosters with drives, on a tariff with a contracted demand. They never stop."""

from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from pumpwatch.model.assets import Asset, Channel
from pumpwatch.model.readings import Series
from pumpwatch.model.signals import UNITS
from pumpwatch.model.times import DAY, HOUR, MINUTE, SECOND, Span
from pumpwatch.model.units import conversion
from pumpwatch.service.pipeline.catching_up import catch_up
from pumpwatch.service.workspace import SiteFile, Workspace
from pumpwatch.simulators.plant import Plant
from pumpwatch.storage import catalog, progress, writing
from support.sites import CURVE, P1, one_pump, write_site
from support.tariffs import BLUE

PUMPS_A_STATION = 4
# What one count of each register is worth.
REGISTERS = {
    "flow": (0.01, "L/s"),
    "suction_pressure": (0.001, "bar"),
    "discharge_pressure": (0.001, "bar"),
    "power": (0.01, "kW"),
    "frequency": (0.01, "Hz"),
}
POLLED = (*REGISTERS, "fault")
_PUMP = {"motor": {"power": 37, "frequency": 60}, "drive": "vfd", "curve": CURVE}
_SHIFTS = 600


def pumps_of(count):
    return [Asset(f"s{n // PUMPS_A_STATION}", f"p{n % PUMPS_A_STATION}") for n in range(count)]


def write_fleet(folder, devices):
    """Each pump has one of these devices to itself."""
    stations = {}
    for number, (station, pump) in enumerate(pumps_of(len(devices))):
        signals = {signal: f"d{number}.{signal}" for signal in POLLED}
        own = stations.setdefault(station, {"tariff": "blue", "pumps": {}})
        own["pumps"][pump] = _PUMP | {"signals": signals}
    named = {f"d{number}": device for number, device in enumerate(devices)}
    settings = {"timezone": "UTC", "tariffs": {"blue": BLUE}, "devices": named, "stations": stations}
    return write_site(folder, settings)


def simulate(start, stretches, registers=REGISTERS):
    """One pump's registers as (times, a row of counts for each), over stretches of (length, step)."""
    with TemporaryDirectory() as folder:
        site = SiteFile(write_site(Path(folder), one_pump(_PUMP))).read()
    plant, result = Plant(site, start=start, layouts={"north": "booster"}), []
    for length, step in stretches:
        history = plant.history(plant.present + length, step, [Channel(P1, name) for name in registers])
        counts = [history[Channel(P1, name)].values / as_stored(name, 1, registers) for name in registers]
        result.append((history[Channel(P1, "flow")].times, np.column_stack(counts)))
    return result


def as_stored(signal, counts, registers=REGISTERS):
    scale, unit = registers[signal]
    return conversion(unit, UNITS[signal])(counts * scale)


class Trace:
    """Every pump plays the same simulated one, each from another second of it."""

    def __init__(self, now, days):
        self.start = (now - HOUR) // SECOND * SECOND
        stretches = [(days * DAY, 5 * MINUTE), (3 * HOUR, SECOND)]
        (self._old_times, old), (_, counts) = simulate(self.start - days * DAY, stretches)
        self._old, self._counts = old.round(), counts.round()

    def counts(self, pump, times):
        return self._counts[((times - self.start) // SECOND + pump % _SHIFTS) % len(self._counts)]

    def store_until(self, path, pumps, now):
        """Give the site its past, analysed: the days at five minutes, and then an hour at 1 Hz."""
        recent = np.arange(self.start, now, SECOND)
        times = np.append(self._old_times, recent)
        with closing(Workspace(SiteFile(path, environment={}))) as workspace:
            for number, asset in enumerate(pumps_of(pumps)):
                counts = np.vstack([self._old, self.counts(number, recent)])
                values = {name: as_stored(name, own) for name, own in zip(REGISTERS, counts.T, strict=True)}
                with workspace.database.writing() as connection:
                    for name, own in (values | {"fault": np.zeros(len(times))}).items():
                        _store(connection, f"d{number}", Channel(asset, name), Series.of(times, own))
            for station in workspace.site.stations:
                catch_up(workspace, station)


def _store(connection, device, channel, series):
    """As if it had been watched: folded, but for the last reading."""
    station, last = channel.asset.station, int(series.times[-1])
    ids = catalog.channel_id(connection, channel), catalog.device_source(connection, device, 0, last)
    stream = writing.Stream(station, *ids)
    writing.write_blocks(connection, writing.merge_into_blocks(connection, stream, series[:-1]))
    writing.append_recent(connection, {station: [(*ids, last, series.values[-1])]})
    progress.mark_stale(connection, station, ids[0], Span(int(series.times[0]), last))
