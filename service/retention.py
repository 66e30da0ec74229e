"""Removing raw readings that are older than the site file keeps them. What was derived from them stays."""

from collections.abc import Callable, Iterable
from datetime import datetime

from pydantic import BaseModel

from ..model.times import ALL_TIME, DAY, Millis, Span, to_datetime
from ..storage import expiry, progress, writing
from .pipeline.catching_up import caught_up
from .pipeline.deriving import MARGIN, context
from .pipeline.facts import Facts
from .records import StationRecord, station_record
from .workspace import Workspace


class Expiry(BaseModel):
    station: str
    removed: int
    """Readings, by this run."""
    frozen_until: datetime | None
    """Before this, intervals and fast alarms are never derived again. Null while nothing has expired."""


def expire(
    workspace: Workspace,
    stations: Iterable[str],
    *,
    watching: bool = False,
    on_progress: Callable[[float], None] = lambda share: None,
) -> list[Expiry]:
    """Each station has work once a day. With `watching`, one that is busy is left for the next time."""
    kept_for = workspace.site.retention.readings
    if kept_for is None:
        return []
    midnight, results = (workspace.clock() - kept_for) // DAY * DAY, []
    for station in (name for name in stations if name in workspace.site.stations):
        facts, removed = _facts(workspace, station), 0
        if not watching or (facts.expired_to < midnight and facts.first_reading < midnight):
            removed = _expire_station(workspace, station, midnight, watching, on_progress)
            facts = _facts(workspace, station)
        frozen = to_datetime(facts.frozen_until) if facts.frozen_until > ALL_TIME.start else None
        results.append(Expiry(station=station, removed=removed, frozen_until=frozen))
    return results


def _expire_station(
    workspace: Workspace, station: str, midnight: Millis, watching: bool, on_progress: Callable[[float], None]
) -> int:
    """Time is frozen before any of its readings goes, so this can be broken off anywhere."""
    database, removed = workspace.database, 0
    with caught_up(workspace, station, watching, on_progress) as held:
        if not held:
            return 0
        with station_record(workspace, station) as record:
            facts = record.facts
            facts.frozen_until = max(facts.frozen_until, _last_day_before(record, midnight))
            keep_from = _still_needed(record)
        with database.writing() as connection:
            progress.save(connection, station, facts.stored(), [])
            writing.fold(connection, station, facts.recent_id)
        for channel, time in keep_from.items():
            with database.writing() as connection:
                removed += expiry.trim(connection, channel, time)
    # There may be years of blocks, and the station's analysis must not wait for them.
    for done, (channel, time) in enumerate(keep_from.items()):
        some = None
        while some != 0:
            on_progress(done / len(keep_from))
            with database.writing() as connection:
                removed += (some := expiry.remove_some(connection, channel, time))
    with caught_up(workspace, station, watching, on_progress) as held:
        if held:
            with database.writing() as connection:
                state = progress.load(connection, station)
                progress.save(connection, station, state | {"expired_to": midnight}, [])
    return removed


def _last_day_before(record: StationRecord, midnight: Millis) -> Millis:
    """The start of the last day with readings. The empty time after it stays open to imports."""
    around = record.readings.read(record.readings.channels, Span(midnight, midnight), 1)
    times = [int(series.times[0]) for series in around.values() if series.times[0] < midnight]
    day = max(times, default=ALL_TIME.start) // DAY * DAY
    return day if day > record.facts.first_reading else ALL_TIME.start


def _still_needed(record: StationRecord) -> dict[int, Millis]:
    """By channel id, the first reading that bears on time that is not frozen."""
    if record.facts.frozen_until == ALL_TIME.start:
        return {}
    start, store = record.facts.thawed.widened(context(record.setup)).whole_intervals().start, record.readings
    around = store.read(store.channels, Span(start, start), MARGIN)
    return {store.channels[channel]: min(int(series.times[0]), start) for channel, series in around.items()}


def _facts(workspace: Workspace, station: str) -> Facts:
    with workspace.database.reading() as connection:
        return Facts.load(connection, station)
