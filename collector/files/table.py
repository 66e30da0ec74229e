"""The table in a grid: its headings, and its rows as columns of cells."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.language import tr
from ...model.readings import Times
from . import limits
from .cells import Cells, Number, shape_of, tidy
from .grid import Block, Grid, NotHereError
from .header import Row, find_header, read_headings
from .numbers import is_number, is_value
from .results import SkipLog
from .separator import SPACES
from .stamps import count_in, is_stamp

CHUNK_CELLS = 400_000
_HEAD_CELLS = 60_000
_HEAD_ROWS = 2000


class Chunk(NamedTuple):
    lines: Times
    rows: list[Cells]
    """Each at least as wide as the table."""
    progress: float

    def column(self, index: int) -> Cells:
        return list(map(itemgetter(index), self.rows))

    def part(self, rows: Times) -> "Chunk":
        if len(rows) == len(self.rows):
            return self
        return Chunk(self.lines[rows], [self.rows[row] for row in rows.tolist()], self.progress)


class Table:
    def __init__(self, grid: Grid, timed: bool) -> None:
        self.grid = grid
        self.label = grid.label
        head = _head(grid)
        time = _time_column(head, grid) if timed else None
        is_data = [_is_data(row, time) for row in head]
        data = [row for row, found in zip(head, is_data, strict=True) if found]
        if not data:
            raise NotHereError(
                tr("{label}: no table was found. It needs rows of at least two numbers.", label=grid.label)
            )
        self.header = find_header(head, is_data, _value_columns(data, time), time)
        self._last_header_line = max((row.line for row in self.header.rows), default=data[0].line - 1)
        self.preamble = [" ".join(row.cells).strip() for row in head if row.line < self._last_header_line]
        self.sample = [row for row in data if row.line > self._last_header_line]
        """The first rows of data."""
        self._usual_width = Counter(len(row.cells) for row in self.sample).most_common(1)[0][0]
        self._header_width = max((_filled_width(row.cells) for row in self.header.names), default=0)
        usually_filled = int(np.median([_filled_width(row.cells) for row in self.sample]))
        self.width = max(self._header_width, usually_filled, 0 if self._header_width else self._usual_width)
        self.headings = read_headings(self.header, self.width, _value_columns(self.sample, time))
        self.header_line = self.header.main.line if self.header.main else self.sample[0].line
        self.where = f"{self.label}:{self.header_line}"
        self._check_alignment()

    def sampled(self, column: int) -> list[str]:
        """A column's first cells that are not blank."""
        return [cell for row in self.sample if (cell := row.at(column))]

    def chunks(self, skips: SkipLog | None = None) -> Iterator[Chunk]:
        """The rows below the header, without those whose cells cannot be told apart."""
        skips = skips or SkipLog()
        with closing(self.grid.blocks(CHUNK_CELLS)) as blocks:
            for block in blocks:
                lines, rows = np.array(block.lines, np.int64), block.rows
                keep = lines > self._last_header_line
                if block.unterminated and keep[-1] and self._is_cut_off(block):
                    keep[-1] = False
                    skips.add(tr("the last row is cut off"), lines[-1:])
                widths = np.fromiter(map(len, rows), np.int64, len(rows))
                for index in np.flatnonzero(keep & (widths != self.width)).tolist():
                    if self._is_shifted(rows[index]):
                        keep[index] = False
                        skips.add(tr("rows whose cells do not line up with the header"), [lines[index]])
                    rows[index] = (*rows[index], *[""] * (self.width - len(rows[index])))
                if keep.any():
                    kept = rows if keep.all() else [rows[index] for index in np.flatnonzero(keep).tolist()]
                    yield Chunk(lines[keep], kept, block.progress)

    def _is_shifted(self, cells: Cells) -> bool:
        if self.grid.separator == SPACES:
            return len(cells) not in (0, self.width)
        if self.grid.separator != "," or _filled_width(cells) <= (self._header_width or self.width):
            return False
        # A comma in a number that is not quoted splits it in two.
        return any(
            re.fullmatch(r"\s*-?\d+", left) and re.fullmatch(r"\d+|\d{3}\.\d+", right)
            for left, right in pairwise(cells)
        ) and (len(cells) != self._usual_width or not any("." in cell and is_number(cell) for cell in cells))

    def _is_cut_off(self, block: Block) -> bool:
        last = block.rows[-1]
        if len(last) < self._usual_width:
            return any(cell.strip("\0\x1a `") for cell in last)
        # Where every cell above has the same decimals, one with fewer has lost some.
        above = [row.cells[-1] for row in self.sample if row.line != block.lines[-1]]
        *forms, ending = (re.sub(r"^-?9+", "9", shape_of(cell.strip())) for cell in [*above, last[-1]])
        return (
            len(forms) >= 10
            and len(set(forms)) == 1
            and "" != ending != forms[0]
            and forms[0].startswith(ending)
        )

    def _check_alignment(self) -> None:
        if self.grid.separator == SPACES and self._header_width not in (0, self._usual_width):
            raise InputError(
                tr(
                    "{where}: spaces separate the cells, and the headings do not match the columns one "
                    "for one. Export the table with tabs or semicolons.",
                    where=self.where,
                )
            )
        shifted = [row for row in self.sample if self._is_shifted(row.cells)]
        if self.grid.separator == "," and len(shifted) > len(self.sample) / 2:
            raise InputError(
                tr(
                    "{label}:{line}: the row has more cells than the header, as if commas were both "
                    "separators and decimal marks. Export the table with semicolons or decimal points.",
                    label=self.label,
                    line=shifted[0].line,
                )
            )


