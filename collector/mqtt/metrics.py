"""A device's readings in Sparkplug events."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC

from ...model.phrases import Phrase, in_a_row
from ...model.readings import NoValueError
from ...model.site.mqtt import ARRIVAL, MqttDevice
from ...model.times import Millis
from .decoded import Decoded
from .payloads import UnusableError, converter
from .sparkplug import WAITING, Event, Value
from .timestamps import own_time


class MetricReader:
    def __init__(self, device: MqttDevice) -> None:
        self.timed = device.time != ARRIVAL
        self._device = device.sparkplug.device if device.sparkplug else ""
        self._points: dict[str, list[tuple[str, Callable[[float | None], float]]]] = defaultdict(list)
        for name, point in device.points.items():
            self._points[point.metric or name].append((name, converter(point)))

    def is_ended_by(self, event: Event) -> bool:
        return event.kind == "death" and event.topic.device in ("", self._device)

    def time_of_death(self, event: Event, arrival: Millis) -> Millis:
        with suppress(UnusableError):
            return self._time(event.time, arrival)
        return arrival

    def read(self, event: Event, arrival: Millis) -> Decoded | None:
        """None if the event has nothing for this device, which is usual, as only changes are sent."""
        if event.topic.device != self._device:
            return None
        decoded = Decoded(flaws=[WAITING] * event.unnamed)
        if event.topic.kind.endswith("BIRTH"):
            missing = self._points.keys() - {value.name for value in event.values}
            decoded.flaws += [
                Phrase('the birth declares no metric "{metric}".', metric=metric)
                for metric in sorted(missing)
            ]
        for value in event.values:
            if value.name in self._points and (self.timed or not value.historical):
                try:
                    self._take(decoded, value, self._time(value.time, arrival))
                except UnusableError as error:
                    decoded.refusals.append(str(error))
        return decoded or None

    def _take(self, decoded: Decoded, value: Value, time: Millis) -> None:
        for name, convert in self._points[value.name]:
            try:
                scaled = convert(value.number)
            except NoValueError as reason:
                decoded.flaws.append(in_a_row([f'"{name}"', value.flaw or str(reason)]))
                decoded.gaps.append((time, name))
            else:
                decoded.readings.setdefault(time, {})[name] = scaled

    def _time(self, stated: int | None, arrival: Millis) -> Millis:
        return own_time(float(stated), arrival, UTC) if stated and self.timed else arrival
