"""A paho client that reads and writes in bulk.

paho makes a system call for each part of a packet, and at each the other threads take the interpreter away.
It has no public way round that. Should it rename the two methods below, it would only be slower.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

from paho.mqtt.client import Client

# More than a TLS record holds, so that none of one is left where the selector cannot see it.
_READ_AT_ONCE = 64 * 1024


class BufferedClient(Client):
    """For one connection."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._ahead, self._unread = BytesIO(), 0
        self._unsent = bytearray()
        self._gathering = False

    def read_what_has_come(self) -> None:
        self.loop_read()
        while self._unread and self.socket():
            self.loop_read()

    @contextmanager
    def sending_together(self) -> Iterator[None]:
        self._gathering = True
        try:
            yield
        finally:
            self._gathering = False
            self._flush()

    def want_write(self) -> bool:
        return bool(self._unsent) or super().want_write()

    def _flush(self) -> None:
        try:
            if self._unsent:
                del self._unsent[: super()._sock_send(bytes(self._unsent))]
        except BlockingIOError:
            pass
        except OSError:  # the next read finds that the connection has ended
            self._unsent.clear()

    def _sock_recv(self, bufsize: int) -> bytes:
        if not self._unread:
            received = super()._sock_recv(_READ_AT_ONCE)
            self._ahead, self._unread = BytesIO(received), len(received)
        data = self._ahead.read(bufsize)
        self._unread -= len(data)
        return data

    def _sock_send(self, buf: bytes | bytearray) -> int:
        self._unsent += buf
        if not self._gathering:
            self._flush()
        return len(buf)
