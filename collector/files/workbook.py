"""The sheets of an xlsx, xlsb, xls or ods file."""

import re
import zipfile
import zlib
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...model.errors import InputError
from ...model.language import tr
from . import limits
from .cells import Cells, Number, fold, listed
from .controls import SHEET
from .grid import Block

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_MIDNIGHT_ENDS = ("1899-12-31", "1900-01-01")


class SheetGrid:
    separator = ""

    def __init__(self, path: Path, sheet: CalamineSheet, others: list[str]) -> None:
        self.label = f"{path}[{sheet.name}]"
        self.notes = [tr('sheet "{name}"', name=sheet.name)]
        if others:
            self.notes.append(
                tr("not read (choose with {control}): {others}", control=SHEET.named(), others=listed(others))
            )
        self.size = sheet.height * sheet.width
        self._sheet = sheet

    def blocks(self, cells: int) -> Generator[Block]:
        lines: list[int] = []
        rows: list[Cells] = []
        if self._sheet.end:
            for line, row in enumerate(self._sheet.iter_rows(), 1):
                if len(rows) * len(row) >= cells:
                    yield Block(lines, rows, (line - 1) / (self._sheet.end[0] + 1))
                    lines, rows = [], []
                lines.append(line)
                rows.append(tuple(map(_text, row)))
        yield Block(lines, rows, 1.0)


def sheets(path: Path, wanted: str | None) -> Iterator[SheetGrid]:
    """The sheet that was asked for, or else each visible one."""
    with _explained(path):
        _check_size(path)
        with path.open("rb") as file:  # by content, since exports often carry the wrong extension
            book = CalamineWorkbook.from_filelike(file)
    visible = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    for name in [_named(path, wanted, book.sheet_names)] if wanted else visible:
        with _explained(path):
            sheet = book.get_sheet_by_name(name)
        yield SheetGrid(path, sheet, [] if wanted else [other for other in visible if other != name])


def _named(path: Path, wanted: str, names: list[str]) -> str:
    for name in names:
        if fold(name).strip() == fold(wanted).strip():
            return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise InputError(
        tr(
            '{path}: there is no sheet "{wanted}". Give {control} one of {names}.',
            control=SHEET.named(),
            path=path,
            wanted=wanted,
            names=listed(names),
        )
    )


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, int | float):
        return Number(repr(value).removesuffix(".0"))
    if isinstance(value, date) and value.year <= 1900:  # how 24:00 is held
        return _text(timedelta(days=1)) if str(value) in _MIDNIGHT_ENDS else str(value)
    if isinstance(value, datetime | time):
        return value.isoformat(timespec="milliseconds").removesuffix(".000")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _check_size(path: Path) -> None:
    """A sheet is held in memory whole, with every blank cell up to its furthest corner."""
    advice = tr("Save the sheet as CSV, which may be far larger.")
    if path.stat().st_size > limits.WORKBOOK_BYTES:
        raise InputError(
            tr(
                "{path}: larger than {workbook_bytes} MB. {advice}",
                path=path,
                workbook_bytes=limits.WORKBOOK_BYTES // limits.MEGABYTE,
                advice=advice,
            )
        )
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
        if not any(part.filename.startswith(("xl/", "content.xml")) for part in parts):
            raise InputError(
                tr("{path}: this is an archive, not a workbook. Unpack it, and import its files.", path=path)
            )
        if sum(part.file_size for part in parts) > limits.UNPACKED_WORKBOOK_BYTES:
            most = limits.UNPACKED_WORKBOOK_BYTES // limits.MEGABYTE
            raise InputError(
                tr("{path}: unpacks to more than {most:,} MB. {advice}", path=path, most=most, advice=advice)
            )
        for part in parts:
            if part.filename.startswith("xl/worksheets/"):
                with archive.open(part) as content:
                    corner = _DIMENSION.search(content.read(4096))
                if corner and _column_number(corner[1]) * int(corner[2]) > limits.SHEET_CELLS:
                    raise InputError(
                        tr(
                            "{path}: a sheet spans more than {sheet_cells:,} cells. {advice}",
                            path=path,
                            sheet_cells=limits.SHEET_CELLS,
                            advice=advice,
                        )
                    )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


@contextmanager
def _explained(path: Path) -> Generator[None]:
    try:
        yield
    except BaseException as error:
        # A panic in calamine's Rust is no Exception, and its class cannot be imported.
        damaged = isinstance(error, zipfile.BadZipFile | zlib.error | EOFError | OSError | RuntimeError)
        if damaged or type(error).__module__ in ("python_calamine", "pyo3_runtime"):
            raise InputError(
                tr(
                    "{path}: the workbook is damaged or has a password ({error}). Open it in a "
                    "spreadsheet and save it again.",
                    path=path,
                    error=error,
                )
            ) from None
        raise
