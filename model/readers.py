"""Whom text is being written for: in which language, and in which units.

It is ambient, as gettext's language is, so that nothing between a request and a sentence has to pass it on.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple, TypeAlias

Language: TypeAlias = Literal["en", "pt-BR"]
FlowUnit: TypeAlias = Literal["m3/h", "L/s", "gpm"]
PressureUnit: TypeAlias = Literal["m", "bar", "psi"]
Kind: TypeAlias = Literal["flow", "pressure"]


class ShownUnit(NamedTuple):
    symbol: str
    scale: float
    """From the signal's own unit."""

    def decimals(self, in_own_unit: int) -> int:
        """As many as show about the same detail."""
        return max(0, in_own_unit - round(math.log10(self.scale)))


# Spelled out, since pint takes longer to load than a page may.
_SHOWN = {
    "m3/h": ShownUnit("m³/h", 1),
    "L/s": ShownUnit("L/s", 1 / 3.6),
    "gpm": ShownUnit("gpm", 1 / (0.003785411784 * 60)),
    "m": ShownUnit("m", 1),
    "bar": ShownUnit("bar", 0.0980665),
    "psi": ShownUnit("psi", 9806.65 / 6894.757293168),
}


class Reader(NamedTuple):
    """The default is for programs and the command line."""

    language: Language = "en"
    flow: FlowUnit = "m3/h"
    pressure: PressureUnit = "m"

    def unit(self, kind: Kind) -> ShownUnit:
        return _SHOWN[self.flow if kind == "flow" else self.pressure]


_READER = ContextVar("reader", default=Reader())  # noqa: B039  a NamedTuple cannot be changed
current_reader = _READER.get


@contextmanager
def written_for(reader: Reader) -> Iterator[None]:
    token = _READER.set(reader)
    try:
        yield
    finally:
        _READER.reset(token)
