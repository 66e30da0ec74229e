"""Keeps every station's intervals, alarms and live state up with its readings."""

import logging
from collections.abc import Callable, Sequence

from ...model.errors import StorageError
from ...model.times import INTERVAL, MINUTE, SECOND, Millis
from ...storage import progress
from ...storage.readings import newest_recent_ids
from ..pipeline.catching_up import catch_up
from ..records import station_record
from ..workspace import Workspace

log = logging.getLogger(__name__)

# How long a snapshot is believed after it should have been renewed, since a round of a large site takes time.
_GRACE = 30 * SECOND
_RETRY = MINUTE


class Analyser:
    def __init__(
        self,
        workspace: Workspace,
        stations: Sequence[str],
        on_progress: Callable[[float], None] = lambda share: None,
    ) -> None:
        self._workspace, self._stations, self._on_progress = workspace, stations, on_progress
        self._seen: dict[str, int] = {}
        self._due: dict[str, Millis] = {}
        self.failing: set[str] = set()
        """The stations whose latest analysis raised an error."""

    def everything_is_due(self) -> None:
        self._due.clear()
        self.failing = self.failing & set(self._stations)

    def round(self) -> None:
        """One station's error does not hold up the others."""
        workspace = self._workspace
        with workspace.database.reading() as connection:
            newest, stale = newest_recent_ids(connection), progress.stale_stations(connection)
        for station in self._stations:
            news = newest.get(station, 0) > self._seen.get(station, 0) or station in stale
            due = workspace.clock() >= self._due.get(station, 0)
            if station in workspace.site.stations and (due or (news and station not in self.failing)):
                try:
                    self._analyse(station)
                    self._seen[station] = newest.get(station, 0)
                    self.failing.discard(station)
                except StorageError:
                    raise
                except Exception:
                    log.exception("The analysis of %s failed. Its readings are still being stored.", station)
                    self.failing.add(station)
                    self._due[station] = workspace.clock() + _RETRY

    def _analyse(self, station: str) -> None:
        workspace = self._workspace
        caught_up = catch_up(workspace, station, watching=True, on_progress=self._on_progress)
        with station_record(workspace, station) as record:
            now, snapshot = record.now, record.snapshot(record.now)
        # Tariff periods and slow rules turn on the quarter of an hour.
        renewal = min(snapshot.holds_until, now // INTERVAL * INTERVAL + INTERVAL)
        with workspace.database.writing() as connection:
            progress.save_snapshot(connection, station, renewal + _GRACE, snapshot.model_dump())
        self._due[station] = renewal if caught_up else now
