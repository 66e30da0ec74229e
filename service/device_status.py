"""How each device is doing. It asks nothing of the devices, and the database only about other workers'."""

from contextlib import suppress
from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict

from ..model.errors import NotFoundError, StorageError, suggestion
from ..model.language import tr
from ..model.phrases import Phrase, retold
from ..model.site.devices import Device
from ..model.site.modbus import ModbusDevice
from ..model.site.mqtt import MqttDevice
from ..model.times import to_datetime
from ..storage import workers
from .live.device_reports import DeviceReport
from .live.monitor import Monitor
from .live.sharing.coverage import GONE_AFTER

_UNKNOWN = Phrase("no worker reports on it, so how it is doing is not known.")


class DeviceStatus(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    name: str
    protocol: Literal["modbus", "mqtt", "http"]
    link: str
    """The gateway, serial line or broker."""
    worker: str | None
    """The host and process that reads it. With none nothing is known, and `link_up` and `up` are false."""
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
    plan, readers = monitor.plan, _readers(monitor)
    devices = plan.whole_site.devices
    return [_status(name, device, readers.get(name)) for name, device in devices.items() if name in plan.fed]


def device_status(monitor: Monitor, name: str) -> DeviceStatus:
    plan = monitor.plan
    devices = plan.whole_site.devices
    if name not in devices:
        raise NotFoundError(
            tr('There is no device "{name}".{hint}', name=name, hint=suggestion(name, devices))
        )
    if name not in plan.fed:
        raise NotFoundError(
            tr('The device "{name}" is not being read, as it feeds none of these stations.', name=name)
        )
    return _status(name, devices[name], _readers(monitor).get(name))


def _readers(monitor: Monitor) -> dict[str, tuple[str, DeviceReport]]:
    """By device, the worker that reads it and what that says."""
    workspace = monitor.workspace
    found = {name: (monitor.holder.name, report) for (_, name), report in monitor.device_reports().items()}
    if len(found) < len(monitor.plan.fed):
        with suppress(StorageError), workspace.database.reading() as connection:
            for name, (worker, report) in workers.reports(connection, workspace.clock() - GONE_AFTER).items():
                found.setdefault(name, (worker, DeviceReport(**report)))
    return found


def _status(name: str, device: Device, reader: tuple[str, DeviceReport] | None) -> DeviceStatus:
    protocol = (
        "modbus" if isinstance(device, ModbusDevice) else "mqtt" if isinstance(device, MqttDevice) else "http"
    )
    worker, report = reader or (None, DeviceReport(error=_UNKNOWN))
    return DeviceStatus(
        name=name,
        protocol=protocol,
        link=device.link,
        worker=worker,
        link_up=report.link_up,
        up=report.up,
        last_seen=None if report.last_seen is None else to_datetime(report.last_seen),
        error=retold(report.error),
        error_rate=report.error_rate,
        latency_s=report.latency_s,
        successes=report.successes,
        failures=report.failures,
    )
