"""Which server plays each device of a site."""

from dataclasses import dataclass, field

from ..model.errors import InputError
from ..model.site.lines import SerialLine
from ..model.site.modbus import ModbusDevice
from ..model.site.mqtt import MqttDevice, MqttPoint
from ..model.site.registers import ModbusPoint
from ..model.site.schema import Site, Wire
from ..model.site.sources import Endpoint
from .listener import on_loopback
from .outputs import Output
from .payloads import Publication, fill_wildcards
from .registers import Unit

_MOST_NAMED = 6


@dataclass
class Port:
    """One server, with either units or messages."""

    endpoint: Endpoint | SerialLine
    modbus: dict[str, ModbusDevice] = field(default_factory=dict)
    mqtt: dict[str, MqttDevice] = field(default_factory=dict)
    units: dict[int, Unit] = field(default_factory=dict)
    messages: list[Publication] = field(default_factory=list)

    @property
    def speaks_rtu(self) -> bool:
        return any(device.transport.framing == "rtu" for device in self.modbus.values())

    def __str__(self) -> str:
        names = [f"{name} (unit {device.unit_id})" for name, device in self.modbus.items()] or [
            f"{name} ({device.topic})" for name, device in self.mqtt.items()
        ]
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED - 1 :] = [f"and {len(names) - _MOST_NAMED + 1} more"]
        if isinstance(self.endpoint, SerialLine):
            return f"Modbus RTU on a pseudo-terminal at {self.endpoint}: {', '.join(names)}"
        given = [device.endpoint for device in (self.modbus or self.mqtt).values()]
        hosts = {one.host for one in given if isinstance(one, Endpoint)} - {self.endpoint.host, "localhost"}
        protocol = "Modbus RTU over TCP" if self.speaks_rtu else "Modbus TCP" if self.modbus else "MQTT"
        moved = f"; played here in place of {', '.join(sorted(hosts))}" if hosts else ""
        return f"{protocol} on {self.endpoint}: {', '.join(names)}{moved}"


def ports_of(site: Site) -> list[Port]:
    ports: dict[Endpoint | SerialLine, Port] = {}
    for name, device in site.devices.items():
        if not isinstance(device, ModbusDevice | MqttDevice):
            continue
        endpoint = on_loopback(device.endpoint) if isinstance(device.endpoint, Endpoint) else device.endpoint
        port = ports.setdefault(endpoint, Port(endpoint))
        if isinstance(device, ModbusDevice):
            port.modbus[name] = device
        else:
            port.mqtt[name] = device
    wires: dict[tuple[str, str], list[Wire]] = {}
    for wire in site.wires():
        wires.setdefault((wire.device, wire.point), []).append(wire)
    for port in ports.values():
        try:
            if port.modbus and port.mqtt:
                modbus, mqtt = next(iter(port.modbus)), next(iter(port.mqtt))
                raise InputError(
                    f'"{modbus}" speaks Modbus and "{mqtt}" MQTT. Give one of them another port.'
                )
            if len({device.transport.framing for device in port.modbus.values()}) > 1:
                raise InputError("it would speak both Modbus TCP and RTU. Give one host another port.")
            port.units, port.messages = _units(port.modbus, wires), _messages(port.mqtt, wires)
        except InputError as error:
            where = f"port {port.endpoint.port}" if isinstance(port.endpoint, Endpoint) else port.endpoint
            raise InputError(f"Cannot play {where}: {error}") from None
    return list(ports.values())


def _units(devices: dict[str, ModbusDevice], wires: dict[tuple[str, str], list[Wire]]) -> dict[int, Unit]:
    outputs: dict[int, list[Output[ModbusPoint]]] = {}
    owners: dict[int, str] = {}
    for name, device in devices.items():
        owner = owners.setdefault(device.unit_id, name)
        if devices[owner].endpoint != device.endpoint:
            raise InputError(
                f'"{owner}" and "{name}" are on different hosts, but would both be unit {device.unit_id}'
                " on loopback. Give one of them another port or unit_id."
            )
        outputs.setdefault(device.unit_id, []).extend(
            Output(name, key, point, wires.get((name, key), [])) for key, point in device.points.items()
        )
    return {unit_id: Unit(each) for unit_id, each in outputs.items()}


def _messages(devices: dict[str, MqttDevice], wires: dict[tuple[str, str], list[Wire]]) -> list[Publication]:
    topics: dict[str, tuple[list[Output[MqttPoint]], set[str]]] = {}
    first_to_use: dict[str, str] = {}
    for name, device in devices.items():
        topic = fill_wildcards(device.topic, first_to_use.setdefault(device.topic, name))
        outputs, time_paths = topics.setdefault(topic, ([], set()))
        outputs += (
            Output(name, key, point, wires.get((name, key), [])) for key, point in device.points.items()
        )
        time_paths |= {device.time} if device.time else set()
    return [Publication(topic, outputs, time_paths) for topic, (outputs, time_paths) in topics.items()]
