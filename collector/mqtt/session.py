"""One connection to a broker. This is the one place that drives paho, and it only subscribes.

paho's own loop is not used: it waits with select(), which fails once the process has over a thousand
sockets. Running the loop here also keeps every call to paho on one thread.
"""

import selectors
import socket
import ssl
from collections import deque
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial
from time import monotonic
from typing import NamedTuple, cast

from paho.mqtt.client import MQTTMessage, topic_matches_sub
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from ...model.errors import InputError
from ...model.phrases import Phrase
from ...model.site.mqtt import Broker
from ..health import cannot_connect
from .buffering import BufferedClient
from .tls import handshake_failure, tls_context

PATIENCE = 4.0
"""Seconds to wait for each step: the socket, the broker's welcome, and its grants."""

_KEEP_ALIVE = 10
_ASK_AGAIN_AFTER = 10.0
_LONGEST_WAIT = 0.5


class BrokerError(Exception):
    """Why a connection failed or ended, in plain words and without the password."""


class Message(NamedTuple):
    topic: str
    payload: bytes
    retained: bool
    acknowledge: Callable[[], None] | None
    """Safe from any thread, and does nothing once the connection has ended. None at QoS 0."""


def topic_matches(pattern: str, topic: str) -> bool:
    return topic_matches_sub(pattern, topic) if "+" in pattern or "#" in pattern else pattern == topic


