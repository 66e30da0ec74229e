"""The rows of a table without times that are points."""

import re

import numpy as np

from ...model.errors import InputError
from .cells import Cells, fold
from .numbers import is_number
from .results import SkipLog
from .table import Chunk, Table

_SUMMARY = re.compile(r"\s*(total|sum|soma|suma|average|mean|media|promedio)\b")


def point_rows(table: Table, columns: list[int], most: int, what: str) -> Chunk:
    """Those with a number in one of the columns, without remarks and totals. `what` is like "a curve"."""
    lines: list[int] = []
    rows: list[Cells] = []
    skips = SkipLog()
    for chunk in table.chunks(skips):
        for line, row in zip(chunk.lines.tolist(), chunk.rows, strict=True):
            if any(is_number(row[index]) for index in columns) and not _SUMMARY.match(fold(row[0])):
                lines.append(line)
                rows.append(row)
        if len(rows) > most:
            raise InputError(f"{table.label}: more than {most:,} points. Is it {what}?")
    for skipped in skips.entries():
        raise InputError(f"{table.label}:{skipped.first_line}: {skipped.reason}. Mend this line.")
    return Chunk(np.array(lines, np.int64), rows, 1.0)
