"""A simulated utility for any site file."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import get_args

import numpy as np

from ..model.assets import Asset, Channel
from ..model.errors import InputError, suggestion
from ..model.readings import Series
from ..model.signals import INHERITED, known_signal
from ..model.site.schema import Site
from ..model.times import HOUR, MINUTE, SECOND, Millis
from .chance import Chance
from .faults import KINDS, Fault
from .pipework import Layout, infer_layout
from .sensors import Sensors
from .works import Works

__all__ = ["Layout", "Plant"]


class Plant:
    """Sensors refresh once a second, counted from `start`. Time only moves forward."""

    def __init__(
        self, site: Site, *, start: Millis, seed: int = 0, layouts: Mapping[str, Layout] | None = None
    ) -> None:
        self._site, self._start = site, start
        self.present = start
        self.layouts: dict[str, Layout] = {
            name: infer_layout(station) for name, station in site.stations.items()
        }
        for name, layout in (layouts or {}).items():
            if layout not in get_args(Layout):
                raise InputError(f'There is no layout "{layout}".{suggestion(layout, get_args(Layout))}')
            self.layouts[site.find(name).station] = layout
        self._stations = {
            name: _Station(site, name, self.layouts[name], start, Chance(seed, name))
            for name in site.stations
        }

    def inject(self, fault: Fault) -> Fault:
        """Returns it as it is in place, to be mended by."""
        asset = self._site.find(str(fault.asset))
        if fault.kind == "set_point" and (layout := self.layouts[asset.station]) != "booster":
            raise InputError(
                f'Only a booster has a set point, and "{asset.station}" is played as a {layout}.'
            )
        start = self._refresh(fault.start)
        end = None if fault.end is None else max(self._refresh(fault.end), start + SECOND)
        placed = replace(fault, asset=self._struck(fault), start=start, end=end)
        self._stations[asset.station].inject(placed)
        return placed

    def mend(self, placed: Fault, time: Millis) -> None:
        ended = replace(placed, end=max(self._refresh(time), placed.start + SECOND))
        self._stations[placed.asset.station].inject(ended, in_place_of=placed)

    def read(self, time: Millis) -> dict[Channel, float]:
        """Advance to `time`, and give what the wired sensors show. Silent ones are left out."""
        self.present = max(self.present, time)
        time = self._refresh(self.present)
        return {
            channel: value
            for station in self._stations.values()
            for channel, value in zip(station.wired, station.read(time), strict=True)
            if not math.isnan(value)
        }

    def history(
        self, until: Millis, step: Millis, channels: Iterable[Channel] | None = None
    ) -> dict[Channel, Series]:
        """Advance to `until`, reading at the present and every `step` after it, but not at `until`."""
        if step <= 0:
            raise InputError("The step of a history must be longer than zero.")
        if channels is None:
            channels = (channel for station in self._stations.values() for channel in station.wired)
        wanted: dict[str, list[Channel]] = {}
        for channel in channels:
            known_signal(channel.signal)
            wanted.setdefault(self._site.find(str(channel.asset)).station, []).append(channel)
        times = np.arange(self.present, until, step, dtype=np.int64)
        self.present = max(self.present, until)
        if not len(times):
            return {channel: Series.of([], []) for group in wanted.values() for channel in group}
        refreshes = times - (times - self._start) % SECOND
        return {
            channel: Series.of(times, values)[~np.isnan(values)]
            for name, group in wanted.items()
            for channel, values in self._stations[name].sensors.show(group, refreshes).items()
        }

    def _refresh(self, time: Millis) -> Millis:
        return time - (time - self._start) % SECOND

    def _struck(self, fault: Fault) -> Asset:
        """The station, if what the fault names on a pump is something that its pumps share."""
        station = Asset(fault.asset.station)
        # A valve is after the gauge, so behind a shared gauge it is the station's valve.
        signal = "discharge_pressure" if fault.kind == "throttling" else fault.signal
        shared = (
            signal in INHERITED
            and signal in self._site.settings(station).signals
            and signal not in self._site.settings(fault.asset).signals
        )
        return station if shared or KINDS[fault.kind].strikes == "station" else fault.asset


class _Station:
    """Works out its readings in batches, as some hundreds of instants cost little more than one."""

    def __init__(self, site: Site, name: str, layout: Layout, start: Millis, chance: Chance) -> None:
        self._works = Works(site, name, layout, start, chance)
        self.sensors = Sensors(self._works, start, chance.of("sensors"))
        self.wired = [Channel(asset, s) for asset in site.assets(name) for s in site.settings(asset).signals]
        # Of its own length, so that stations do not all refill at once.
        self._batch = round(chance.of("batch").between(150, 300))
        self._last_read = start
        self._times = range(0)
        self._rows = np.empty((0, 0))

    def inject(self, fault: Fault, in_place_of: Fault | None = None) -> None:
        self._works.troubles.add(fault, in_place_of)
        self._times = range(0)

    def read(self, time: Millis) -> list[float]:
        if not self.wired:
            return []
        if time not in self._times:
            # A caller that takes long steps is likely to go on taking them; a short one is a late tick.
            gap = time - self._last_read
            step = gap if MINUTE <= gap <= HOUR else SECOND
            self._times = range(time, time + self._batch * step, step)
            self._rows = np.column_stack(list(self.sensors.show(self.wired, np.array(self._times)).values()))
        self._last_read = time
        return self._rows[self._times.index(time)].tolist()