class Session:
    """Used once. Message numbers mean nothing on the next connection, so they end with this object."""

    def __init__(
        self,
        broker: Broker,
        client_id: str,
        topics: Sequence[str],
        on_message: Callable[[Message], None],
        on_subscribed: Callable[[Collection[str], Collection[str]], None],
        persistent: bool = True,
    ) -> None:
        """`on_subscribed` is given the topics that were refused, and those granted only at QoS 0."""
        self.connected = False
        self._endpoint, login, self._tls = broker
        self._on_message = on_message
        self._on_subscribed = on_subscribed
        self._topics = list(topics)
        self._ungranted = list(topics)
        self._changes: deque[Sequence[str]] = deque()
        self._greeted = False
        self._awaiting_grants = True
        self._ask_again_at = 0.0
        self._refusal: str | None = None
        self._ending = False
        self._inbox: deque[Message] = deque()
        self._stored: deque[tuple[int, int]] = deque()
        self._bell: socket.socket | None = None
        self._rung = False

        self._client = BufferedClient(
            CallbackAPIVersion.VERSION2, client_id, clean_session=not persistent, manual_ack=True
        )
        self._client.connect_timeout = PATIENCE
        if login:
            self._client.username_pw_set(login.user, login.password)
        self._client.on_connect = lambda _client, _data, _flags, reason, _: self._welcomed(reason)
        self._client.on_subscribe = lambda _client, _data, _number, grants, _: self._granted(grants)
        self._client.on_message = lambda _client, _data, message: self._received(message)

    def run(self) -> None:
        """Receive until `end` is called, or raise `BrokerError`."""
        self._connect()
        wire = cast(socket.socket | None, self._client.socket())
        if wire is None:
            raise self._lost()
        self.connected = True
        with wire:
            # The broker sends only a few messages ahead of our acknowledgements, so those must not linger.
            wire.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            bell, ear = socket.socketpair()
            with bell, ear, selectors.DefaultSelector() as selector:
                bell.setblocking(False)
                self._bell = bell
                selector.register(wire, selectors.EVENT_READ)
                selector.register(ear, selectors.EVENT_READ)
                self._exchange(selector, wire, ear)
            self._send_acknowledgements()
            self._client.disconnect()

    def end(self) -> None:
        """Safe from any thread."""
        self._ending = True
        self._ring()

    def follow(self, topics: Sequence[str]) -> None:
        """Change the subscriptions without a break in the connection. Safe from any thread."""
        self._changes.append(topics)
        self._ring()

    def _connect(self) -> None:
        try:
            if self._tls:  # read each time, so that a renewed certificate needs no restart
                self._client.tls_set_context(tls_context(self._tls))
            self._client.connect(*self._endpoint, keepalive=_KEEP_ALIVE)
        except InputError as error:
            raise BrokerError(str(error)) from None
        except (OSError, UnicodeError) as error:
            if self._tls and isinstance(error, ssl.SSLError | ConnectionResetError):
                raise BrokerError(handshake_failure(self._endpoint, error)) from None
            raise BrokerError(cannot_connect(self._endpoint, error)) from None

    def _exchange(self, selector: selectors.BaseSelector, wire: socket.socket, ear: socket.socket) -> None:
        heard_at = monotonic()
        while not self._ending:
            writing = selectors.EVENT_WRITE if self._client.want_write() else 0
            selector.modify(wire, selectors.EVENT_READ | writing)
            for key, events in selector.select(_LONGEST_WAIT):
                if key.fileobj is ear:
                    ear.recv(4096)
                    self._rung = False
                elif events & selectors.EVENT_READ:
                    heard_at = monotonic()
                    self._read()
            self._send_acknowledgements()
            self._client.loop_misc()
            if self._refusal or self._client.socket() is None:
                raise self._lost()
            if self._awaiting_grants and monotonic() - heard_at > PATIENCE:
                raise BrokerError(
                    Phrase(
                        "{endpoint} does not answer as an MQTT broker. Check the port.",
                        endpoint=self._endpoint,
                    )
                )
            if self._changes and not self._awaiting_grants:
                self._change_topics(self._changes.popleft())
            if self._ungranted and not self._awaiting_grants and monotonic() >= self._ask_again_at:
                heard_at = monotonic()
                self._subscribe()

    def _read(self) -> None:
        """What has come is passed on together, and so shares a commit."""
        self._client.read_what_has_come()
        while self._inbox:
            self._on_message(self._inbox.popleft())

    def _lost(self) -> BrokerError:
        if self._greeted:
            return BrokerError(
                self._refusal or Phrase("the connection to {endpoint} was lost.", endpoint=self._endpoint)
            )
        suspect = (
            Phrase("whether it wants a client certificate")
            if self._tls
            else Phrase("whether the port needs mqtts://")
        )
        return BrokerError(
            Phrase(
                "{endpoint} hangs up without a word. Check {suspect}.",
                endpoint=self._endpoint,
                suspect=suspect,
            )
        )

    def _change_topics(self, topics: Sequence[str]) -> None:
        if dropped := [topic for topic in self._topics if topic not in topics]:
            self._client.unsubscribe(dropped)
        granted = set(self._topics) - set(self._ungranted)
        self._topics, self._ungranted = list(topics), [topic for topic in topics if topic not in granted]
        self._ask_again_at = 0
        if not self._ungranted:
            self._on_subscribed((), ())

    def _welcomed(self, reason: ReasonCode) -> None:
        self._greeted = True
        if reason.is_failure:
            said = str(reason).lower()
            advice = Phrase(" Check the user and password.") if reason.value in (134, 135) else ""
            self._refusal = Phrase(
                "{endpoint} refuses the connection: {said}.{advice}",
                endpoint=self._endpoint,
                said=said,
                advice=advice,
            )
        else:
            self._subscribe()  # whether or not the broker claims to remember us

    def _subscribe(self) -> None:
        self._awaiting_grants = True
        self._client.subscribe([(topic, 1) for topic in self._ungranted])

    def _granted(self, grants: list[ReasonCode]) -> None:
        granted = {topic: grant.value for topic, grant in zip(self._ungranted, grants, strict=False)}
        self._ungranted = [topic for topic in self._ungranted if granted.get(topic) not in (0, 1, 2)]
        self._awaiting_grants = False
        self._ask_again_at = monotonic() + _ASK_AGAIN_AFTER
        self._on_subscribed(set(self._ungranted), [topic for topic, qos in granted.items() if qos == 0])

    def _received(self, message: MQTTMessage) -> None:
        try:
            topic = message.topic
        except UnicodeDecodeError:
            topic = ""
        acknowledge = partial(self._acknowledge, message.mid, message.qos) if message.qos else None
        self._inbox.append(Message(topic, bytes(message.payload), bool(message.retain), acknowledge))

    def _acknowledge(self, number: int, qos: int) -> None:
        self._stored.append((number, qos))
        self._ring()

    def _send_acknowledgements(self) -> None:
        with self._client.sending_together():
            while self._stored:
                self._client.ack(*self._stored.popleft())
            self._client.loop_write()  # what paho queued during its callbacks

    def _ring(self) -> None:
        if self._bell and not self._rung:
            self._rung = True
            with suppress(OSError):  # closed, as the connection has ended
                self._bell.send(b"!")
