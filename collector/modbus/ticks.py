"""When to poll, and which time a poll's values get."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from ...model.times import SECOND, Clock, Millis

_LEEWAY = 2 * SECOND
_LONGEST_SLEEP = SECOND

Listener: TypeAlias = Callable[[Millis], None]


async def ticks(
    every: Millis, clock: Clock, sleep: Callable[[float], Awaitable[object]] = asyncio.sleep
) -> AsyncIterator[Millis]:
    """The latest multiple of `every` on the clock, and then each new one. Those missed are skipped.

    The sleeps are monotonic and short, so a clock that is set forward or back never stalls polling.
    """
    last: Millis | None = None
    while True:
        now = clock()
        tick = now - now % every
        # A clock nudged back is waited out, since a repeated tick would overwrite a reading.
        if last is None or tick > last or now < last - _LEEWAY:
            last = tick
            yield tick
        await sleep(min(max(tick + every - clock(), 0), _LONGEST_SLEEP) / SECOND)


class Metronome:
    """One timer wakes all the listeners of a period, which costs far less than a timer each."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._listeners: dict[Millis, dict[Listener, None]] = {}
        self._timers: dict[Millis, asyncio.Task[None]] = {}
        self._latest: dict[Millis, Millis] = {}

    @contextmanager
    def calling(self, listener: Listener, every: Millis) -> Iterator[None]:
        """With the latest tick, and then with each new one."""
        listeners = self._listeners.setdefault(every, {})
        listeners[listener] = None
        if every not in self._timers:
            self._timers[every] = asyncio.create_task(self._beat(every))
        elif every in self._latest:
            listener(self._latest[every])
        try:
            yield
        finally:
            del listeners[listener]
            if not listeners:
                self._timers.pop(every).cancel()
                self._latest.pop(every, None)

    async def _beat(self, every: Millis) -> None:
        async for tick in ticks(every, self._clock):
            self._latest[every] = tick
            for listener in self._listeners[every]:
                listener(tick)


def stamp(tick: Millis, answered: Millis) -> Millis:
    """The tick, which the devices of a pump share, unless that is too far from the truth."""
    return tick if abs(answered - tick) <= _LEEWAY else answered


def seconds() -> float:
    """The event loop's monotonic clock, which the time-outs run on too."""
    return asyncio.get_running_loop().time()
