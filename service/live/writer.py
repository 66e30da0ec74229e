"""Batches of readings into the database, or into the spool for as long as that fails."""

import logging
from collections import defaultdict, deque
from contextlib import suppress
from dataclasses import replace

from sqlalchemy import Connection

from ...model.assets import Asset, Channel
from ...model.errors import StorageError
from ...model.times import Clock, Span
from ...storage import catalog, writing
from ...storage.database import Database
from ...storage.spool import Batch, Origin, Spool, size_of
from .outage import ANNOUNCE_AFTER, Outage

log = logging.getLogger(__name__)

PATIENCE = 3.0
"""Seconds to wait for another writer, before readings go to the spool."""
MOST_IN_MEMORY = 500_000
"""Readings, about 100 MB, for when the spool cannot be written either."""
_DRAINED_AT_ONCE = 20_000


class Writer:
    def __init__(self, database: Database, spool: Spool, clock: Clock) -> None:
        self._database, self._spool, self._clock = database, spool, clock
        self._ids: dict[Origin, tuple[int, int]] = {}
        self._unspooled: deque[Batch] = deque()
        self._in_memory = 0
        self._spool_in_use = True
        self.draining = False
        """Whether another `write` would take more from the spool."""
        self.outages: deque[Outage] = deque()
        """Those that have yet to be stored as alarms, oldest first."""
        self.latest: Outage | None = None
        self._before_the_start: Outage | None = None
        with suppress(StorageError):
            if backlog := spool.backlog():
                (began, ended), reason, dropped, killed = backlog
                self._before_the_start = Outage(
                    began, reason, ended, dropped, killed, announced=ended - began >= ANNOUNCE_AFTER
                )

    @property
    def outage(self) -> Outage | None:
        return self.latest if self.latest and self.latest.ended is None else None

    def write(self, batch: Batch) -> bool:
        """Commit some of the backlog and then the batch, or keep it. True if it was committed."""
        try:
            self.draining = self._drain_some()
            while self._unspooled:
                self.commit(self._unspooled[0])
                self._in_memory -= size_of(self._unspooled.popleft())
            if batch or self.outage:
                self.commit(batch)
        except StorageError as error:
            self.draining = False
            self.keep(batch, str(error))
            return False
        if self._before_the_start:
            self._begin(self._before_the_start)
        elif outage := self.outage:
            outage.ended = self._clock()
            self.settle()
            log.info("The database takes readings again, after %s.", outage.length(outage.ended))
        return True

    def commit(self, batch: Batch) -> None:
        """Store all of it, or raise `StorageError` and store none. Safe from any thread."""
        records = defaultdict(list)
        with self._database.writing(PATIENCE) as connection:
            new = self._look_up(connection, [origin for origin in batch if origin not in self._ids])
            for origin, readings in batch.items():
                ids, own = self._ids.get(origin) or new[origin], records[origin.station]
                for reading in readings:
                    own.append((*ids, *reading))
            writing.append_recent(connection, records)
        self._ids |= new  # only now, since new ids are undone with a commit that fails

    def keep(self, batch: Batch, reason: str) -> None:
        if not (outage := self.outage):
            earlier = self._before_the_start or Outage(self._clock(), reason)
            outage = self._begin(replace(earlier, ended=None, announced=False))
            log.error("The database takes no readings, so they wait in %s: %s", self._spool.path, reason)
        outage.reason, dropped = reason, 0
        was_spooling = not self._unspooled
        if batch:
            self._unspooled.append(batch)
            self._in_memory += size_of(batch)
        try:
            while self._unspooled:
                dropped += self._spool.add(self._unspooled[0], Span(outage.began, self._clock()), reason)
                self._in_memory -= size_of(self._unspooled.popleft())
                self._spool_in_use = True
        except StorageError as error:
            if was_spooling:
                log.error("Nor does the spool, so they wait in memory, which a restart loses: %s", error)
            while self._in_memory > MOST_IN_MEMORY:
                dropped += (oldest := size_of(self._unspooled.popleft()))
                self._in_memory -= oldest
        if dropped and not outage.dropped:
            log.error("There is no more room for waiting readings, so the oldest are being dropped.")
        outage.dropped += dropped

    def settle(self) -> None:
        """Tell the next run that this one has lost nothing, if that is so."""
        if self.latest and not self._unspooled:
            with suppress(StorageError):
                self._spool.settle()

    def _look_up(self, connection: Connection, origins: list[Origin]) -> dict[Origin, tuple[int, int]]:
        """With a query for each station and device, since a large site starts with thousands of origins."""
        channels, sources, ids = {}, {}, {}
        for station in {origin.station for origin in origins}:
            channels |= catalog.channel_ids(connection, station)
        for origin in origins:
            channel = Channel(Asset(origin.station, origin.pump), origin.signal)
            if (device := (origin.device, origin.max_age)) not in sources:
                sources[device] = catalog.device_source(connection, *device, self._clock())
            ids[origin] = channels.get(channel) or catalog.channel_id(connection, channel), sources[device]
        return ids

    def _begin(self, outage: Outage) -> Outage:
        self.latest, self._before_the_start = outage, None
        self.outages.append(outage)
        return outage

    def _drain_some(self) -> bool:
        """True if the spool has become smaller. One that cannot be used must not hold up new readings."""
        batch, mark = {}, None
        with suppress(StorageError):
            if self._spool_in_use:
                batch, mark = self._spool.oldest(1 if self.outage else _DRAINED_AT_ONCE)
                self._spool_in_use = mark is not None
        if mark is None:
            return False
        self.commit(batch)
        with suppress(StorageError):
            self._spool.remove(mark)
            return True
        return False
