"""From a path to the grid that holds the table."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from ...model.errors import InputError
from ...model.language import tr
from .controls import SHEET
from .grid import Grid, NotHereError
from .text import TextGrid

_Result = TypeVar("_Result")

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_first(
    path: Path, read: Callable[[Grid], _Result], sheet: str | None = None, encoding: str | None = None
) -> _Result:
    """What `read` makes of a text file, or of the first sheet that has what it looks for."""
    failures: list[tuple[int, str]] = []
    for grid in _grids(path, sheet, encoding):
        try:
            return read(grid)
        except NotHereError as failure:
            failures.append((grid.size, str(failure)))
    if not failures:
        raise InputError(
            tr(
                "{path}: the workbook has no visible sheet. Name one with {control}.",
                path=path,
                control=SHEET.named(),
            )
        )
    raise NotHereError(max(failures)[1])


def _grids(path: Path, sheet: str | None, encoding: str | None) -> Iterable[Grid]:
    if not path.is_file():
        cause = tr("this is not a regular file") if path.exists() else tr("there is no such file")
        raise InputError(f"{path}: {cause}.")
    try:
        with path.open("rb") as file:
            signature = file.read(4)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    if signature in _WORKBOOK_SIGNATURES:
        from .workbook import sheets

        return sheets(path, sheet)
    return [TextGrid(path, encoding)]
