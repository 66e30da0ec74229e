"""Delimited text, plain or gzipped, read as a stream."""

import csv
import gzip
import io
import re
import zlib
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import IO, cast

from ...model.errors import InputError
from ...model.language import tr
from . import limits
from .cells import Cells
from .controls import ENCODING
from .encoding import error_handler, find_encoding
from .grid import Block
from .separator import NAMES, SPACES, find_separator, split_on_spaces

_GZIP = b"\x1f\x8b"
_SAMPLE_BYTES = 256 * 1024
_ROWS_A_RUN = 100
_CHARACTERS_A_CELL = 40  # bounds a block's memory where cells are long


class TextGrid:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self.label = str(path)
        self._path = path
        self.size = path.stat().st_size
        with path.open("rb") as file:
            self._gzipped = file.read(2) == _GZIP
        self._check_size(self.size)
        with self._open() as (_, content):
            start = content.read(_SAMPLE_BYTES)
            self._encoding = find_encoding(start, encoding)
            sample = start.decode(self._encoding, error_handler(self._encoding)).lstrip("\ufeff")
        self._check_is_table_text(sample)
        self.separator = find_separator(sample.splitlines())
        self.notes = [
            tr("gzipped {encoding} text", encoding=self._encoding)
            if self._gzipped
            else tr("{encoding} text", encoding=self._encoding),
            tr(
                "separated by {separator}",
                separator=tr(NAMES[self.separator]) if self.separator in NAMES else self.separator,
            ),
        ]

    def blocks(self, cells: int) -> Generator[Block]:
        with self._open() as (file, content):
            text = io.TextIOWrapper(content, self._encoding, error_handler(self._encoding), newline="")
            source = _Lines(text, self.label)
            lines: list[int] = []
            rows: list[Cells] = []
            held, read_before = 0, 0
            for more_lines, more_rows in self._runs(iter(source)):
                if held >= cells or source.characters - read_before > cells * _CHARACTERS_A_CELL:
                    self._check_size(content.tell())
                    yield Block(lines, rows, min(file.tell() / self.size, 1.0))
                    lines, rows, held, read_before = [], [], 0, source.characters
                lines += more_lines
                rows += more_rows
                held += sum(map(len, more_rows)) + len(more_rows)
            if rows and source.unterminated.count('"') % 2:
                rows[-1] = rows[-1][:-1]  # the file ends inside this cell's quotes
            yield Block(lines, rows, 1.0, bool(source.unterminated))

    def _runs(self, text: Iterator[str]) -> Iterator[tuple[Sequence[int], list[Cells]]]:
        """A few rows at a time, with their lines. As tuples, they cost the garbage collector nothing."""
        line = 1
        if self.separator == SPACES:
            while rows := [split_on_spaces(row) for row in islice(text, _ROWS_A_RUN)]:
                yield range(line, line + len(rows)), list(rows)
                line += len(rows)
            return
        reader = csv.reader(text, delimiter=self.separator, skipinitialspace=True)
        while True:
            run: list[Cells] = []
            try:
                run.extend(map(tuple, islice(reader, _ROWS_A_RUN)))
            except csv.Error:
                raise self._open_quote(self._first_lines(run, line)[-1]) from None
            if not run:
                return
            one_line_each = reader.line_num == line + len(run) - 1
            yield range(line, line + len(run)) if one_line_each else self._first_lines(run, line)[:-1], run
            line = reader.line_num + 1

    def _first_lines(self, rows: list[Cells], line: int) -> list[int]:
        """Of these rows and the next. A quoted cell may hold line breaks, but not rows of data."""
        time = r"\d[-/.:]\w+[-/.:]\d|\d:\d\d|\d{9}"
        data_line = re.compile(rf"[\r\n][^\r\n]{{0,200}}?({time})\S{{0,30}}{re.escape(self.separator)}")
        lines = [line]
        for row in rows:
            if any(data_line.search(cell) for cell in row):
                raise self._open_quote(lines[-1])
            lines.append(lines[-1] + 1 + len(re.findall(r"\r\n?|\n", " ".join(row))))
        return lines

    def _open_quote(self, line: int) -> InputError:
        return InputError(
            tr(
                "{label}:{line}: a quotation mark is never closed, or a cell is far too long. Mend or "
                "delete this line.",
                label=self.label,
                line=line,
            )
        )

    @contextmanager
    def _open(self) -> Generator[tuple[IO[bytes], IO[bytes]]]:
        """The file on disk, and its content."""
        try:
            with self._path.open("rb") as file:
                yield file, cast(IO[bytes], gzip.GzipFile(fileobj=file)) if self._gzipped else file
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise InputError(
                tr("{label}: the gzip file is cut off or damaged. Copy it again.", label=self.label)
            ) from None
        except UnicodeError:
            raise InputError(
                tr(
                    "{label}: the text is in another encoding. Check {control}.",
                    label=self.label,
                    control=ENCODING.named(),
                )
            ) from None
        except OSError as error:
            raise InputError(f"{self.label}: {error.strerror}.") from None

    def _check_size(self, size: int) -> None:
        if size > limits.TEXT_BYTES:
            raise InputError(
                tr(
                    "{label}: more than {text_bytes:,} MB of text. Split it, and import the parts one "
                    "after another.",
                    label=self.label,
                    text_bytes=limits.TEXT_BYTES // limits.MEGABYTE,
                )
            )

    def _check_is_table_text(self, sample: str) -> None:
        start = sample.lstrip()[:2000]
        if not start:
            raise InputError(tr("{label}: the file is empty.", label=self.label))
        if len(re.findall(r"[\x00-\x08\x0e-\x19]", start.rstrip("\0"))) > len(start) / 50:
            kind = tr("not text, or in an encoding that {control} must name", control=ENCODING.named())
        elif re.match(r"(?i)<(\?xml|!doctype|html|table|meta|head)", start):
            kind = tr("HTML or XML")
        elif re.match(r'\[?\s*\{\s*"', start):
            kind = "JSON"
        elif start.startswith("%PDF"):
            kind = tr("a PDF")
        else:
            return
        raise InputError(
            tr(
                "{label}: this is {kind}. Save or export the table as CSV or xlsx.",
                label=self.label,
                kind=kind,
            )
        )


class _Lines:
    """A text's lines, read in pieces so that one endless line cannot fill the memory."""

    def __init__(self, text: IO[str], label: str) -> None:
        self._text = text
        self._label = label
        self.characters = 0
        self.unterminated = ""
        """The last line, if it has no line end."""

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self._pieces())

    def _pieces(self) -> Iterator[list[str]]:
        count = 0
        while piece := self._text.read(64 * 1024):
            piece += self._text.readline(limits.LINE_LENGTH)
            lines = io.StringIO(piece if count else piece.lstrip("\ufeff"), newline="").readlines()
            count += len(lines)
            if len(lines[-1]) >= limits.LINE_LENGTH:
                raise InputError(
                    tr(
                        "{label}:{count}: the line is longer than {line_length:,} characters. Export a "
                        "table with one row a line.",
                        label=self._label,
                        count=count,
                        line_length=limits.LINE_LENGTH,
                    )
                )
            self.characters += len(piece)
            self.unterminated = "" if piece.endswith(("\r", "\n")) else lines[-1]
            yield lines
