"""Readings out of storage. Callers see series, and never whether they lie in blocks or recent rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection, Row, func, select

from ..model.assets import Channel
from ..model.readings import Series
from ..model.times import ALL_TIME, HOUR, INTERVAL, Millis, Span
from .catalog import STORED, channel_ids
from .codec import RECORD, unpack
from .tables import blocks, recent, sources

_VISIBLE = blocks.join(sources, (sources.c.id == blocks.c.source_id) & (sources.c.state == STORED))
_BLOCKS = select(blocks, sources.c.max_age).select_from(_VISIBLE)


class Summary(NamedTuple):
    first: Millis
    last: Millis
    count: int  # pyright: ignore[reportIncompatibleMethodOverride]
    low: float
    high: float

    @staticmethod
    def of(series: Series) -> "Summary":
        times, values = series.times, series.values
        return Summary(int(times[0]), int(times[-1]), len(series), float(values.min()), float(values.max()))


class StationReadings:
    """One station's readings, as of one transaction. Where sources share a time, the later one wins."""

    def __init__(self, connection: Connection, station: str, after_recent_id: int = 0) -> None:
        self._connection = connection
        self.channels = channel_ids(connection, station)
        rows = connection.execute(
            select(recent.c.id, recent.c.data).filter_by(station=station).order_by("id")
        ).all()
        self.last_recent_id: int = rows[-1].id if rows else 0
        self._recent = np.frombuffer(b"".join(row.data for row in rows), RECORD)
        self._seen = sum(len(row.data) for row in rows if row.id <= after_recent_id) // RECORD.itemsize
        used = np.unique(self._recent["source"]).tolist()
        ages = connection.execute(select(sources.c.id, sources.c.max_age).where(sources.c.id.in_(used)))
        self._max_ages = {row.id: row.max_age for row in ages}

    def arrivals(self) -> dict[Channel, Series]:
        """The live readings that came after `after_recent_id`."""
        new = self._recent[self._seen :]
        by_channel = {channel: new[new["channel"] == number] for channel, number in self.channels.items()}
        return {
            channel: Series.merged([Series.of(own["time"], own["value"])])
            for channel, own in by_channel.items()
            if len(own)
        }

    def read(self, channels: Iterable[Channel], span: Span, margin: int = 0) -> dict[Channel, Series]:
        """The readings in the span, and up to `margin` more on each side. Channels with none are left out."""
        numbers = {self.channels[channel]: channel for channel in channels if channel in self.channels}
        parts: dict[int, list[tuple[int, bool, Series]]] = defaultdict(list)

        def add(row: Row[Any]) -> None:
            parts[row.channel_id].append((row.source_id, False, unpack(row.data, row.max_age)))

        ours = blocks.c.channel_id.in_(numbers)
        for row in self._connection.execute(
            _BLOCKS.where(ours, blocks.c.last >= span.start, blocks.c.first < span.end)
        ):
            add(row)
        later = set()
        if margin:
            later.update(
                self._connection.scalars(
                    select(blocks.c.channel_id).where(ours, blocks.c.first >= span.end).distinct()
                )
            )

        result = {}
        for number, channel in numbers.items():
            own = self._recent[self._recent["channel"] == number]
            for source in np.unique(own["source"]).tolist():
                records = own[own["source"] == source]
                parts[number].append(
                    (source, True, Series.of(records["time"], records["value"], self._max_ages[source]))
                )
            for backwards in (True, False) if number in later else (True,) if margin else ():
                for row in self._blocks_beyond(number, span, backwards):
                    nearer = Span(row.last + 1, span.start) if backwards else Span(span.end, row.first)
                    if _distinct_times(parts[number], nearer) >= margin:
                        break
                    add(row)
            series = Series.merged([part for *_, part in sorted(parts[number], key=lambda part: part[:2])])
            first, last = np.searchsorted(series.times, span)
            if len(series := series[max(first - margin, 0) : last + margin]):
                result[channel] = series
        return result

    def extent(self, channel: Channel) -> Span | None:
        """From a channel's first reading to just after its last."""
        number = self.channels.get(channel)
        own = (
            select(blocks.c.first, blocks.c.last)
            .select_from(_VISIBLE)
            .where(blocks.c.channel_id == number)
            .limit(1)
        )
        times = [
            time
            for order in (blocks.c.first, blocks.c.last.desc())
            for row in self._connection.execute(own.order_by(order))
            for time in row
        ]
        times += self._recent["time"][self._recent["channel"] == number].tolist() if number else []
        return Span(min(times), max(times) + 1) if times else None

    def pieces(self, channels: Iterable[Channel], span: Span, size: int, longest: Millis) -> Iterator[Span]:
        """Cut a span, between intervals, into pieces of about `size` readings, so that memory stays flat."""
        ours = blocks.c.channel_id.in_(
            [self.channels[channel] for channel in channels if channel in self.channels]
        )
        query = select(blocks.c.first, blocks.c.last + 1, blocks.c["count"]).select_from(_VISIBLE)
        rows = self._connection.execute(
            query.where(ours, blocks.c.last >= span.start, blocks.c.first < span.end)
        )
        first, end, count = np.fromiter((value for row in rows for value in row), float).reshape(-1, 3).T
        # Readings are taken to be spread evenly within each block.
        edges = np.concatenate([first, end, [ALL_TIME.end]])
        order = np.argsort(edges)
        edges = edges[order]
        density = np.cumsum(np.concatenate([count / (end - first), -count / (end - first), [0]])[order])
        so_far = np.append(0, np.cumsum(np.maximum(density[:-1], 0) * np.diff(edges)))
        start = span.start
        while start < span.end:
            full = np.interp(np.interp(start, edges, so_far) + size, so_far, edges)
            cut = min(int(np.clip(full, start + HOUR, start + longest)) // INTERVAL * INTERVAL, span.end)
            yield Span(start, cut)
            start = cut

    def scan(self, channel: Channel, span: Span = ALL_TIME) -> Iterator[Series]:
        """All of a channel's readings in the span, a piece at a time."""
        if extent := self.extent(channel):
            for piece in self.pieces([channel], span.cut_to(extent), size=250_000, longest=ALL_TIME.end):
                yield from self.read([channel], piece).values()

    def summary(self, channel: Channel, span: Span) -> Summary | None:
        """Blocks that lie wholly in the span and overlap no other readings answer from their headers."""
        number = self.channels.get(channel, 0)
        query = (
            select(*(blocks.c[name] for name in Summary._fields))
            .select_from(_VISIBLE)
            .order_by(blocks.c.first)
        )
        query = query.where(
            blocks.c.channel_id == number, blocks.c.last >= span.start, blocks.c.first < span.end
        )
        headers = [Summary(*row) for row in self._connection.execute(query)]
        recent_from = self._recent["time"][self._recent["channel"] == number].min(initial=span.end)
        parts, unread, reached = [], span.start, span.start - 1
        for header, next_first in zip(
            headers, [*(later.first for later in headers[1:]), span.end], strict=False
        ):
            if reached < header.first and header.last < min(next_first, recent_from):
                if reached >= unread:
                    parts += map(Summary.of, self.scan(channel, Span(unread, header.first)))
                parts.append(header)
                unread = header.last + 1
            reached = max(reached, header.last)
        parts += map(Summary.of, self.scan(channel, Span(unread, span.end)))
        if not parts:
            return None
        first, last, count, low, high = zip(*parts, strict=True)
        return Summary(min(first), max(last), sum(count), min(low), max(high))

    def _blocks_beyond(self, number: int, span: Span, backwards: bool) -> Iterator[Row[Any]]:
        """Blocks wholly before or after the span, the nearest first."""
        query = _BLOCKS.where(blocks.c.channel_id == number)
        if backwards:
            query = query.where(blocks.c.last < span.start).order_by(blocks.c.last.desc())
        else:
            query = query.where(blocks.c.first >= span.end).order_by(blocks.c.first)
        # Few are wanted, and PostgreSQL would send them all at once.
        with self._connection.execute(query.execution_options(yield_per=4)) as rows:
            yield from rows


def newest_recent_ids(connection: Connection) -> dict[str, int]:
    newest = select(recent.c.station, func.max(recent.c.id).label("id")).group_by(recent.c.station)
    return {row.station: row.id for row in connection.execute(newest)}


def _distinct_times(parts: list[tuple[int, bool, Series]], span: Span) -> int:
    inside = [part.times[(part.times >= span.start) & (part.times < span.end)] for *_, part in parts]
    return len(np.unique(np.concatenate(inside))) if inside else 0
