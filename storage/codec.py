"""Readings as bytes, without loss.

A register takes few different values, whatever scale or unit they have been multiplied by. So a block
lists its different values once, in order, and gives each reading's place in that list. The gaps between
the listed values are few too, and are listed in the same way. Nothing is rounded: all is done on the bits.
"""

import zlib
from struct import Struct
from typing import TypeAlias

import numpy as np
import zstandard
from numpy.typing import NDArray

from ..model.errors import StorageError
from ..model.readings import Series
from ..model.times import Millis

RECORD = np.dtype([("channel", "<u4"), ("source", "<u4"), ("time", "<i8"), ("value", "<f8")])

_SHUFFLED_ZLIB, _LISTED_ZSTD = 1, 2
# The format, the first time, the lowest value, and the length and width of each of four rows of numbers.
_HEAD = Struct("<Bqq" + "IB" * 4)

_Whole: TypeAlias = NDArray[np.int64]


def pack(series: Series) -> bytes:
    """Of at least one reading."""
    listed, places = np.unique(series.values.view(np.int64), return_inverse=True)
    gaps, gap_places = np.unique(np.diff(listed), return_inverse=True)
    rows = np.diff(series.times), np.diff(places, prepend=0), gap_places, np.diff(gaps, prepend=0)
    planes = [_planes(row) for row in rows]
    shapes = (size for one in planes for size in one.shape[::-1])
    head = _HEAD.pack(_LISTED_ZSTD, series.times[0], listed[0], *shapes)
    return head + zstandard.compress(b"".join(one.tobytes() for one in planes), 1)


def unpack(data: bytes, max_age: Millis = 0) -> Series:
    if data[0] == _SHUFFLED_ZLIB:
        return _unpack_shuffled(data, max_age)
    if data[0] != _LISTED_ZSTD:
        raise StorageError("A block of readings is damaged, or from a newer release.")
    _, first, lowest, *shapes = _HEAD.unpack_from(data)
    body, rows, start = zstandard.decompress(data[_HEAD.size :]), [], 0
    for length, width in zip(shapes[::2], shapes[1::2], strict=True):
        rows.append(_numbers(np.ndarray((width, length), np.uint8, body, start)))
        start += width * length
    steps, moves, gap_places, gap_steps = rows
    listed = _running_sum(lowest, gap_steps.cumsum().take(gap_places))
    return Series.of(_running_sum(first, steps), listed.take(moves.cumsum()).view(np.float64), max_age)


def _planes(numbers: _Whole) -> NDArray[np.uint8]:
    """Like bytes of the numbers side by side, where they compress well, and no more of them than needed."""
    reach = max(int(numbers.max(initial=0)), ~int(numbers.min(initial=0)))
    width = next(width for width in (1, 2, 4, 8) if reach < 1 << 8 * width - 1)
    # The sign goes to the lowest bit, so that a small negative number has no high bytes either.
    folded = (numbers << 1) ^ (numbers >> 63)
    return folded.astype(f"<i{width}").view(np.uint8).reshape(-1, width).T


def _numbers(planes: NDArray[np.uint8]) -> _Whole:
    width, length = planes.shape
    together = np.empty((length, width), np.uint8)
    for place, plane in enumerate(planes):
        together[:, place] = plane
    folded = together.view(f"<u{width}")[:, 0]
    return ((folded >> 1) ^ -(folded & 1)).view(f"i{width}").astype(np.int64)


def _running_sum(first: int, steps: _Whole) -> _Whole:
    """It wraps around, as the differences did."""
    return np.concatenate(([first], steps)).cumsum()


def _unpack_shuffled(data: bytes, max_age: Millis) -> Series:
    """The format that was written before."""
    planes = np.frombuffer(zlib.decompress(data[1:]), np.uint8).reshape(2, 8, -1)
    steps, values = (np.ascontiguousarray(half.T).reshape(-1) for half in planes)
    return Series.of(np.cumsum(steps.view("<i8")), values.view("<f8"), max_age)
