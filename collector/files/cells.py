"""Cells are text, and are told apart by their shape: `12,5 kW` and `30,1 kW` are both `99,9 kW`.

A column of a million cells has a handful of shapes, so each pattern is matched once a shape
instead of once a cell.
"""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeAlias, TypeVar

import numpy as np

from ...model.language import tr
from ...model.readings import Times

Cells: TypeAlias = Sequence[str]
_Key = TypeVar("_Key", bound=Hashable)

_KEPT_ZERO = b"\xff"  # which UTF-8 never uses
_NINES = bytes.maketrans(b"012345678" + _KEPT_ZERO, b"9" * 9 + b"0")
_ZERO_BEFORE_GROUP = re.compile(rb"0(?=[.,]\d{3})(?<!\d0)")


class Number(str):
    """A workbook's numeric cell. Unlike typed text, its decimal mark is never in doubt."""

    __slots__ = ()


def shape_of(cell: str) -> str:
    return cell.encode().translate(_NINES).decode()


def shapes_of(cells: Cells, keep_zero: bool = False) -> list[str]:
    """With `keep_zero`, `0,123` is `0,999`, since a leading zero rules out a thousands mark."""
    text = "\n".join(cells)
    if text.count("\n") >= len(cells):
        text = "\n".join(cell.replace("\n", "\r") for cell in cells)
    content = _ZERO_BEFORE_GROUP.sub(_KEPT_ZERO, text.encode()) if keep_zero else text.encode()
    return content.translate(_NINES).decode().split("\n") if cells else []


def positions(keys: Sequence[_Key]) -> dict[_Key, Times]:
    """Where each distinct key occurs, in order."""
    codes = {key: code for code, key in enumerate(dict.fromkeys(keys))}
    if len(codes) <= 1:
        return {key: np.arange(len(keys)) for key in codes}
    coded = np.fromiter(map(codes.__getitem__, keys), np.int64, len(keys))
    groups = np.split(np.argsort(coded, kind="stable"), np.cumsum(np.bincount(coded))[:-1])
    return dict(zip(codes, groups, strict=True))


def pick(cells: Cells, rows: Times) -> Cells:
    """The cells at rising positions."""
    return cells if len(rows) == len(cells) else [cells[row] for row in map(int, rows.tolist())]


def tidy(cell: str) -> str:
    """On one line, and without the apostrophe that keeps a spreadsheet from seeing a formula."""
    return re.sub(r"^'(?=[-=+@])", "", " ".join(re.sub("[\0\u200b\ufeff]", "", cell).split()))


def fold(text: str) -> str:
    """Without case or accents.

    >>> fold("Vazão")
    'vazao'
    """
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words(text: str) -> list[str]:
    """
    >>> words("Pump1.2_DischargePressure (L1)")
    ['pump1.2', 'discharge', 'pressure', 'l1']
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\d)(?=[A-Za-z]{2})", " ", text)
    return re.findall(r"[^\W\d_]*\d+(?:\.\d+)*[a-z]?|[^\W\d_]+", fold(spaced))


def listed(texts: Iterable[str], most: int = 30) -> str:
    """Quoted for a message."""
    quoted = [f'"{text[:80]}"' for text in texts]
    return ", ".join(quoted[:most]) + (
        tr(" and {count} more", count=len(quoted) - most) if len(quoted) > most else ""
    )
