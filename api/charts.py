"""Charts laid out for SVG. They need no script, print as they look, and stretch to any width.

Positions are per cent of the plot, so only the lines stretch and the text keeps its size.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple, TypeAlias

from .axes import Axis, number_axis, time_axis

__all__ = ["Axis", "Chart", "Label", "Mark", "Shade", "Trace", "chart", "number_axis", "scaled", "time_axis"]

Style: TypeAlias = Literal[
    "data",
    "estimate",
    "reference",
    "baseline",
    "system",
    "warning",
    "faint",
    "accent",
    "old",
    "older",
    "newest",
]
Kind: TypeAlias = Literal["line", "dots", "ring"]


class Trace(NamedTuple):
    label: str
    x: Sequence[float]
    y: Sequence[float | None]
    """None is a gap."""
    style: Style = "data"
    kind: Kind = "line"


class Label(NamedTuple):
    x: float
    y: float
    text: str


class Shade(NamedTuple):
    """A range of x."""

    low: float
    high: float
    label: str = ""
    style: Literal["band", "picked"] = "band"
    named: bool = False
    """Its label stands on it, and not among the keys."""


class Mark(NamedTuple):
    """Something that happened at one x."""

    x: float
    text: str
    kind: Literal["alarm", "work"]
    link: str | None = None


class Chart(NamedTuple):
    """In per cent of the plot, for `chart.html`."""

    title: str
    x: Axis
    y: Axis
    paths: list[tuple[Trace, str]]
    shades: list[Shade]
    labels: list[Label]
    marks: list[Mark]
    span: tuple[float, float]
    """Of x, in its own unit."""
    readout: list[tuple[float, str]]
    """What to show while the pointer is near each x."""


def chart(
    title: str,
    x: Axis,
    y: Axis,
    traces: Sequence[Trace],
    *,
    shades: Sequence[Shade] = (),
    labels: Sequence[Label] = (),
    marks: Sequence[Mark] = (),
    readout: Sequence[tuple[float, str]] = (),
) -> Chart:
    across, up = _scale(x.low, x.high), _scale(y.high, y.low)
    return Chart(
        title,
        Axis(x.label, 0, 100, [(across(value), text) for value, text in x.ticks]),
        Axis(y.label, 100, 0, [(up(value), text) for value, text in y.ticks]),
        [(trace, path) for trace in traces if (path := _path(trace, across, up))],
        [
            shade._replace(low=across(max(shade.low, x.low)), high=across(min(shade.high, x.high)))
            for shade in shades
            if shade.low < x.high and shade.high > x.low
        ],
        [Label(across(label.x), up(label.y), label.text) for label in labels],
        [mark._replace(x=across(mark.x)) for mark in marks if x.low <= mark.x <= x.high],
        (x.low, x.high),
        [(across(value), text) for value, text in readout],
    )


def scaled(values: Iterable[float | None], scale: float) -> list[float | None]:
    return [None if value is None else value * scale for value in values]


def _scale(start: float, end: float) -> Callable[[float], float]:
    return lambda value: round(100 * float(value - start) / (end - start), 2)


def _path(trace: Trace, across: Callable[[float], float], up: Callable[[float], float]) -> str:
    """A step of no length draws a dot, so a point between two gaps still shows."""
    steps, joined = [], False
    for x, y in zip(trace.x, trace.y, strict=True):
        known = y is not None and math.isfinite(y)
        if y is not None and known:
            steps.append(f"L{across(x)} {up(y)}" if joined else f"M{across(x)} {up(y)}h0")
        joined = known and trace.kind == "line"
    return "".join(steps if trace.kind == "line" else dict.fromkeys(steps))
