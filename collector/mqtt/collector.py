"""Listens to all of a site's MQTT devices."""

import threading
from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import tzinfo
from functools import partial
from math import inf
from pathlib import Path
from time import monotonic
from zlib import crc32

from ...model.readings import Sink
from ...model.site.mqtt import Broker, MqttDevice
from ...model.times import Clock
from ..health import DeviceHealth
from .births import Births
from .router import Router
from .session import PATIENCE
from .subscriber import Subscriber

_STOP_WITHIN = 1.0


class MqttCollector:
    """Runs once, with a thread for each broker and login.

    `client_id` must stay the same across restarts, as brokers keep messages for it meanwhile.
    `zone` is for payload times that carry no offset, and `births` is a folder for Sparkplug's.
    `may_connect` is asked before each attempt, since to connect is to throw out whoever else has the id.
    """

    def __init__(
        self,
        devices: Mapping[str, MqttDevice],
        sink: Sink,
        clock: Clock,
        health: Mapping[str, DeviceHealth],
        client_id: str,
        zone: tzinfo,
        births: Path | None = None,
        may_connect: Callable[[str], bool] = lambda client_id: True,
    ) -> None:
        self.between_messages = threading.RLock()
        """While this is held, no message is on its way from a payload to the sink."""
        self._sink, self._clock, self._client_id, self._births = sink, clock, client_id, births
        self._subscribers: dict[tuple[Broker, str], Subscriber] = {}
        self._may_connect, self._ready_by = may_connect, inf
        self.follow(devices, health, zone)

    def start(self) -> None:
        self._ready_by = monotonic() + PATIENCE + 1  # Looking up a host's name has no time-out of its own.
        for subscriber in self._subscribers.values():
            subscriber.start()

    def follow(
        self,
        devices: Mapping[str, MqttDevice],
        health: Mapping[str, DeviceHealth],
        zone: tzinfo,
        client_ids: Mapping[str, str | None] | None = None,
    ) -> None:
        """Listen to these devices from now on. A connection that is still needed stays open.

        `client_ids`, by device, stand in for the collector's own.
        """
        groups: dict[tuple[Broker, str], dict[str, MqttDevice]] = defaultdict(dict)
        for name, device in devices.items():
            if device.points:
                groups[device.broker, (client_ids or {}).get(name) or self._client_id][name] = device
        with self.between_messages:
            before, subscribers = dict(self._subscribers), {}
            for (broker, stem), client_id in _full_ids(list(groups)).items():
                subscriber = before.pop((broker, client_id), None) or self._subscriber(
                    broker, stem, client_id
                )
                subscriber.router.follow(groups[broker, stem], health, zone)
                subscriber.follow_the_router()
                subscribers[broker, client_id] = subscriber
            for subscriber in before.values():
                subscriber.stop()
                subscriber.router.follow({}, {}, zone)  # their health is no longer its to report
            self._subscribers = subscribers
        if self._ready_by < inf:
            for subscriber in subscribers.values():
                subscriber.start()

    def stop(self) -> None:
        """Acknowledge what is stored by now, and disconnect. Brokers send the rest again next time."""
        for subscriber in self._subscribers.values():
            subscriber.stop()
        deadline = monotonic() + _STOP_WITHIN
        for subscriber in self._subscribers.values():
            subscriber.wait(max(deadline - monotonic(), 0))

    @property
    def ready(self) -> bool:
        """Whether every broker has answered its subscriptions, failed, or had a few seconds to."""
        return monotonic() > self._ready_by or all(one.settled for one in self._subscribers.values())

    @property
    def alive(self) -> bool:
        """False if a network thread has died."""
        return all(subscriber.alive for subscriber in self._subscribers.values())

    def _subscriber(self, broker: Broker, stem: str, client_id: str) -> Subscriber:
        router, allowed = (
            Router(Births(self._births, client_id), self._clock),
            partial(self._may_connect, stem),
        )
        return Subscriber(broker, client_id, router, self.between_messages, self._sink, self._clock, allowed)


def _full_ids(groups: list[tuple[Broker, str]]) -> dict[tuple[Broker, str], str]:
    """A broker allows one connection per id, and may be reached by two users or under two names."""
    ids: dict[tuple[Broker, str], str] = {}
    for broker, stem in groups:
        account = f"{broker.login.user if broker.login else ''}@{broker.endpoint}"
        code = crc32(account.encode())
        while (client_id := f"{stem}-{code:08x}") in ids.values():
            code += 1  # the same user with another certificate or password
        ids[broker, stem] = client_id
    return ids
