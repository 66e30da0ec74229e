"""The whole site, and how to find things in it."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field

from ..assets import Asset, Channel
from ..errors import InputError, NotFoundError, suggestion
from ..language import tr
from ..signals import UNITS
from ..units import Conversion, conversion
from .advice import StationAdvice
from .devices import Device
from .display import Display
from .fields import Metres, Name, Section, distinct_dates, one_or_more, quantity
from .notifications import Route
from .pumps import Pump, Watched
from .retention import Retention
from .rules import Rules
from .tariffs import Tariff
from .zones import Zone


def known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        advice = suggestion(name, available_timezones()) or " Use a name like America/Sao_Paulo."
        raise InputError(f'there is no time zone "{name}".{advice}') from None
    return name


def split_source(source: str, devices: "dict[str, object] | dict[str, Device]") -> tuple[str, str]:
    """`device.point` as its two names, either of which may hold dots."""
    for device in sorted(devices, key=len, reverse=True) if source.count(".") > 1 else ():
        if source.startswith(f"{device}."):
            return device, source[len(device) + 1 :]
    device, _, point = source.partition(".")
    return device, point


class Wire(NamedTuple):
    """A device's point, and the signal that it feeds."""

    device: str
    point: str
    channel: Channel
    convert: Conversion


class Station(Watched):
    tariff: str | None = None
    altitude: Annotated[Metres, Field(ge=-500, le=6000)] = 0
    """Above the sea. This and the water's temperature are for NPSH."""
    water_temperature: Annotated[float, Field(ge=0, le=100), quantity("°C")] = 20
    zone: Zone = Zone()
    advice: StationAdvice = StationAdvice()
    pumps: dict[Name, Pump] = {}


class Site(Section):
    """A pumpwatch site file."""

    timezone: Annotated[str, AfterValidator(known_zone)]
    database: str = Field("sqlite:///pumpwatch.db", repr=False)
    """A relative path is beside this file. PUMPWATCH_DATABASE overrides it."""
    retention: Retention = Retention()
    display: Display = Display()
    catalogue: str | None = None
    """A folder of pumps and engines to choose from, relative to this file."""
    devices: dict[Name, Device] = {}
    tariffs: dict[
        Name, Annotated[tuple[Tariff, ...], one_or_more(Tariff), AfterValidator(distinct_dates)]
    ] = {}
    alarms: Rules = Rules()
    notifications: dict[Name, Route] = {}
    stations: Annotated[dict[Name, Station], Field(min_length=1)]

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    def find(self, text: str) -> Asset:
        """The asset written as `north` or `north/p1`."""
        station, _, pump = text.partition("/")
        if station not in self.stations:
            paths = [str(asset) for asset in self.pumps() if asset.pump == station]
            raise NotFoundError(
                tr('There is no station "{station}".', station=station)
                + (
                    tr(' Did you mean "{name}"?', name=paths[0])
                    if paths
                    else suggestion(station, self.stations)
                )
            )
        if pump and pump not in (pumps := self.stations[station].pumps):
            raise NotFoundError(
                tr(
                    'Station "{station}" has no pump "{pump}".{hint}',
                    station=station,
                    pump=pump,
                    hint=suggestion(pump, pumps),
                )
            )
        return Asset(station, pump)

    def find_pump(self, text: str) -> Asset:
        if not (asset := self.find(text)).pump:
            pumps = ", ".join(map(str, self.pumps(asset.station))) or tr("it has none")
            raise InputError(
                tr('"{text}" is a station. Name one of its pumps: {pumps}.', text=text, pumps=pumps)
            )
        return asset

    def find_station(self, text: str) -> Asset:
        if (asset := self.find(text)).pump:
            raise InputError(
                tr('"{text}" is a pump. Name its station: {station}.', text=text, station=asset.station)
            )
        return asset

    def has(self, asset: Asset) -> bool:
        station = self.stations.get(asset.station)
        return station is not None and (not asset.pump or asset.pump in station.pumps)

    def pumps(self, station: str | None = None) -> Iterator[Asset]:
        for name in self.stations if station is None else [station]:
            yield from (Asset(name, pump) for pump in self.stations[name].pumps)

    def assets(self, station: str | None = None) -> Iterator[Asset]:
        for name in self.stations if station is None else [station]:
            yield Asset(name)
            yield from self.pumps(name)

    def pump(self, asset: Asset) -> Pump:
        return self.stations[asset.station].pumps[asset.pump]

    def settings(self, asset: Asset) -> Watched:
        return self.pump(asset) if asset.pump else self.stations[asset.station]

    def title(self, asset: Asset) -> str:
        """What people call the asset, also after it has left the site file."""
        station = self.stations.get(asset.station)
        pump = station.pumps.get(asset.pump) if station else None
        names = [(station and station.name) or asset.station, (pump and pump.name) or asset.pump]
        return " ".join(name[:1].upper() + name[1:] for name in names if name)

    def rules(self, asset: Asset) -> Rules:
        rules = Rules().overridden_by(self.alarms).overridden_by(self.stations[asset.station].alarms)
        return rules.overridden_by(self.pump(asset).alarms) if asset.pump else rules

    def tariff(self, station: str) -> tuple[Tariff, ...]:
        name = self.stations[station].tariff
        return self.tariffs[name] if name else ()

    def wires(self) -> Iterator[Wire]:
        for asset in self.assets():
            for signal, source in self.settings(asset).signals.items():
                device, point = split_source(source, self.devices)
                unit = self.devices[device].points[point].unit or UNITS[signal]
                yield Wire(device, point, Channel(asset, signal), conversion(unit, UNITS[signal]))

    def devices_in_use(self) -> dict[str, Device]:
        """The devices that feed a signal, each with only the points that do."""
        points: dict[str, dict[str, object]] = {}
        for wire in self.wires():
            points.setdefault(wire.device, {})[wire.point] = self.devices[wire.device].points[wire.point]
        return {name: self.devices[name].model_copy(update={"points": used}) for name, used in points.items()}

    def only(self, stations: list[str]) -> "Site":
        names = [self.find(name).station for name in stations]
        return self.model_copy(update={"stations": {name: self.stations[name] for name in names}})
