"""Keeps every station's intervals, alarms and live state up with its readings."""

import logging
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...analytics.station import StationSetup
from ...model.errors import StorageError
from ...model.snapshots import StationSnapshot
from ...model.times import ALL_TIME, INTERVAL, MINUTE, SECOND, Millis
from ...storage import progress
from ...storage.readings import StationReadings
from ...storage.unfolded import newest_ids
from ..pipeline.catching_up import catch_up
from ..pipeline.facts import Facts
from ..records import snapshot_at
from ..workspace import Workspace
from .pacing import Pace, next_turn
from .upsets import Upsets

log = logging.getLogger(__name__)

# How long a snapshot is believed after it should have been renewed, since a round of a large site takes time.
_GRACE = 30 * SECOND
_RETRY = MINUTE
_LONGEST_WAIT = 5 * MINUTE
# After this much of a round, routine analysis waits for the next, so that a backlog holds up nothing urgent.
_ROUTINE_FOR = SECOND
_GIVES_WAY_SECONDS = 0.2


class _Job(NamedTuple):
    """One of the two things that are done for a station."""

    seen: int = 0
    """The last row of live readings that it has taken in."""
    turn: Millis = 0
    """From then on, new readings are a reason to do it."""
    due: Millis = 0
    """From then on, it needs no reason."""

    def has_its_turn(self, now: Millis) -> bool:
        """Also once the clock has been set back."""
        return not now < self.turn <= now + _LONGEST_WAIT

    def wanted(self, newest: int, now: Millis) -> bool:
        return self.has_its_turn(now) and (newest > self.seen or now >= self.due)


_AT_ONCE = _Job()


@dataclass
class _Station:
    analysis: _Job = _AT_ONCE
    live: _Job = _AT_ONCE
    setup: StationSetup | None = None
    """As of its latest analysis."""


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
        self._known: dict[str, _Station] = defaultdict(_Station)
        self._snapshots: dict[str, StationSnapshot] = {}
        """Those that have yet to be stored."""
        self.right_of_way = threading.Lock()
        """While another thread holds it, the next station waits a moment, which halves that thread's time."""
        self.failing: set[str] = set()
        """The stations whose latest analysis raised an error."""

    def everything_is_due(self) -> None:
        self._known = defaultdict(_Station)
        self.failing = self.failing & set(self._stations)

    def round(self) -> None:
        """One station's error does not hold up the others."""
        workspace, site, now = self._workspace, self._workspace.site, self._workspace.clock()
        stations = {name: self._known[name] for name in list(self._stations) if name in site.stations}
        pace = Pace.of(sum(len(site.stations[name].pumps) or 1 for name in stations))
        upset, stored_at = self._upsets.take(), now
        with workspace.database.reading() as connection:
            urgent = (upset | progress.stale_stations(connection)) - self.failing
            ready = [
                name
                for name, one in stations.items()
                if name in urgent or one.analysis.has_its_turn(now) or one.live.has_its_turn(now)
            ]
            newest = newest_ids(connection, ready)
        for name in sorted(ready, key=lambda name: (name not in urgent, stations[name].analysis.turn)):
            station, row = stations[name], newest.get(name, 0)
            in_time = workspace.clock() - now < _ROUTINE_FOR
            analyse = name in urgent or (in_time and station.analysis.wanted(row, now))
            if analyse or station.live.wanted(row, now):
                if self.right_of_way.acquire(timeout=_GIVES_WAY_SECONDS):
                    self.right_of_way.release()
                self._attend(name, station, analyse, row, pace)
            if workspace.clock() - stored_at >= SECOND:
                self._store_snapshots()
                stored_at = workspace.clock()
        self._store_snapshots()

    def _attend(self, name: str, station: _Station, analyse: bool, row: int, pace: Pace) -> None:
        workspace, verdict_at = self._workspace, None
        try:
            analysed = analyse and catch_up(workspace, name, watching=True, on_progress=self._on_progress)
            with workspace.database.reading() as connection:
                if analyse or station.setup is None:
                    facts = Facts.load(connection, name)
                    station.setup, verdict_at = (
                        facts.setup(connection, workspace.site, name),
                        facts.verdict_at,
                    )
                readings, now = StationReadings(connection, name), workspace.clock()
                self._snapshots[name] = snapshot = snapshot_at(now, station.setup, readings)
        except StorageError:
            raise
        except Exception:
            log.exception("The analysis of %s failed. Its readings are still being stored.", name)
            self.failing.add(name)
            station.analysis = station.live = _Job(turn=workspace.clock() + _RETRY)
            return
        due = _renewal(snapshot)
        station.live = _Job(row, min(next_turn(name, pace.live, now), due), due)
        if analysed:
            self.failing.discard(name)
            station.analysis = _Job(
                row, min(next_turn(name, pace.analysis, now), verdict_at or ALL_TIME.end), due
            )

    def _store_snapshots(self) -> None:
        if self._snapshots:
            rows = {name: (_renewal(one) + _GRACE, one.model_dump()) for name, one in self._snapshots.items()}
            with self._workspace.database.writing() as connection:
                progress.save_snapshots(connection, rows)
            self._snapshots.clear()


def _renewal(snapshot: StationSnapshot) -> Millis:
    """Tariff periods and slow rules turn on the quarter of an hour."""
    return min(snapshot.holds_until, snapshot.time // INTERVAL * INTERVAL + INTERVAL)
