"""Fifteen-minute intervals, as plain rows."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
from sqlalchemy import Connection, case, delete, func, insert, literal_column, select

from ..model.assets import Asset
from ..model.intervals import COLUMNS, PRESSURES, TOTALS, Intervals
from ..model.readings import Floats
from ..model.times import INTERVAL, Millis, Span
from .tables import intervals

_VALUES = select(intervals.c.start, *(intervals.c[name] for name in COLUMNS)).order_by(intervals.c.start)
_ADDENDS = {name: intervals.c[name] for name in TOTALS} | {
    "head_s": case((intervals.c.head.is_not(None), intervals.c.steady_s)),
    "head_seconds": intervals.c.head * intervals.c.steady_s,
    **{f"{name}_sum": intervals.c[name] for name in PRESSURES},
    **{f"{name}_count": case((intervals.c[name].is_not(None), 1)) for name in PRESSURES},
}


def as_rows(derived: Mapping[Asset, Intervals]) -> list[dict[str, object]]:
    rows = []
    for asset, own in derived.items():
        table = np.column_stack([own[name] for name in COLUMNS])
        cells = np.where(np.isnan(table), np.array(None), table).tolist()
        for start, values in zip(own.starts.tolist(), cells, strict=True):
            rows.append(
                dict(zip(COLUMNS, values, strict=True), station=asset.station, pump=asset.pump, start=start)
            )
    return rows


def replace(connection: Connection, assets: list[Asset], span: Span, rows: list[dict[str, object]]) -> None:
    connection.execute(delete(intervals).where(*_of(assets), *_within(span)))
    if rows:
        connection.execute(insert(intervals), rows)


def any_within(connection: Connection, assets: list[Asset], span: Span) -> bool:
    return (
        connection.scalar(select(intervals.c.start).where(*_of(assets), *_within(span)).limit(1)) is not None
    )


def read(connection: Connection, asset: Asset, span: Span) -> Intervals:
    parts = []
    for rows in connection.execute(_VALUES.filter_by(**asset._asdict()).where(*_within(span))).partitions(
        5000
    ):
        starts, *columns = np.array([tuple(row) for row in rows], float).T
        parts.append(Intervals(starts.astype(np.int64), dict(zip(COLUMNS, columns, strict=True))))
    return Intervals.joined(parts)


def sums(
    connection: Connection,
    stations: Collection[str],
    pump: str,
    span: Span,
    step: Millis,
    names: Sequence[str],
) -> dict[str, Floats]:
    """As `Intervals.sums`, of whole intervals and several stations together. The database adds them up."""
    first = span.start // step
    which = intervals.c.start // literal_column(str(int(step)), intervals.c.start.type)
    query = (
        select(which, *(func.coalesce(func.sum(_ADDENDS[name]), 0) for name in names))
        .where(intervals.c.station.in_(stations), intervals.c.pump == pump, *_within(span))
        .group_by(which)
    )
    table = np.zeros((-(-span.end // step) - first, len(names)))
    if rows := [tuple(row) for row in connection.execute(query)]:
        found = np.array(rows, float)
        table[found[:, 0].astype(int) - first] = found[:, 1:]
    return dict(zip(names, table.T, strict=True))


def extent(connection: Connection, asset: Asset) -> Span | None:
    first, last = (
        connection.scalar(select(end(intervals.c.start)).filter_by(**asset._asdict()))
        for end in (func.min, func.max)
    )
    return None if first is None or last is None else Span(first, last + INTERVAL)


def _of(assets: list[Asset]) -> tuple:
    """They are of one station."""
    return intervals.c.station == assets[0].station, intervals.c.pump.in_([asset.pump for asset in assets])


def _within(span: Span) -> tuple:
    return intervals.c.start >= span.start, intervals.c.start < span.end
