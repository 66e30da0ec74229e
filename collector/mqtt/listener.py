"""One device that sends unasked: its samples, and what each message says of its health."""

from ...model.phrases import Phrase
from ...model.readings import Sample
from ...model.times import MINUTE, Clock, Millis, describe_duration
from ..health import ChangeLog, DeviceHealth
from .decoded import Decoded, Farewell, Lapse, Retained
from .holds import Holds
from .stamps import Stamps

LONGEST_LAG = 30 * MINUTE
DEAD = Phrase("the device, or its edge node, has announced that it is offline.")
_LAGGING = Phrase(
    "its readings keep arriving more than {length} after their own time, and are stored at that time. "
    "Check the device's clock and zone.",
    length=describe_duration(LONGEST_LAG),
)
_LAGGING_FOR = 10 * MINUTE


class Listener:
    def __init__(self, name: str, health: DeviceHealth, clock: Clock, max_age: Millis | None) -> None:
        self.name = name
        self.health = health
        self.log = ChangeLog(f'Device "{name}"', clock)
        self.stamps = Stamps()
        self._holds = Holds(max_age)
        self._lagging_since: Millis | None = None

    def take(self, decoded: Decoded, arrival: Millis, retained: bool = False) -> list[Sample]:
        problem = decoded.problem
        if decoded.readings and not retained:
            self.health.last_seen = arrival
            if self._keeps_lagging(max(decoded.readings), arrival):
                problem = problem or _LAGGING
        if problem or not retained:
            self.count(problem)
        kind = Retained if retained else Sample
        return [
            *(kind(self.name, time, values) for time, values in decoded.readings.items()),
            *(Lapse(self.name, time, values) for time, values in self._holds.follow(decoded).items()),
        ]

    def take_leave(self, time: Millis) -> Sample:
        self.health.error = DEAD
        self.log.note(DEAD)
        return Farewell(self.name, *self._holds.end_all(time))

    def count(self, problem: str | None) -> None:
        self.health.count(problem)
        self.log.note(problem)

    def _keeps_lagging(self, newest: Millis, arrival: Millis) -> bool:
        """A logger that uploads a backlog catches up with the present. A wrong clock never does."""
        if arrival - newest <= LONGEST_LAG:
            self._lagging_since = None
            return False
        self._lagging_since = self._lagging_since or arrival
        return arrival - self._lagging_since >= _LAGGING_FOR
