"""What the analysis needs to know of a station's whole record, so that a pass need not read it all."""

import hashlib
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Connection

from ...analytics.counters import plain_rates
from ...analytics.sharing import METERS, solo_size
from ...analytics.station import StationSetup
from ...analytics.usual import usual_level
from ...model.assets import Asset, Channel
from ...model.readings import Series
from ...model.signals import COUNTERS
from ...model.site.schema import Site
from ...model.times import ALL_TIME, HOUR, YEAR, Millis, Span
from ...storage import decisions, intervals, progress
from ...storage.readings import StationReadings

# Raise this with any change to what is derived from the same readings: stored results are then renewed.
METHOD = 4

# Loggers are switched on one after another. The first one's readings must not be worked out as if the
# next did not exist.
_FITTED_BEFORE_FIRST_READING = 6 * HOUR
_NEED_A_USUAL_LEVEL = ("flow", "power", "drive_output_power", "current", "current_l1", *COUNTERS)


class Sensor(BaseModel):
    extent: Span
    usual: float = 0
    usual_as_of: Millis = 0


class Facts(BaseModel):
    fingerprint: str = ""
    """Of everything but the readings that the stored intervals and alarms were derived from."""
    baseline_choices: str = ""
    recent_id: int = 0
    """The last row of live readings that has been analysed."""
    unfolded_since: Millis | None = None
    frozen_until: Millis = ALL_TIME.start
    """Before this the readings have expired, so what was derived from them can never be derived again."""
    expired_to: Millis = 0
    """The last midnight for which retention has been applied in full."""
    warned_at: Millis = 0
    """Of a change to frozen time."""
    live_since: Millis | None = None
    held_from: Millis | None = None
    """A reading was still holding at this time, so there is more to derive even if none follows."""
    verdict_at: Millis | None = None
    """When a fast rule's delay runs out, if things stay as they are."""
    slow_from: Millis | None = None
    """Intervals from here on are new to the slow rules."""
    slow_ran_until: Millis = 0
    sensors: dict[str, dict[str, Sensor]] = {}
    """By pump, then signal."""
    solo_sizes: dict[str, dict[str, float]] = {}

    @staticmethod
    def load(connection: Connection, station: str) -> "Facts":
        return Facts.model_validate(progress.load(connection, station))

    def stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    @property
    def thawed(self) -> Span:
        return Span(self.frozen_until, ALL_TIME.end)

    @property
    def first_reading(self) -> Millis:
        """Whether or not it has expired."""
        starts = (sensor.extent.start for own in self.sensors.values() for sensor in own.values())
        return min(starts, default=ALL_TIME.end)

    def sensor(self, channel: Channel) -> Sensor | None:
        return self.sensors.get(channel.asset.pump, {}).get(channel.signal)

    def survey(self, store: StationReadings, channels: Iterable[Channel], now: Millis) -> None:
        """Look at the whole record of these channels again."""
        for channel in channels:
            own = self.sensors.setdefault(channel.asset.pump, {})
            known, extent = own.pop(channel.signal, None), store.extent(channel)
            parts = [extent.cut_to(self.thawed)] if extent and extent.end > self.frozen_until else []
            usual = _usual(store, channel) if parts else 0
            if known and known.extent.start < self.frozen_until:  # no reading is left to tell of that
                parts.append(Span(known.extent.start, min(known.extent.end, self.frozen_until)))
                usual = usual or known.usual
            if parts:
                extent = Span(min(part.start for part in parts), max(part.end for part in parts))
                own[channel.signal] = Sensor(extent=extent, usual=usual, usual_as_of=now)

    def note_arrivals(self, store: StationReadings, arrivals: Mapping[Channel, Series], now: Millis) -> None:
        for channel, series in arrivals.items():
            first, last = max(int(series.times[0]), self.frozen_until), int(series.times[-1])
            if last < first:
                continue
            self.live_since = min(self.live_since or first, first)
            if not (sensor := self.sensor(channel)):
                self.survey(store, [channel], now)
                continue
            sensor.extent = Span(min(sensor.extent.start, first), max(sensor.extent.end, last + 1))
            if channel.signal in _NEED_A_USUAL_LEVEL and _worth_another_look(channel, sensor, series, now):
                usual, sensor.usual_as_of = _usual(store, channel), now
                if not 0.7 * sensor.usual <= usual <= 1.4 * sensor.usual:  # a change derives everything again
                    sensor.usual = usual

    def learn_solo_sizes(self, connection: Connection, setup: StationSetup) -> bool:
        """True if that changes how a station's meter is shared."""
        sizes: dict[str, dict[str, float]] = {}
        for quantity, signals in METERS.items():
            sharing = [asset for asset in setup.pumps if not setup.has(asset, *signals)]
            for asset in sharing if len(sharing) > 1 and setup.has(setup.asset, *signals) else ():
                if extent := intervals.extent(connection, asset):
                    first_year = intervals.read(connection, asset, Span(extent.start, extent.start + YEAR))
                    if size := solo_size(setup, asset, quantity, first_year):
                        sizes.setdefault(asset.pump, {})[quantity] = size
        changed, self.solo_sizes = sizes != self.solo_sizes, sizes
        return changed

    def setup(self, connection: Connection, site: Site, station: str) -> StationSetup:
        fitted, usual, sizes = {}, {}, {}
        for asset in site.assets(station):
            wired = site.settings(asset).signals
            fitted |= {
                Channel(asset, signal): Span(self.live_since or ALL_TIME.end, ALL_TIME.end)
                for signal in wired
            }
            for signal, sensor in self.sensors.get(asset.pump, {}).items():
                # An imported signal that no device goes on with ends where live readings take over.
                end = (
                    ALL_TIME.end
                    if signal in wired
                    else max(sensor.extent.end + HOUR, self.live_since or ALL_TIME.end)
                )
                fitted[Channel(asset, signal)] = Span(sensor.extent.start - _FITTED_BEFORE_FIRST_READING, end)
                if sensor.usual and _lacks_a_yardstick(site, asset, signal):
                    usual[Channel(asset, signal)] = sensor.usual
            sizes |= {
                (asset, quantity): size for quantity, size in self.solo_sizes.get(asset.pump, {}).items()
            }
        corrections = tuple(decisions.find(connection, station, ["correction"]))
        return StationSetup(site, station, fitted, usual, sizes, corrections)


