"""Measured values, on their way in and as stored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import isfinite
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .phrases import Phrase
from .times import Millis

Floats: TypeAlias = NDArray[np.float64]
Values: TypeAlias = Floats | float
Times: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

# No instrument shows a float outside these sizes. Markers like 3.4e38 are, and most with swapped words.
_TINIEST, _HUGEST = 1e-20, 1e15
# So that no change of unit, sum or square overflows.
_HUGEST_SCALED = 1e100


class NoValueError(Exception):
    """The device answered, but not with a value. The text follows the point's name."""


@dataclass(frozen=True, slots=True)
class Screen:
    """Which of a point's numbers to believe, whatever the protocol. The others raise `NoValueError`."""

    markers: frozenset[float]
    limits: tuple[float, ...] | None
    if_no_number: str = ""
    if_absurd: str = ""
    """Both are advice that only the protocol can give, with a space before it."""

    def raw(self, number: float) -> float:
        """As sent. An integer type has no absurd size, and `limits` take the place of that check."""
        if number in self.markers:
            raise NoValueError(Phrase("has no value: the device marks it as not available."))
        if type(number) is float and number and not _TINIEST < abs(number) < _HUGEST:
            if not isfinite(number):
                raise NoValueError(Phrase("is not a number.{if_no_number}", if_no_number=self.if_no_number))
            if not self.limits:
                raise NoValueError(Phrase("is absurdly large or small.{if_absurd}", if_absurd=self.if_absurd))
        return number

    def scaled(self, value: float) -> float:
        if (limits := self.limits) and isfinite(value) and not limits[0] <= value <= limits[1]:
            raise NoValueError(
                Phrase(
                    "is outside its plausible range, {low:g} to {high:g}.",
                    low=limits[0],
                    high=limits[1],
                )
            )
        if not abs(value) < _HUGEST_SCALED:
            raise NoValueError(Phrase("is too large once scaled. Check its scale."))
        return value


class Sample(NamedTuple):
    """What one device said at one instant: finite values by point name, each in its point's unit."""

    device: str
    time: Millis
    values: dict[str, float]


class Sink(Protocol):
    """Where collectors hand over their samples."""

    def put(self, samples: Sequence[Sample], on_stored: Callable[[], object] | None = None) -> None:
        """Never blocks, and is safe from any thread.

        `on_stored` is called, from another thread and in the order of the calls to `put`, once the
        samples are committed. It is never called if they are not. `samples` may be empty.
        """


@dataclass(frozen=True)
class Series:
    """The readings of one channel, in the signal's unit, with strictly rising times."""

    times: Times
    values: Floats
    max_ages: Times
    """How long each reading's source says that it holds, or 0 where the spacing has to tell."""

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, which: slice | Flags | Times) -> "Series":
        return Series(self.times[which], self.values[which], self.max_ages[which])

    @staticmethod
    def of(times: Sequence[int] | Times, values: Sequence[float] | Floats, max_age: Millis = 0) -> "Series":
        return Series(
            np.asarray(times, np.int64),
            np.asarray(values, np.float64),
            np.full(len(times), max_age, np.int64),
        )

    @staticmethod
    def merged(parts: Sequence["Series"]) -> "Series":
        """Sort readings in any order into one series. At a repeated time the last one given wins."""
        if not parts:
            return Series.of([], [])
        whole = Series(
            np.concatenate([part.times for part in parts]),
            np.concatenate([part.values for part in parts]),
            np.concatenate([part.max_ages for part in parts]),
        )
        if np.all(whole.times[1:] > whole.times[:-1]):
            return whole
        whole = whole[np.argsort(whole.times, kind="stable")]
        return whole[np.append(whole.times[1:] != whole.times[:-1], True)]
