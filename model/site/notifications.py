"""Who is told of what, and when."""

from typing import Annotated

from pydantic import Field

from ..times import DAY, HOUR, SECOND
from .calendar import MinuteOfDay, Window
from .display import LanguageName
from .fields import Duration, Section, one_or_more
from .rules import URGENCY, Priority, PriorityName


class Route(Section):
    """An alarm goes to every route that it fits."""

    to: Annotated[tuple[str, ...], Field(min_length=1, repr=False), one_or_more(str)]
    """Apprise URLs."""
    stations: Annotated[tuple[str, ...], one_or_more(str)] = ()
    """Without it, all."""
    priority: PriorityName = "medium"
    """The lowest that is sent."""
    hours: Annotated[tuple[Window, ...], one_or_more(Window)] = ()
    """Outside them an alarm waits, and is sent if it is still open and unacknowledged when they begin."""
    after: Annotated[Duration, Field(le=7 * DAY)] = 0
    """For escalation: send only what nobody has acknowledged for so long."""
    group_for: Annotated[Duration, Field(le=HOUR)] = 30 * SECOND
    """How long to wait for more to put in the same message."""
    alarms: bool = True
    """Off, for a route that only gets the digest."""
    cleared: bool = True
    """Whether to tell when an alarm that was sent ends."""
    digest: Annotated[MinuteOfDay, Field(lt=1440)] | None = None
    """The time of day for a daily summary."""
    language: LanguageName | None = None
    """Without it, the site's `display.language`."""

    def covers(self, station: str) -> bool:
        return not self.stations or station in self.stations

    def wants(self, priority: Priority) -> bool:
        return self.alarms and URGENCY[priority] >= URGENCY[self.priority]
