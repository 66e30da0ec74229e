"""A history file, read as a stream of readings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from ...model.errors import InputError
from ...model.language import tr
from ...model.readings import Flags, Floats, Times
from .cells import Cells, fold, positions, tidy
from .contents import read_contents
from .controls import worded
from .daylight import Instants, RepeatedHours
from .decimal_mark import MARK_NAMES, NumberReader
from .grid import Grid
from .midnights import first_day_behind
from .numbers import is_number
from .offers import Key, keys_of, tidy_key
from .opening import read_first
from .options import ReadOptions
from .owners import asset_owners
from .results import Batch, Column, SkipLog, Skipped
from .row_times import RowTimes
from .selection import as_map, select
from .stamps import is_stamp
from .table import Chunk
from .time_columns import check_rows_differ
from .values import ValueReader


class HistoryFile:
    """Opening it settles the columns. Dates and numbers are settled as `batches` meets them."""

    columns: list[Column]
    unused: list[str]
    rows: int
    """The data rows read so far."""
    warnings: list[str]
    """Complete after `batches`."""

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self._options = options
        read_first(path, self._open, options.sheet, options.encoding)
        self._start()

    @property
    def notes(self) -> list[str]:
        """What was understood, in short phrases. Complete after `batches`."""
        header = self._table.header
        notes = [
            *self._table.grid.notes,
            tr("header on line {line}", line=header.main.line) if header.main else tr("no header"),
        ]
        if header.units:
            notes.append(tr("units on line {line}", line=header.units.line))
        if self._roles.tags:
            notes.append(
                tr('long table, with tags in "{text}"', text=self._table.headings[self._roles.tags[0]].text)
            )
        notes += [note for row_times in self._row_times for note in row_times.notes]
        notes += [tr(MARK_NAMES[mark]) for mark in sorted(self._numbers.marks_used)]
        if self._repeated.seen_twice:
            notes.append(tr("the hour that daylight saving repeats was told apart by the order of the rows"))
        if self._repeated.seen_once:
            notes.append(tr("an hour that daylight saving repeats occurs only once"))
        return list(dict.fromkeys(notes))

    @property
    def is_own_export(self) -> bool:
        return self._roles.own_export

    @property
    def skipped(self) -> list[Skipped]:
        """Complete after `batches`."""
        return self._skips.entries()

    def batches(self) -> Iterator[Batch]:
        """May raise `InputError` after some batches, so store them in one transaction."""
        self._start()
        for chunk in self._table.chunks(self._skips):
            yield Batch(_finite(self._read(chunk)), chunk.progress)
        if held := _finite(self._repeated.release()):
            yield Batch(held, 1.0)
        self._check_states()

    def _open(self, grid: Grid) -> None:
        contents = read_contents(grid, self._options.time_column)
        self._table, times, self._roles, offers = contents
        self._owners = asset_owners(offers, self._options, self._table.where)
        self._sources = select(offers, self._owners, self._options, self._table.where)
        check_rows_differ(self._table, times[0], self._roles.keys)
        self._row_times = [RowTimes(self._table, columns, self._options) for columns in times]
        self.columns = [source.column for source in self._sources]
        self.unused = contents.labels_except([source.offer for source in self._sources])
        self._foreign = {offer.key: offer.asset for offer in offers if offer.asset not in self._owners}

    def _start(self) -> None:
        self.rows = 0
        self.warnings = []
        self._other_header = 0
        self._skips = SkipLog()
        self._repeated = RepeatedHours()
        self._numbers = NumberReader(
            self._table, self._roles.values, self._options.decimal, ungrouped=self._roles.own_export
        )
        self._readers: defaultdict[tuple[RowTimes, Key], list[ValueReader]] = defaultdict(list)
        for source in self._sources:
            on_the_left = [one for one in self._row_times if one.columns.indexes[0] < source.offer.index]
            row_times = on_the_left[-1] if on_the_left else self._row_times[0]
            reader = ValueReader(source, self._roles, self._numbers, self._skips)
            self._readers[row_times, source.offer.key].append(reader)
        for row_times in self._row_times:
            row_times.rewind()

    def _read(self, chunk: Chunk) -> Iterator[tuple[Column, Times, Floats]]:
        groups = self._rows_by_key(chunk)
        has_time = np.zeros(len(chunk.rows), np.bool_)
        for row_times in self._row_times:
            instants, usable, timed = row_times.read(chunk, self._skips)
            has_time |= timed
            for key, rows in groups.items():
                rows = rows[usable[rows]]
                readers = self._readers.get((row_times, key))
                if readers and len(rows):
                    part = chunk.part(rows)
                    when = Instants(instants.early[rows], instants.late[rows])
                    self._check_midnights(when.early, part)
                    for reader in readers:
                        yield reader.column, *self._repeated.pass_on(reader.column, when, reader.read(part))
                elif key in self._foreign:
                    self._skips.add(
                        tr('rows of "{foreign}", another asset', foreign=self._foreign[key]),
                        chunk.lines[rows],
                    )
        self.rows += int(has_time.sum())
        self._account_for(chunk, ~has_time)

    def _check_midnights(self, times: Times, chunk: Chunk) -> None:
        if not self.warnings and (row := first_day_behind(times)) is not None:
            self.warnings.append(
                tr(
                    "On line {line} the hours pass midnight but the date stays, so rows like it are "
                    "probably read a day early. Give them the next day's date, or write a day's end as "
                    "24:00.",
                    line=chunk.lines[row],
                )
            )

    def _check_states(self) -> None:
        for reader in chain.from_iterable(self._readers.values()):
            if reader.is_coded:
                maps = " ".join(as_map(source) for source in self._sources if source.column != reader.column)
                left_out = worded(
                    tr(", or leave the column out: --only-mapped {maps}", maps=maps),
                    tr(", or leave the column out."),
                )
                raise InputError(
                    tr(
                        '{where}: "{heading}" holds codes other than 0 and 1, so it is not known which '
                        "means running. Write 0 for stopped and 1 for running",
                        where=self._table.where,
                        heading=reader.column.heading,
                    )
                    + (left_out if maps else ".")
                )

    def _rows_by_key(self, chunk: Chunk) -> dict[Key, Times]:
        groups: dict[Key, Times] = {}
        for written, rows in positions(keys_of(chunk, self._roles)).items():
            key = tidy_key(written)
            groups[key] = np.union1d(groups[key], rows) if key in groups else rows
        return groups

    def _account_for(self, chunk: Chunk, timeless: Flags) -> None:
        """Blank rows, repeated headers, remarks and totals."""
        header_rows = [_spelling(row.cells) for row in self._table.header.rows]
        time_heading = fold(self._table.headings[self._row_times[0].columns.indexes[0]].text)
        for index in np.flatnonzero(timeless).tolist():
            cells, line = chunk.rows[index], int(chunk.lines[index])
            if not "".join(cells).strip(" \t\0\x1a"):
                continue
            spelling = _spelling(cells)
            if spelling in header_rows:
                self._skips.add(tr("repeated headers"), [line])
            elif time_heading in spelling and len(spelling) > 1 and not any(map(_is_datum, cells)):
                self._other_header = self._other_header or line
                self._skips.add(tr("other headers"), [line])
            else:
                self._skips.add(tr("rows without a readable time"), [line])
        if self._other_header and np.any(chunk.lines[~timeless] > self._other_header):
            raise InputError(
                tr(
                    "{label}:{other_header}: another table, with other columns, starts here. Put each "
                    "table in a file of its own.",
                    label=self._table.label,
                    other_header=self._other_header,
                )
            )


def _spelling(cells: Cells) -> list[str]:
    return "\n".join(fold(tidy(cell)) for cell in cells).rstrip().split("\n")


def _is_datum(cell: str) -> bool:
    return is_number(cell) or is_stamp(cell)


def _finite(readings: Iterable[tuple[Column, Times, Floats]]) -> list[tuple[Column, Times, Floats]]:
    return [
        (column, times[finite], values[finite])
        for column, times, values in readings
        if (finite := np.isfinite(values)).any()
    ]
