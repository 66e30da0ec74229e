"""What one version of the site file asks of the running service."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from copy import copy
from typing import TypeVar

from ...collector.mqtt.tls import tls_context
from ...model.errors import InputError
from ...model.site.http import HttpDevice
from ...model.site.modbus import ModbusDevice
from ...model.site.mqtt import MqttDevice
from ...model.site.schema import Site
from ..notifying.delivery import check_targets
from .wiring import Wiring

D = TypeVar("D")


class Plan:
    """Making one changes nothing, and refuses what could not be run."""

    def __init__(self, site: Site, stations: list[str] | None) -> None:
        self.whole_site = site
        self.fed: dict[str, list[str]] = defaultdict(list)
        """By each device of the whole site that is in use, the stations that it feeds."""
        self._links: dict[str, set[str]] = defaultdict(set)
        self.listening: set[str] = set()
        """The stations that MQTT feeds."""
        for name, station in dict.fromkeys(
            (wire.device, wire.channel.asset.station) for wire in site.wires()
        ):
            self.fed[name].append(station)
            if isinstance(device := site.devices[name], ModbusDevice):
                self._links[station].add(device.link)
            elif isinstance(device, MqttDevice):
                self.listening.add(station)
        self._cover(site)
        # Whichever stations it holds, a worker takes the posts of all.
        self.postable, self.whole_wiring = self.posted, self.wiring
        if stations:
            self._cover(site.only(stations))
        check_targets(site)
        for tls, name in {device.tls: name for name, device in self.published.items() if device.tls}.items():
            try:
                tls_context(tls)
            except InputError as error:
                raise InputError(f"devices.{name}.tls: {error}") from None

    def only(self, stations: Collection[str]) -> "Plan":
        kept = [name for name in self.site.stations if name in stations]
        if len(kept) == len(self.site.stations):
            return self
        part = copy(self)
        part._cover(self.site.only(kept))
        return part

    def links_of(self, stations: Iterable[str]) -> set[str]:
        """The Modbus gateways and lines that they are polled through."""
        return {link for name in stations for link in self._links.get(name, ())}

    def station_of(self, device: str) -> str:
        """The first of this plan's that it feeds."""
        return next(name for name in self.fed[device] if name in self.site.stations)

    def _cover(self, site: Site) -> None:
        self.site = site
        self.devices = site.devices_in_use()
        self.polled = self._of_kind(ModbusDevice)
        self.published = self._of_kind(MqttDevice)
        self.posted = self._of_kind(HttpDevice)
        self.wiring = Wiring(site)

    def _of_kind(self, kind: type[D]) -> dict[str, D]:
        return {name: device for name, device in self.devices.items() if isinstance(device, kind)}
