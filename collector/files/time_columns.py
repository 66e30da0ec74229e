"""Which columns tell the time."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...model.errors import InputError
from ...model.language import tr
from ...model.units import is_unit
from .cells import fold, listed, words
from .controls import TIME_COLUMN
from .daylight import ZONE_HOURS
from .grid import NotHereError
from .headings import column_number, find_headings, is_time_heading
from .stamps import Count, count_in, parse_stamps, plain_numbers, stamp_pattern
from .table import Table

_DURATION = re.compile(r"run|durat|durac|dauer|elapsed|interval|period|funcion|opera|horimetro")
_SUFFIX = re.compile(rf"(?i:[ap]\.? ?m\.?)|{'|'.join(ZONE_HOURS)}|(UTC|GMT)?[-+]\d\d:\d\d")
_HOUR = re.compile(r"(hour|hr|hora|time|stunde|uhrzeit)( (ending|of day))?")


@dataclass(frozen=True)
class TimeColumns:
    date: int | None
    """Holds the time of day too, unless there is a `clock`."""
    clock: int | None = None
    count: Count | None = None
    """How the date is counted, where it is a plain number."""
    clock_unit: Literal["", "hour", "day"] = ""
    """What the time of day is counted in, where it is a plain number."""
    suffix: int | None = None
    """A column of AM and PM, or of zones, that completes the time beside it."""

    @property
    def indexes(self) -> list[int]:
        return [index for index in (self.date, self.clock) if index is not None]


def find_time_columns(table: Table, named: str | None) -> list[TimeColumns]:
    """The first that varies; or one for each value, where the table is `time, value, time, value`."""
    candidates = [_with_suffix(table, found) for found in _candidates(table)]
    if named:
        return [_named(table, named, candidates)]
    if not candidates:
        raise NotHereError(
            tr(
                "{where}: no column holds dates or times. If one of {listed} does, name it with {control}.",
                control=TIME_COLUMN.named(),
                where=table.where,
                listed=listed(heading.text for heading in table.headings),
            )
        )
    if _alternate(table, candidates):
        return candidates
    varying = (found for found in candidates if any(_varies(table, index) for index in found.indexes))
    return [next(varying, candidates[0])]


def check_rows_differ(table: Table, columns: TimeColumns, keys: list[int]) -> None:
    """Rows that share a day or an hour have the rest of their time somewhere that was not understood."""
    coarse = columns.clock_unit == "hour" or (
        columns.clock is None and (_whole_days(table, columns) or _kind(table, columns.indexes[0]) == "date")
    )
    rows = {tuple(row.cells) for row in table.sample}
    times = {tuple(map(row.at, columns.indexes + keys)) for row in table.sample}
    if coarse and len(times) <= len(rows) / 2:
        raise InputError(
            tr(
                "{label}:{line}: many rows have the same time in {listed}, and would replace each other. "
                "Write the time of day like 18:00, or name its column with {control}.",
                control=TIME_COLUMN.named(),
                label=table.label,
                line=table.sample[0].line,
                listed=listed(table.headings[index].text for index in columns.indexes),
            )
        )


def _candidates(table: Table) -> list[TimeColumns]:
    kinds = {column: _kind(table, column) for column in range(table.width)}
    dated = [column for column, kind in kinds.items() if kind in ("date", "moment")]
    counts: dict[int, Count] = {
        column: count
        for column, kind in kinds.items()
        if not kind and (count := _count(table, column)) and _may_count_time(table, column, not dated)
    }
    if any(is_time_heading(table.headings[column].text) for column in counts):
        counts = {column: counts[column] for column in counts if is_time_heading(table.headings[column].text)}
    found = {column: TimeColumns(column, count=counts.get(column)) for column in sorted([*dated, *counts])}
    days = [column for column in found if kinds[column] == "date" or _whole_days(table, found[column])]
    alone: list[TimeColumns] = []
    for column, kind in kinds.items():
        unit = "" if kind else _clock_unit(table, column)
        if (kind != "clock" and not unit) or _DURATION.search(fold(table.headings[column].text)):
            continue
        if days:
            day = min(days, key=lambda day: abs(day - column))
            days.remove(day)
            found[day] = replace(found[day], clock=column, clock_unit=unit)
        elif not unit:
            alone.append(TimeColumns(None, column))
    return [*found.values(), *alone]


def _with_suffix(table: Table, found: TimeColumns) -> TimeColumns:
    beside = found.indexes[-1] + 1
    cells = table.sampled(beside) if beside < table.width else []
    return replace(found, suffix=beside) if cells and all(map(_SUFFIX.fullmatch, cells)) else found


def _kind(table: Table, column: int) -> Literal["", "date", "clock", "moment"]:
    cells = table.sampled(column)
    some = cells[:: len(cells) // 50 + 1]
    patterns = [pattern for cell in some if (pattern := stamp_pattern(cell))]
    if len(patterns) <= len(some) / 2:
        return ""
    # Databases put a time alone on the day from which they count.
    if sum(bool(pattern.date) for pattern in patterns) < len(patterns) / 2 or "1899" in some[0][:10]:
        return "clock"
    stamps = parse_stamps(cells, {})
    return "moment" if np.any(stamps.clock > 0) or any(pattern.zone_name for pattern in patterns) else "date"


def _count(table: Table, column: int) -> Count | None:
    cells = table.sampled(column)
    some = cells[:: len(cells) // 50 + 1]
    counts = Counter[Count | None](count_in(cell) for cell in some)
    if counts["digits"] and counts["s"]:
        return "s"  # an epoch now and then reads like a date
    count, times = counts.most_common(1)[0] if some else (None, 0)
    return count if times >= 0.6 * len(some) else None


def _may_count_time(table: Table, column: int, nothing_better: bool) -> bool:
    """A meter's total also rises through the range of serials, so a heading or a place must vouch for it."""
    heading = table.headings[column]
    if is_time_heading(heading.text):
        return not _DURATION.search(fold(heading.text))
    return nothing_better and column == 0 and not is_unit(heading.unit)


