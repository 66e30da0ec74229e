"""How a device is doing at one moment, by the worker that reads it."""

from typing import Any, NamedTuple

from ...collector.health import DeviceHealth
from ...collector.mqtt.listener import DEAD
from ...model.phrases import stored
from ...model.site.devices import Device
from ...model.times import Millis
from .allowances import Allowances


class DeviceReport(NamedTuple):
    up: bool = False
    link_up: bool = False
    error: Any = None
    """A phrase, or one that was `stored`."""
    last_seen: Millis | None = None
    error_rate: float | None = None
    latency_s: float | None = None
    successes: int = 0
    failures: int = 0

    @property
    def gist(self) -> object:
        """What others should learn of soon. The rest changes with every poll."""
        return self.up, self.link_up, self.error

    def stored(self) -> dict[str, Any]:
        return self._asdict() | {"error": self.error and stored(self.error)}


def report_on(
    name: str, device: Device, health: DeviceHealth, allowances: Allowances, now: Millis
) -> DeviceReport:
    seen, error = health.last_seen, health.error
    allowed = min(allowances.of((name, point), device) for point in device.points)
    up = seen is not None and now - seen <= allowed and error != DEAD
    latency = health.latency_s if up else None
    return DeviceReport(
        up, health.link_up, error, seen, health.error_rate, latency, health.successes, health.failures
    )
