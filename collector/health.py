"""How each device is doing, as collectors report it and the service reads it."""

import logging
import os
import socket
from collections import deque
from dataclasses import dataclass, field

from ..model.phrases import Phrase
from ..model.times import MINUTE, Clock, Millis

log = logging.getLogger(__name__)

_LINES, _LINES_PER = 5, 10 * MINUTE
_REMEMBERED = 100
_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 5.0


@dataclass
class DeviceHealth:
    """Written by one collector only, so it needs no lock."""

    last_seen: Millis | None = None
    """When the device itself last gave data."""
    error: str | None = None
    """Why the latest poll, message or connection failed, in plain words. None once all is well again."""
    link_up: bool = False
    """Whether the gateway or broker is connected, whatever the device behind it does."""
    successes: int = 0
    failures: int = 0
    """Polls or messages that went wrong, if only for one point."""
    latency_s: float | None = field(default=None, compare=False)
    """From the latest answered request to its answer. Only a polled device has one."""
    _failed: deque[bool] = field(
        default_factory=lambda: deque(maxlen=_REMEMBERED), init=False, repr=False, compare=False
    )

    @property
    def error_rate(self) -> float | None:
        """The share of the last 100 polls or messages that went wrong."""
        failed = self._failed.copy()  # in one step, since another thread adds to it
        return sum(failed) / len(failed) if failed else None

    def count(self, problem: str | None) -> None:
        """Record how one poll or message went."""
        self.error = problem
        self._failed.append(problem is not None)
        if problem is None:
            self.successes += 1
        else:
            self.failures += 1


class ChangeLog:
    """Logs when something goes wrong and when it is well again, and keeps quiet while that flaps."""

    def __init__(self, subject: str, clock: Clock) -> None:
        self._subject = subject
        self._clock = clock
        self._logged: str | None = None
        self._warned_at: deque[Millis] = deque(maxlen=_LINES)

    def note(self, problem: str | None) -> None:
        if problem == self._logged:
            return
        if problem is None:
            log.info("%s is working again.", self._subject)
        else:
            now = self._clock()
            if len(self._warned_at) == _LINES and 0 <= now - self._warned_at[0] < _LINES_PER:
                return
            self._warned_at.append(now)
            log.warning("%s: %s", self._subject, problem)
        self._logged = problem


def back_off(failures: int) -> float:
    """Seconds to wait after so many failures in a row.

    >>> [back_off(failures) for failures in (1, 2, 3, 1_000_000)]
    [0.25, 0.5, 1.0, 5.0]
    """
    return min(_FIRST_PAUSE * 2 ** min(failures - 1, 16), _LONGEST_PAUSE)


def cannot_connect(link: object, error: OSError | UnicodeError) -> str:
    """Why a TCP connection was not made, and what to look at."""
    if isinstance(error, socket.gaierror | UnicodeError):
        reason = Phrase("no host has that name. Check its spelling, and DNS")
    elif isinstance(error, TimeoutError):
        reason = Phrase("nothing answers. Check the address, the network and the power")
    elif isinstance(error, ConnectionRefusedError):
        reason = Phrase("the connection is refused. Check the port, and that the server is on")
    else:
        reason = (
            os.strerror(error.errno).lower()
            if error.errno
            else Phrase("none of its addresses can be reached")
        )
    return Phrase("cannot connect to {link}: {reason}.", link=link, reason=reason)
