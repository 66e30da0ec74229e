"""The thread that stays subscribed to one broker, whatever happens to the connection."""

import logging
import threading
from collections.abc import Callable, Collection
from contextlib import AbstractContextManager
from time import monotonic

from ...model.phrases import Phrase
from ...model.readings import Sink
from ...model.site.mqtt import Broker
from ...model.times import Clock
from ..health import ChangeLog, back_off
from .router import Router
from .session import BrokerError, Message, Session

log = logging.getLogger(__name__)

_STEADY_AFTER = 5.0
"""Seconds. A broker that drops us sooner, as when two clients share an id, is not hammered."""


class Subscriber:
    def __init__(
        self,
        broker: Broker,
        client_id: str,
        router: Router,
        routing: AbstractContextManager[object],
        sink: Sink,
        clock: Clock,
        may_connect: Callable[[], bool],
    ) -> None:
        """`routing` is held whenever the router is in use."""
        self.settled = False
        """Whether the first attempt has succeeded or failed."""
        self.router = router
        self._broker, self._endpoint = broker, broker.endpoint
        self._client_id, self._may_connect = client_id, may_connect
        self._routing = routing
        self._sink = sink
        self._log = ChangeLog(f"MQTT broker {broker.endpoint}", clock)
        self._session: Session | None = None
        self._subscribed_at: float | None = None
        self._warned_of_qos = self._traced = False
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"mqtt {broker.endpoint}", daemon=True)

    @property
    def alive(self) -> bool:
        started = self._thread.ident is not None
        return self._thread.is_alive() or not started or self._stopping.is_set()

    def start(self) -> None:
        if self._thread.ident is None:
            self._thread.start()

    def follow_the_router(self) -> None:
        """Subscribe to the topics that it has now."""
        if self._session:
            self._session.follow(self.router.topics)

    def stop(self) -> None:
        self._stopping.set()
        if self._session:
            self._session.end()

    def wait(self, seconds: float) -> None:
        """Let an open connection take its leave. One still being made cannot be hurried, and ends unused."""
        if self._session and self._session.connected:
            self._thread.join(seconds)

    def _run(self) -> None:
        try:
            self._keep_connecting()
        except BaseException:
            log.exception("Listening to %s has ended on an unexpected error.", self._endpoint)

    def _keep_connecting(self) -> None:
        failures = 0
        while not self._stopping.is_set():
            self._subscribed_at = None
            problem = self._stay_connected()
            with self._routing:
                self.router.disconnected(problem)
            if problem and not self._stopping.is_set():
                self._log.note(problem)
            self.settled = True
            steady = self._subscribed_at is not None and monotonic() - self._subscribed_at > _STEADY_AFTER
            failures = 1 if steady else failures + 1
            self._stopping.wait(back_off(failures))

    def _stay_connected(self) -> str | None:
        """Returns why the connection ended, or None if it was asked to."""
        if not self._may_connect():
            return Phrase("not connecting until the database is back, as another worker may have taken over.")
        try:
            with self._routing:
                self._session = Session(
                    self._broker, self._client_id, self.router.topics, self._store, self._subscribed
                )
            if not self._stopping.is_set():
                self._session.run()
        except BrokerError as error:
            return str(error)
        except Exception as error:  # What was not acknowledged comes again on the next connection.
            if not self._traced:
                self._traced = True
                log.exception("The connection to %s ended on an unexpected error.", self._endpoint)
            return Phrase(
                "the connection to {endpoint} ended on an unexpected {error}.",
                endpoint=self._endpoint,
                error=type(error).__name__,
            )
        return None

    def _store(self, message: Message) -> None:
        with self._routing:
            if self._stopping.is_set():
                return  # unacknowledged, so it comes again to whoever takes over this client id
            samples = self.router.samples(message)
            # With no samples it still goes through the sink, so that its acknowledgement keeps its place.
            if samples or message.acknowledge:
                self._sink.put(samples, message.acknowledge)

    def _subscribed(self, refused: Collection[str], unconfirmed: Collection[str]) -> None:
        self._subscribed_at = self._subscribed_at or monotonic()
        with self._routing:
            self.router.subscribed(refused)
        self._log.note(None)
        if unconfirmed and not self._warned_of_qos:
            self._warned_of_qos = True
            log.warning(
                "MQTT broker %s grants only QoS 0 on %s, so messages sent during an outage will be lost.",
                self._endpoint,
                ", ".join(unconfirmed),
            )
        self.settled = True