def fingerprint(setup: StationSetup) -> str:
    site = setup.site
    not_derived_from: dict[str, Any] = dict.fromkeys(("name", "signals", "advice"), True)
    station = site.stations[setup.name].model_dump(
        exclude={**not_derived_from, "pumps": {"__all__": not_derived_from}}
    )
    # Whether a key was given matters too: a stated gauge height lets a level pair with a gauge.
    stated = [sorted(head.model_fields_set) for asset in setup.pumps for head in setup.pump(asset).head]
    rules = [site.rules(asset).model_dump_json() for asset in site.assets(setup.name)]
    learned = [sorted(facts.items()) for facts in (setup.fitted, setup.usual, setup.solo_sizes)]
    return digest(METHOD, site.timezone, station, stated, rules, site.tariff(setup.name), learned)


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _usual(store: StationReadings, channel: Channel) -> float:
    if channel.signal not in _NEED_A_USUAL_LEVEL:
        return 0
    counter = channel.signal in COUNTERS
    return usual_level(plain_rates(series) if counter else series.values for series in store.scan(channel))


def _worth_another_look(channel: Channel, sensor: Sensor, series: Series, now: Millis) -> bool:
    """The wait grows with the record, since each look reads all of it."""
    waited, record = now - sensor.usual_as_of, sensor.extent.end - sensor.extent.start
    if channel.signal in COUNTERS:
        return waited > record / (2 if sensor.usual else 100)
    return series.values.max() > 3 * sensor.usual and waited > record / 10_000


def _lacks_a_yardstick(site: Site, asset: Asset, signal: str) -> bool:
    """A rating serves better than a usual level, and does not change as readings come."""
    return signal in COUNTERS or signal == "flow" or not (asset.pump and site.pump(asset).motor.power)
