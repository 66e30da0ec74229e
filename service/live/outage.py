"""The times when the database takes no readings, and telling people of them without its help."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...model.alarms import Finding
from ...model.assets import Asset
from ...model.phrases import Phrase, stored
from ...model.times import MINUTE, SECOND, Millis, Span, describe_duration
from ...storage import alarms
from ..workspace import Workspace

RULE = "database"
_ALARM_AFTER = 10 * SECOND
ANNOUNCE_AFTER = MINUTE


@dataclass
class Outage:
    began: Millis
    reason: str
    ended: Millis | None = None
    dropped: int = 0
    """Readings that found no room in the spool."""
    killed: bool = False
    """Whether the service ended meanwhile without spooling what it held."""
    announced: bool = False

    def length(self, until: Millis) -> str:
        return describe_duration(round(until - self.began, -3))


class OutageWatch:
    """The alarm is stored when the outage is over, since it cannot be sooner."""

    def __init__(
        self,
        workspace: Workspace,
        outages: deque[Outage],
        stations: Sequence[str],
        announce: Callable[[Phrase, Finding], object],
    ) -> None:
        """`outages` grows at its end. The alarm is filed under the first of `stations`, or of the site's."""
        self._workspace, self._outages, self._stations = workspace, outages, stations
        self._announce = announce

    def round(self) -> None:
        now = self._workspace.clock()
        for outage in list(self._outages):
            if outage.ended is None and not outage.announced and now - outage.began >= ANNOUNCE_AFTER:
                outage.announced = True
                self._announce(Phrase("pumpwatch cannot write to its database"), self._finding(outage, now))
            elif outage.ended is not None and outage.announced:
                outage.announced = False
                self._announce(Phrase("pumpwatch's database is back"), self._finding(outage, outage.ended))
        # During a later outage, storing an earlier one would only wait, and hold up the announcement.
        while self._outages and self._outages[-1].ended is not None and not self._outages[0].announced:
            self._store(self._outages[0])
            self._outages.popleft()

    def _store(self, outage: Outage) -> None:
        if outage.ended is None or (outage.ended - outage.began < _ALARM_AFTER and not outage.dropped):
            return
        finding = self._finding(outage, outage.ended)
        with self._workspace.database.writing(patience=3) as connection:
            # A restart finds the same outage again in what is left of the spool.
            during = alarms.find(connection, span=Span(outage.began, outage.ended + 1), rules=[RULE])
            if not any(alarm.began_at == outage.began for alarm in during):
                # Not as news: whoever needed to know has been told.
                alarms.add(connection, finding, self._workspace.clock(), live=False)

    def _finding(self, outage: Outage, until: Millis) -> Finding:
        code = "database_away" if outage.ended is None else "database_back"
        code += "_with_loss" * bool(outage.dropped)
        code += "_after_kill" * (outage.killed and outage.ended is not None)
        return Finding(
            asset=Asset([*self._stations[:1], *self._workspace.site.stations][0]),
            rule=RULE,
            priority="high",
            began_at=outage.began,
            raised_at=min(outage.began + _ALARM_AFTER, until),
            cleared_at=outage.ended,
            code=code,
            params={
                "reason": outage.reason,
                "length": stored(outage.length(until)),
                "dropped": outage.dropped,
            },
        )
