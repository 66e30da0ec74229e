"""Gives each message to the devices on its topic."""

import logging
from collections.abc import Collection, Mapping
from datetime import tzinfo
from functools import lru_cache
from typing import NamedTuple

from ...model.phrases import Phrase
from ...model.readings import Sample
from ...model.site.mqtt import MqttDevice
from ...model.site.sparkplug import SparkplugTopic
from ...model.times import Clock
from ..health import DeviceHealth
from .births import Births
from .listener import Listener
from .metrics import MetricReader
from .payloads import UnusableError, parse
from .records import NOT_JSON, RecordReader
from .session import Message, topic_matches
from .sparkplug import read_event

log = logging.getLogger(__name__)

_REMEMBERED_TOPICS = 20_000
_REFUSED = Phrase("the broker refuses the subscription. Check that this user may read the topic.")


class _Route(NamedTuple):
    settings: tuple[MqttDevice, tzinfo]
    topics: list[str]
    listener: Listener
    reader: RecordReader | MetricReader


class Router:
    """The devices of one broker. It is for one thread at a time."""

    def __init__(self, births: Births, clock: Clock) -> None:
        self.topics: list[str] = []
        self._births, self._clock = births, clock
        self._routes: dict[str, _Route] = {}
        self._routes_on = lru_cache(_REMEMBERED_TOPICS)(self._find_routes)
        self._link_problem: str | None = None
        self._traced = False

    def follow(
        self, devices: Mapping[str, MqttDevice], health: Mapping[str, DeviceHealth], zone: tzinfo
    ) -> None:
        """Take these devices from now on. One that has not changed keeps what it has learned."""
        routes = {}
        for name, device in devices.items():
            if (route := self._routes.get(name)) is None or route.settings != (device, zone):
                reader = MetricReader(device) if device.sparkplug else RecordReader(device, zone)
                listener = Listener(name, health[name], self._clock, device.max_age)
                listener.health.error = None  # it was of the settings before
                route = _Route((device, zone), device.subscriptions, listener, reader)
            routes[name] = route
        self._routes = routes
        self._routes_on.cache_clear()
        self.topics = sorted({topic for route in routes.values() for topic in route.topics})

    def samples(self, message: Message) -> list[Sample]:
        """Never raises: a message that cannot be used is counted against its devices."""
        samples: list[Sample] = []
        for routes, read in zip(self._routes_on(message.topic), (self._json, self._sparkplug), strict=True):
            try:
                samples += read(message, routes) if routes else []
            except Exception as error:  # noqa: BLE001  # a fault of ours must not cost the messages that follow
                problem = self._explain(error, message)
                for route in routes:
                    route.listener.count(problem)
        return samples

    def subscribed(self, refused: Collection[str]) -> None:
        for route in self._routes.values():
            health = route.listener.health
            health.link_up = True
            if any(topic in refused for topic in route.topics):
                health.error = _REFUSED
                route.listener.log.note(_REFUSED)
            elif health.error in (_REFUSED, self._link_problem):
                health.error = None

    def disconnected(self, problem: str | None) -> None:
        self._link_problem = problem
        for route in self._routes.values():
            route.listener.health.link_up = False
            route.listener.health.error = problem or route.listener.health.error

    def _find_routes(self, topic: str) -> tuple[list[_Route], list[_Route]]:
        """Those that read JSON, and those that read Sparkplug."""
        routes = [
            route for route in self._routes.values() if any(topic_matches(own, topic) for own in route.topics)
        ]
        return (
            [route for route in routes if isinstance(route.reader, RecordReader)],
            [route for route in routes if isinstance(route.reader, MetricReader)],
        )

    def _json(self, message: Message, routes: list[_Route]) -> list[Sample]:
        # A retained message may be months old, so only its own time can place it.
        routes = [route for route in routes if route.reader.timed or not message.retained]
        arrival, document = self._clock(), parse(message.payload) if routes else None
        found, empty_handed = [], []
        for _, _, listener, reader in routes:
            assert isinstance(reader, RecordReader)
            if decoded := reader.read(document, arrival if reader.timed else listener.stamps.next(arrival)):
                found.append((listener, decoded))
            elif decoded is not None:
                problem = NOT_JSON if reader.is_stray_text(document) else reader.nothing_found
                empty_handed.append((listener, problem))
        if not found:  # On a shared topic it is enough that the message was of use to one device.
            for listener, problem in empty_handed:
                listener.count(problem)
        return [
            sample
            for listener, decoded in found
            for sample in listener.take(decoded, arrival, message.retained)
        ]

    def _sparkplug(self, message: Message, routes: list[_Route]) -> list[Sample]:
        topic, arrival = SparkplugTopic.of(message.topic), self._clock()
        event = topic and read_event(topic, message.payload, message.retained, self._births)
        if event is None or (message.retained and event.time is None):
            return []
        samples: list[Sample] = []
        for _, _, listener, reader in routes:
            assert isinstance(reader, MetricReader)
            stamp = listener.stamps.next(arrival)
            if reader.is_ended_by(event):
                samples.append(listener.take_leave(reader.time_of_death(event, stamp)))
            elif (reader.timed or not message.retained) and (decoded := reader.read(event, stamp)):
                samples += listener.take(decoded, arrival, message.retained)
        return samples

    def _explain(self, error: Exception, message: Message) -> str:
        if isinstance(error, UnusableError):
            return str(error)
        if not self._traced:
            self._traced = True
            log.error("A message on %r could not be handled.", message.topic, exc_info=error)
        return Phrase("a message could not be handled ({error}).", error=type(error).__name__)
