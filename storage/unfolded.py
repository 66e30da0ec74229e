"""A station's live readings that have yet to be folded into blocks."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, bindparam, func, select

from ..model.readings import Series
from .codec import RECORD
from .tables import recent, sources

_OF_STATION = recent.c.station == bindparam("station")
_ROWS = select(recent.c.id, recent.c.data).where(_OF_STATION).order_by(recent.c.id)
_MAX_AGES = select(sources.c.id, sources.c.max_age).where(sources.c.id.in_(bindparam("ids", expanding=True)))
_NEWEST = (
    select(recent.c.station, func.max(recent.c.id))
    .where(recent.c.station.in_(bindparam("stations", expanding=True)))
    .group_by(recent.c.station)
)


class Unfolded:
    def __init__(self, connection: Connection, station: str) -> None:
        self._connection = connection
        rows = connection.execute(_ROWS, {"station": station}).all()
        ids, self._data = zip(*rows, strict=True) if rows else ((), ())
        self.ids: tuple[int, ...] = ids
        """Of its rows, rising."""

    def __len__(self) -> int:
        """The number of readings."""
        return sum(map(len, self._data)) // RECORD.itemsize

    def records(self, rows: slice = slice(None)) -> NDArray[np.void]:
        return np.frombuffer(b"".join(self._data[rows]), RECORD)

    @cached_property
    def series(self) -> dict[int, dict[int, Series]]:
        """By the ids of channel and source."""
        streams = list(by_stream(self.records()))
        used = {"ids": list({source for _, source, _ in streams})}
        max_ages = dict(self._connection.execute(_MAX_AGES, used).all()) if streams else {}
        found: dict[int, dict[int, Series]] = {}
        for channel, source, series in streams:
            series.max_ages.fill(max_ages[source])
            found.setdefault(channel, {})[source] = series
        return found


def by_stream(records: NDArray[np.void]) -> Iterator[tuple[int, int, Series]]:
    """The readings of each channel and source, with the ids of both."""
    keys = records["channel"].astype(np.uint64) << 32 | records["source"]
    order = np.argsort(keys, kind="stable")
    keys, times, values = keys[order], records["time"][order], records["value"][order]
    disorder = ((times[1:] <= times[:-1]) & (keys[1:] == keys[:-1])).any()
    edges = (np.flatnonzero(keys[1:] != keys[:-1]) + 1).tolist()
    for start, end in pairwise([0, *edges, len(keys)] if len(keys) else []):
        series = Series.of(times[start:end], values[start:end])
        yield *divmod(int(keys[start]), 1 << 32), Series.merged([series]) if disorder else series


def newest_ids(connection: Connection, stations: list[str]) -> dict[str, int]:
    return dict(connection.execute(_NEWEST, {"stations": stations}).all())
