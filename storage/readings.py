"""Readings out of storage. Callers see series, and never whether they lie in blocks or recent rows."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from sqlalchemy import Connection, Row, bindparam, select

from ..model.assets import Channel
from ..model.readings import Series
from ..model.times import ALL_TIME, HOUR, INTERVAL, SECOND, Millis, Span
from .catalog import STORED, channel_ids
from .codec import unpack
from .tables import blocks, sources
from .unfolded import Unfolded, by_stream

_VISIBLE = blocks.join(sources, (sources.c.id == blocks.c.source_id) & (sources.c.state == STORED))
_BLOCKS = select(blocks, sources.c.max_age).select_from(_VISIBLE)
# Built once, since building a query costs more than running it.
_OF_CHANNELS = blocks.c.channel_id.in_(bindparam("channels", expanding=True))
_START, _END = bindparam("start", type_=blocks.c.first.type), bindparam("end", type_=blocks.c.first.type)
_OVERLAPPING = _BLOCKS.where(_OF_CHANNELS, blocks.c.last >= _START, blocks.c.first < _END).order_by(
    blocks.c.channel_id, blocks.c.last
)
_WITH_LATER = select(blocks.c.channel_id).where(_OF_CHANNELS, blocks.c.first >= _END).distinct()
# Few are wanted, and PostgreSQL would send them all at once.
_ONE_BY_ONE = _BLOCKS.where(blocks.c.channel_id == bindparam("channel")).execution_options(yield_per=4)
_BEFORE = _ONE_BY_ONE.where(blocks.c.last < _START).order_by(blocks.c.last.desc())
_AFTER = _ONE_BY_ONE.where(blocks.c.first >= _END).order_by(blocks.c.first)

# A fast source has its margin within this, and so needs no query of its own.
_NEAR = 30 * SECOND
_MOST_REMEMBERED = 100

_Part: TypeAlias = tuple[int, bool, Series]
"""Readings, after their source's id and whether they are unfolded. The higher of those wins."""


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

    def __init__(self, connection: Connection, station: str) -> None:
        self._connection = connection
        self.channels = channel_ids(connection, station)
        self.unfolded = Unfolded(connection, station)
        self._unpacked: dict[int, Series] = {}
        """The blocks of the latest read, since the next is often about the same time."""

    def arrivals(self, after_id: int) -> dict[Channel, Series]:
        """The live readings that came after this row of them."""
        new = self.unfolded.records(slice(bisect(self.unfolded.ids, after_id), None))
        parts = defaultdict(list)
        for number, _, series in by_stream(new):
            parts[number].append(series)
        return {channel: Series.merged(parts[n]) for channel, n in self.channels.items() if n in parts}

    def read(self, channels: Iterable[Channel], span: Span, margin: int = 0) -> dict[Channel, Series]:
        """The readings in the span, and up to `margin` more on each side. Channels with none are left out."""
        numbers = {self.channels[channel]: channel for channel in channels if channel in self.channels}
        near = span.widened(_NEAR) if margin else span
        wanted = {"channels": list(numbers), "start": near.start, "end": near.end}
        rows = defaultdict(list)
        for row in self._connection.execute(_OVERLAPPING, wanted).all():
            rows[row.channel_id].append(row)
        later = set(self._connection.scalars(_WITH_LATER, wanted)) if margin else ()
        known, self._unpacked = self._unpacked, {}

        def part(row: Row[Any]) -> _Part:
            series = known.get(row.id) or unpack(row.data, row.max_age)
            if len(self._unpacked) < _MOST_REMEMBERED:
                self._unpacked[row.id] = series
            return row.source_id, False, series

        result = {}
        for number, channel in numbers.items():
            parts = [(source, True, own) for source, own in self.unfolded.series.get(number, {}).items()]
            series = _merged(parts := parts + [part(row) for row in rows[number]])
            for backwards in (True, False) if number in later else (True,) if margin else ():
                if _count(series, (near.start, span.start) if backwards else (span.end, near.end)) >= margin:
                    continue
                for row in self._blocks_beyond(number, near, backwards):
                    nearer = (row.last + 1, span.start) if backwards else (span.end, row.first)
                    if _count(series, nearer) >= margin:
                        break
                    series = _merged(parts := [*parts, part(row)])
            first, last = series.times.searchsorted(span).tolist()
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
        times += self._unfolded_ends(number or 0)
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
        recent_from = min([span.end, *self._unfolded_ends(number)])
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

    def _unfolded_ends(self, number: int) -> list[Millis]:
        return [
            int(own.times[end]) for own in self.unfolded.series.get(number, {}).values() for end in (0, -1)
        ]

    def _blocks_beyond(self, number: int, span: Span, backwards: bool) -> Iterator[Row[Any]]:
        """Blocks wholly before or after the span, the nearest first."""
        wanted = {"channel": number, "start": span.start, "end": span.end}
        with self._connection.execute(_BEFORE if backwards else _AFTER, wanted) as rows:
            yield from rows


def _merged(parts: list[_Part]) -> Series:
    if len(parts) == 1:
        return parts[0][-1]
    return Series.merged([series for *_, series in sorted(parts, key=lambda part: part[:2])])


def _count(series: Series, span: tuple[Millis, Millis]) -> int:
    first, end = series.times.searchsorted(span).tolist()
    return end - first
