"""The units on one gateway or line, which take turns on its one connection."""

import asyncio
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

from ...model.phrases import Phrase
from ...model.readings import Sample, Sink
from ...model.site.lines import Transport
from ...model.times import Clock, Millis
from ..health import ChangeLog
from .connection import Connection
from .errors import UnreachableError
from .stalls import Stalls
from .ticks import Metronome, seconds, stamp
from .unit import Poll, Unit


class Link:
    def __init__(self, transport: Transport, units: Sequence[Unit], sink: Sink, clock: Clock) -> None:
        self.units = units
        self._sink = sink
        self._clock = clock
        self._connection = Connection(transport)
        self._stays_open = all(unit.device.connect == "once" for unit in units)
        self._stalls = Stalls()
        self._log = ChangeLog(f"Modbus link {transport.endpoint}", clock)
        self._up = False
        self._due: dict[Unit, Millis] = {}
        self._work = asyncio.Event()
        self._turn = asyncio.Lock()

    async def serve(self, metronome: Metronome) -> None:
        """Poll each unit on its ticks, for ever."""
        with ExitStack() as listening:
            for unit in self.units:
                listening.enter_context(metronome.calling(partial(self._request, unit), unit.device.every))
            while True:
                await self._work.wait()
                async with self._turn:
                    await self._poll_round()
                    await self._make_room()
                if not self._due:
                    self._work.clear()

    async def poll(self, time: Millis) -> None:
        """Poll every unit now, also those that are being left alone."""
        async with self._turn:
            for done, unit in enumerate(self.units):
                try:
                    self._report(unit, time, await unit.read(self._connection))
                except UnreachableError as error:
                    self._report_unreachable(self.units[done:], str(error))
                    return
            await self._make_room()

    async def close(self) -> None:
        self._due.clear()
        self._set_up(False)
        await self._connection.close()

    def _request(self, unit: Unit, tick: Millis) -> None:
        """A tick still waiting gives way to this one, so nothing piles up."""
        if not unit.retry_at or seconds() >= unit.retry_at:
            self._due[unit] = tick
            self._work.set()

    async def _poll_round(self) -> None:
        """All the units that answer, then one that does not, so the dead cost one time-out a round."""
        answering = sorted((unit for unit in self._due if not unit.misses), key=lambda unit: unit.missed_at)
        failing = [unit for unit in self._due if unit.misses]
        link_answers = False
        for unit in answering + failing[:1]:
            tick, asked_at = self._due[unit], seconds()
            if asked_at < unit.retry_at or not self._stalls.allow(unit):
                del self._due[unit]
                continue
            try:
                poll = await unit.read(self._connection)
            except UnreachableError as error:
                self._report_unreachable(list(self._due), str(error))
                self._due.clear()
                return
            del self._due[unit]  # and with it any tick that came during the read
            if poll.answers or not (poll.ended_in_silence or poll.held_back):
                link_answers = True
                self._stalls.answer(unit)
            if poll.ended_in_silence:
                self._stalls.silence(unit, asked_at, link_had_answered=link_answers)
                link_answers = False
            self._report(unit, stamp(tick, self._clock()), poll)

    async def _make_room(self) -> None:
        if not self._stays_open:
            await self._connection.close()

    def _report(self, unit: Unit, time: Millis, poll: Poll) -> None:
        if poll.held_back:
            return
        if not self._up:
            self._set_up(True)
            self._log.note(None)
        if poll.answers:
            unit.answered(time, poll.problem)
        else:
            stalled = self._stalls.explain(unit) if poll.ended_in_silence else None
            unit.missed(stalled or poll.problem, excused=self._stalls.excuses(unit))
        if poll.values:
            self._sink.put([Sample(unit.name, time, poll.values)])

    def _report_unreachable(self, units: Sequence[Unit], problem: str) -> None:
        self._set_up(False)
        # A stalled gateway may refuse connections too.
        if stalled := next(filter(None, map(self._stalls.explain, units)), None):
            problem = Phrase("{problem} Before that: {stalled}", problem=problem, stalled=stalled)
        self._log.note(problem)
        for unit in units:
            unit.missed(problem, excused=self._stalls.excuses(unit), logged=True)

    def _set_up(self, up: bool) -> None:
        self._up = up
        for unit in self.units:
            unit.health.link_up = up
