"""How each device of a running service is doing. It asks nothing of the database, or of the devices."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict

from ..collector.health import DeviceHealth
from ..collector.mqtt.listener import DEAD
from ..model.errors import NotFoundError, suggestion
from ..model.language import tr
from ..model.phrases import retold
from ..model.site.devices import Device
from ..model.site.modbus import ModbusDevice
from ..model.site.mqtt import MqttDevice
from ..model.times import to_datetime
from .live.monitor import Monitor


class DeviceStatus(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    name: str
    protocol: Literal["modbus", "mqtt", "http"]
    link: str
    """The gateway, serial line or broker."""
    link_up: bool
    """Whether the link can be reached, whatever the device behind it does."""
    up: bool
    """Whether the device gives data as often as expected."""
    last_seen: datetime | None
    error: str | None
    """Why the latest poll, message or connection failed, if only for one point."""
    error_rate: float | None
    """Of the last 100 polls or messages, 0 to 1."""
    latency_s: float | None
    """From the latest answered request to its answer. Only a polled device that is up has one."""
    successes: int
    failures: int


def device_statuses(monitor: Monitor) -> list[DeviceStatus]:
    """Of the devices that feed a signal, which are the ones being read."""
    devices, health = monitor.workspace.site.devices, monitor.health
    return [_status(monitor, name, devices[name], health[name]) for name in devices if name in health]


def device_status(monitor: Monitor, name: str) -> DeviceStatus:
    devices = monitor.workspace.site.devices
    if name not in devices:
        raise NotFoundError(
            tr('There is no device "{name}".{hint}', name=name, hint=suggestion(name, devices))
        )
    if not (health := monitor.health.get(name)):
        raise NotFoundError(
            tr('The device "{name}" is not being read, as it feeds none of these stations.', name=name)
        )
    return _status(monitor, name, devices[name], health)


def _status(monitor: Monitor, name: str, device: Device, health: DeviceHealth) -> DeviceStatus:
    protocol = (
        "modbus" if isinstance(device, ModbusDevice) else "mqtt" if isinstance(device, MqttDevice) else "http"
    )
    seen = health.last_seen
    allowed = min(monitor.watchdog.allowances.of((name, point), device) for point in device.points)
    up = seen is not None and monitor.workspace.clock() - seen <= allowed and health.error != DEAD
    return DeviceStatus(
        name=name,
        protocol=protocol,
        link=device.link,
        link_up=health.link_up,
        up=up,
        last_seen=None if seen is None else to_datetime(seen),
        error=retold(health.error),
        error_rate=health.error_rate,
        latency_s=health.latency_s if up else None,
        successes=health.successes,
        failures=health.failures,
    )
