"""One device on a link: its reads, what it has refused, and when it is worth asking again."""

from dataclasses import dataclass, field

from ...model.phrases import in_a_row
from ...model.site.modbus import ModbusDevice
from ...model.times import Clock, Millis
from ..health import ChangeLog, DeviceHealth, back_off
from .blocks import Block, plan_blocks
from .connection import Connection
from .errors import HeldBackError, NoAnswerError, ReadError, RefusedError, SilenceError
from .ticks import seconds


@dataclass(slots=True)
class Poll:
    """What came of reading a device once."""

    answers: list[tuple[Block, bytes]] = field(default_factory=list)
    values: dict[str, float] = field(default_factory=dict)
    valueless: dict[str, str] = field(default_factory=dict)
    """The points that were read but hold no value, each with the reason."""
    failures: list[tuple[Block, ReadError]] = field(default_factory=list)

    def take(self, block: Block, data: bytes) -> None:
        values, valueless = block.decode(data)
        self.answers.append((block, data))
        self.values |= values
        self.valueless |= valueless

    @property
    def held_back(self) -> bool:
        """Whether nothing was sent at all."""
        return not self.answers and all(isinstance(error, HeldBackError) for _, error in self.failures)

    @property
    def ended_in_silence(self) -> bool:
        return bool(self.failures) and isinstance(self.failures[-1][1], SilenceError)

    @property
    def unanswered(self) -> bool:
        """Whether the device gave no sign of being there, not even a refusal."""
        return not self.answers and all(isinstance(error, NoAnswerError) for _, error in self.failures)

    @property
    def problem(self) -> str | None:
        if not (self.failures or self.valueless):
            return None
        if not self.answers and isinstance(last := self.failures[-1][1], NoAnswerError):
            return str(last)
        failed = [(f"{block}:", str(error)) for block, error in self.failures]
        valueless = [(f'"{name}"', reason) for name, reason in sorted(self.valueless.items())]
        return in_a_row(map(in_a_row, failed + valueless))


class Unit:
    def __init__(self, name: str, device: ModbusDevice, health: DeviceHealth, clock: Clock) -> None:
        self.name = name
        self.device = device
        self.health = health
        self.misses = 0
        """Polls in a row that got no answer."""
        self.missed_at = 0.0
        self.retry_at = 0.0
        """Like `missed_at`, on the monotonic clock."""
        self._merged = plan_blocks(device.points, device.largest_read)
        self._blocks = list(self._merged)
        self._log = ChangeLog(f'Device "{name}"', clock)

    async def read(self, connection: Connection) -> Poll:
        poll, blocks, done = Poll(), self._blocks, 0
        while done < len(blocks):
            block = blocks[done]
            try:
                data = await connection.read(self.device, block)
            except (RefusedError, HeldBackError) as error:
                if isinstance(error, RefusedError) and error.smaller_may_work and (halves := block.halves()):
                    blocks[done : done + 1] = halves
                    continue
                poll.failures.append((block, error))
            except NoAnswerError as error:
                poll.failures.append((block, error))
                # Some devices ignore a bad address instead of refusing it. That must not hide the rest.
                blocks.append(blocks.pop(done))
                return poll
            else:
                poll.take(block, data)
                self.health.latency_s = connection.latency_s
            done += 1
        if not poll.answers and all(isinstance(error, RefusedError) for _, error in poll.failures):
            # A device that is starting up may refuse everything, which says nothing about its map.
            self._blocks = list(self._merged)
        return poll

    def answered(self, time: Millis, problem: str | None) -> None:
        self.misses = 0
        self.health.last_seen = time
        self.health.count(problem)
        self._log.note(problem)

    def missed(self, problem: str | None, *, excused: bool = False, logged: bool = False) -> None:
        """A miss that is `excused` was another unit's doing, so it earns no back-off."""
        if not excused:
            self.misses += 1
            self.missed_at = seconds()
            self.rest(back_off(self.misses))
        self.health.count(problem)
        if not logged:
            self._log.note(problem)

    def rest(self, length: float) -> None:
        self.retry_at = max(self.retry_at, seconds() + length)
