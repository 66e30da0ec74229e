"""A serial port as a transport of the event loop. The one place that calls pyserial."""

import asyncio
import errno
import logging
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import serial

from ...model.phrases import Phrase
from ...model.site.lines import SerialLine
from .errors import UnreachableError

log = logging.getLogger(__name__)

_REASONS = {
    errno.ENOENT: Phrase("there is no such port. Check the path, and that the adapter is plugged in"),
    errno.EACCES: Phrase("permission is denied. Add this user to the port's group, usually dialout"),
    errno.EAGAIN: Phrase("another program has it open. A line can have only one master"),
    errno.EBUSY: Phrase("another program has it open. A line can have only one master"),
}


class SerialPort(asyncio.WriteTransport):
    """A thread waits for bytes, since not every system lets the event loop watch a port."""

    def __init__(self, line: SerialLine, protocol: asyncio.Protocol) -> None:
        super().__init__()
        self._port = _open(line)
        self._protocol = protocol
        self._loop = asyncio.get_running_loop()
        self._closing = False
        protocol.connection_made(self)
        threading.Thread(target=self._listen, name=f"serial {line}", daemon=True).start()

    def write(self, data: bytes | bytearray | memoryview) -> None:
        try:
            self._port.write(bytes(data))
        except (OSError, ValueError):
            self.abort()

    def abort(self) -> None:
        if not self._closing:
            self._closing = True
            self._port.cancel_read()

    def _listen(self) -> None:
        try:
            while not self._closing:
                if data := self._port.read(self._port.in_waiting or 1):
                    self._in_the_loop(self._protocol.data_received, data)
        except (OSError, ValueError):
            pass  # the adapter was pulled out
        except Exception:
            log.exception("Reading %s has ended on an unexpected error.", self._port.name)
        self._in_the_loop(self._end)

    def _in_the_loop(self, call: Callable[..., object], *arguments: object) -> None:
        try:
            self._loop.call_soon_threadsafe(call, *arguments)
        except RuntimeError:  # the event loop has ended
            self._closing = True

    def _end(self) -> None:
        self._closing = True
        with suppress(OSError):
            self._port.close()
        self._protocol.connection_lost(None)


def _open(line: SerialLine) -> serial.Serial:
    try:
        # Linux refuses parity on a pseudo-terminal, such as socat's, which has no wire for it to guard.
        virtual = Path(os.path.realpath(line.path)).parent == Path("/dev/pts")
        parity = "N" if virtual else line.parity
        return serial.Serial(
            line.path, line.baud, parity=parity, stopbits=line.stop_bits, exclusive=True, write_timeout=0
        )
    except Exception as error:  # noqa: BLE001  pyserial lets termios.error through, which is no OSError
        other = Phrase("it is no serial port, or does not take these settings")
        reason = _REASONS.get(getattr(error, "errno", 0), other)
        raise UnreachableError(
            Phrase("cannot open {line}: {reason}.", line=str(line), reason=reason)
        ) from None