def _head(grid: Grid) -> list[Row]:
    with closing(grid.blocks(_HEAD_CELLS)) as blocks:
        block = next(blocks)
    rows: list[Row] = []
    for line, cells in zip(block.lines, block.rows[:_HEAD_ROWS], strict=False):
        if len(cells) > limits.COLUMNS:
            raise InputError(
                tr(
                    "{label}:{line}: more than {columns:,} columns. Export fewer.",
                    label=grid.label,
                    line=line,
                    columns=limits.COLUMNS,
                )
            )
        tidied = [cell if type(cell) is Number else tidy(cell) for cell in cells]
        if any(tidied):
            rows.append(Row(line, tidied))
    return rows


def _time_column(head: list[Row], grid: Grid) -> int:
    """The column that most often holds a time beside a value. It tells data from the lines around it."""
    weights: Counter[int] = Counter()
    for row in head[:: len(head) // 300 + 1]:
        times = {column: 10 for column, cell in enumerate(row.cells) if is_stamp(cell)}
        times |= {column: 6 for column, cell in enumerate(row.cells) if count_in(cell)}
        values = {column for column, cell in enumerate(row.cells) if is_value(cell)}
        for column, weight in times.items():
            if values - {column}:
                weights[column] += 20 * weight
            elif len(row.cells) > 1:
                weights[column] += weight
    if weights:
        column = max(sorted(weights), key=lambda column: weights[column])
        rows = sum(_is_data(row, column) for row in head)
        if grid.separator != SPACES or rows > len(head) / 4:
            return column
    raise NotHereError(
        tr(
            "{label}: no table of readings was found. It needs a row for each time, with the date or time "
            "in one column and values in others, such as: 2025-03-01 18:00,12.5",
            label=grid.label,
        )
    )


def _is_data(row: Row, time: int | None) -> bool:
    if time is None:
        return sum(map(is_number, row.cells)) >= 2
    return len(row.cells) > 1 and (is_stamp(row.at(time)) or count_in(row.at(time)) is not None)


def _value_columns(data: list[Row], time: int | None) -> list[int]:
    width = Counter(len(row.cells) for row in data).most_common(1)[0][0]
    filled = max(_filled_width(row.cells) for row in data)
    middle = data[len(data) // 2]
    margin = min(next(column for column, cell in enumerate(row.cells) if cell) for row in data)
    columns = range(margin, min(width, max(filled, margin + 2)))
    return [column for column in columns if column != time and not is_stamp(middle.at(column))]


def _filled_width(cells: Cells) -> int:
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width
