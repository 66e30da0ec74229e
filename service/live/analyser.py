"""Keeps every station's intervals, alarms and live state up with its readings."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...model.errors import StorageError
from ...model.snapshots import StationSnapshot
from ...model.times import INTERVAL, MINUTE, SECOND, Millis
from ...storage import progress
from ...storage.readings import newest_recent_ids
from ..pipeline.catching_up import catch_up
from ..records import station_record
from ..workspace import Workspace
from .pacing import Pace, next_turn
from .upsets import Upsets

log = logging.getLogger(__name__)

# How long a snapshot is believed after it should have been renewed, since a round of a large site takes time.
_GRACE = 30 * SECOND
_RETRY = MINUTE
# After this much of a round, routine analysis waits for the next, so that a backlog holds up nothing urgent.
_ROUTINE_FOR = SECOND


@dataclass
class _Job:
    """One of the two things that are done for a station."""

    seen: int = 0
    """The last row of live readings that it has taken in."""
    turn: Millis = 0
    """From then on, new readings are a reason to do it."""
    due: Millis = 0
    """From then on, it needs no reason."""

    def wanted(self, newest: int, now: Millis) -> bool:
        return now >= self.turn and (newest > self.seen or now >= self.due)


class Analyser:
    def __init__(
        self,
        workspace: Workspace,
        stations: Sequence[str],
        upsets: Upsets,
        on_progress: Callable[[float], None] = lambda share: None,
    ) -> None:
        self._workspace, self._stations, self._on_progress = workspace, stations, on_progress
        self._upsets = upsets
        self._jobs: dict[str, tuple[_Job, _Job]] = {}
        """By station: its analysis, and its live state."""
        self._snapshots: dict[str, StationSnapshot] = {}
        """Those that have yet to be stored."""
        self.failing: set[str] = set()
        """The stations whose latest analysis raised an error."""

    def everything_is_due(self) -> None:
        self._jobs = {}
        self.failing = self.failing & set(self._stations)

    def round(self) -> None:
        """One station's error does not hold up the others."""
        workspace, site, now = self._workspace, self._workspace.site, self._workspace.clock()
        jobs = {
            name: self._jobs.get(name) or self._jobs.setdefault(name, (_Job(), _Job()))
            for name in list(self._stations)
            if name in site.stations
        }
        pace = Pace.of(sum(len(site.stations[name].pumps) or 1 for name in jobs))
        upset = self._upsets.take()
        with workspace.database.reading() as connection:
            urgent = (upset | progress.stale_stations(connection)) - self.failing
            ready = [name for name, both in jobs.items() if name in urgent or now >= min(_turns(both))]
            newest = newest_recent_ids(connection)
        began = stored_at = now
        for name in sorted(ready, key=lambda name: (name not in urgent, jobs[name][0].turn)):
            (analysis, live), row = jobs[name], newest.get(name, 0)
            in_time = workspace.clock() - began < _ROUTINE_FOR
            analyse = name in urgent or (in_time and analysis.wanted(row, now))
            if analyse or live.wanted(row, now):
                self._attend(name, analysis if analyse else None, live, row, pace)
            if workspace.clock() - stored_at >= SECOND:
                self._store_snapshots()
                stored_at = workspace.clock()
        self._store_snapshots()

    def _attend(self, station: str, analysis: _Job | None, live: _Job, row: int, pace: Pace) -> None:
        workspace = self._workspace
        try:
            done = analysis and catch_up(workspace, station, watching=True, on_progress=self._on_progress)
            with station_record(workspace, station) as record:
                now, snapshot = record.now, record.snapshot(record.now)
        except StorageError:
            raise
        except Exception:
            log.exception("The analysis of %s failed. Its readings are still being stored.", station)
            self.failing.add(station)
            retry = workspace.clock() + _RETRY
            self._jobs[station] = _Job(turn=retry), _Job(turn=retry)
            return
        self._snapshots[station] = snapshot
        live.seen, live.due = row, _renewal(snapshot)
        live.turn = min(next_turn(station, pace.live, now), live.due)
        if analysis and done:
            self.failing.discard(station)
            analysis.seen, analysis.due = row, live.due
            analysis.turn = next_turn(station, pace.analysis, now)
            if record.facts.verdict_at:
                analysis.turn = min(analysis.turn, record.facts.verdict_at)

    def _store_snapshots(self) -> None:
        if self._snapshots:
            rows = {name: (_renewal(one) + _GRACE, one.model_dump()) for name, one in self._snapshots.items()}
            with self._workspace.database.writing() as connection:
                for name, (expires_at, state) in rows.items():
                    progress.save_snapshot(connection, name, expires_at, state)
            self._snapshots.clear()


def _turns(jobs: tuple[_Job, _Job]) -> tuple[Millis, Millis]:
    return jobs[0].turn, jobs[1].turn


def _renewal(snapshot: StationSnapshot) -> Millis:
    """Tariff periods and slow rules turn on the quarter of an hour."""
    return min(snapshot.holds_until, snapshot.time // INTERVAL * INTERVAL + INTERVAL)
