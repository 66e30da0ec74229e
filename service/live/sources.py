"""All that can fall silent, as a tree: a link carries devices, and a device has points."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import Literal, TypeVar

from ...model.assets import Asset
from ...model.phrases import Phrase
from ...model.site.http import HttpDevice
from ...model.site.modbus import ModbusDevice
from ...model.site.mqtt import MqttDevice
from ...model.site.schema import Site, Wire
from .arrivals import Tap

Kind = Literal["gateway", "broker", "publisher", "device", "point"]
T = TypeVar("T")


@dataclass
class Source:
    kind: Kind
    name: str
    wires: list[Wire]
    parts: list["Source"] = field(default_factory=list)

    @cached_property
    def subject(self) -> str:
        return f"{self.kind} {self.name}"

    @cached_property
    def taps(self) -> list[Tap]:
        return list(dict.fromkeys((wire.device, wire.point) for wire in self.wires))

    @cached_property
    def devices(self) -> list[str]:
        return list(dict.fromkeys(wire.device for wire in self.wires))

    @property
    def asset(self) -> Asset:
        """The pump, if only one depends on it, and otherwise the first station that does."""
        assets = [wire.channel.asset for wire in self.wires]
        return assets[0] if len(set(assets)) == 1 else Asset(assets[0].station)

    def and_all_its_parts(self) -> Iterator["Source"]:
        yield self
        for part in self.parts:
            yield from part.and_all_its_parts()


def sources_of(site: Site, wires: Iterable[Wire], alarmed: Collection[str]) -> list[Source]:
    """A group whose subject is `alarmed` stays one, though another worker has taken most of its members."""
    devices: dict[type, list[Source]] = defaultdict(list)
    for name, own in _by(wires, attrgetter("device")).items():
        points = [Source("point", f"{name}.{key}", fed) for key, fed in _by(own, attrgetter("point")).items()]
        devices[type(site.devices[name])].append(Source("device", name, own, points))

    def link(source: Source) -> str:
        return site.devices[source.devices[0]].link

    def publisher(source: Source) -> str:
        settings = site.devices[source.devices[0]]
        assert isinstance(settings, MqttDevice)
        return Phrase("{publisher} on {link}", publisher=settings.publisher, link=settings.link)

    publishers = _grouped("publisher", devices[MqttDevice], publisher, alarmed, least=2)
    return [
        *_grouped("gateway", devices[ModbusDevice], link, alarmed, least=2),
        *_grouped("broker", publishers, link, alarmed, least=1),
        *devices[HttpDevice],
    ]


def _by(items: Iterable[T], key: Callable[[T], str]) -> dict[str, list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def _grouped(
    kind: Kind, sources: list[Source], key: Callable[[Source], str], alarmed: Collection[str], least: int
) -> list[Source]:
    """A group of fewer than `least` could not be told from its one member, which then stands alone."""
    return [
        Source(kind, name, [wire for part in parts for wire in part.wires], parts)
        if len(parts) >= least or f"{kind} {name}" in alarmed
        else parts[0]
        for name, parts in _by(sources, key).items()
    ]