def _whole_days(table: Table, found: TimeColumns) -> bool:
    cells = table.sampled(found.indexes[0])
    return found.count in ("serial", "digits") and all(cell.isdigit() and len(cell) <= 8 for cell in cells)


def _clock_unit(table: Table, column: int) -> Literal["", "hour", "day"]:
    if not _HOUR.fullmatch(" ".join(words(table.headings[column].name))):
        return ""
    numbers = plain_numbers(table.sampled(column))
    if not len(numbers) or not np.all((numbers >= 0) & (numbers <= 24)):
        return ""
    if np.all(numbers % 1 == 0):
        return "hour"
    return "day" if np.all(numbers <= 1) else ""


def _varies(table: Table, column: int) -> bool:
    return len(set(table.sampled(column))) > 1


def _alternate(table: Table, candidates: list[TimeColumns]) -> bool:
    starts = [min(found.indexes) for found in candidates]
    strides = set(np.diff([*starts, table.width]).tolist())
    if len(candidates) < 2 or len(strides) > 1 or strides.pop() <= len(candidates[0].indexes):
        return False
    shared = set.intersection(*(set(words(table.headings[start].text)) for start in starts))
    return any(map(is_time_heading, shared)) and all(
        _varies(table, found.indexes[-1]) for found in candidates
    )


def _named(table: Table, named: str, candidates: list[TimeColumns]) -> TimeColumns:
    column = next(iter(find_headings(named, table.headings)), column_number(named))
    if column is None or not 0 <= column < table.width:
        headings = listed(heading.text for heading in table.headings)
        raise NotHereError(
            tr(
                '{where}: there is no column "{named}". Give {control} one of {headings}.',
                control=TIME_COLUMN.named(),
                where=table.where,
                named=named,
                headings=headings,
            )
        )
    for found in candidates:
        if column in found.indexes:
            return found
    if count := _count(table, column):
        return TimeColumns(column, count=count)
    if _kind(table, column) == "clock":
        return TimeColumns(None, column)
    raise InputError(
        tr(
            '{where}: "{named}" holds no dates or times. Give {control} another column.',
            control=TIME_COLUMN.named(),
            where=table.where,
            named=named,
        )
    )
