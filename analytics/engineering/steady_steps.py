"""The stretches in which a running pump was held at one duty."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...model.readings import Flags, Floats, Times
from ...model.times import Millis, Span

# The shortest step is judged on this many means, or on no fewer than the second of slower readings.
_MEANS_A_STEP, _FEWEST_MEANS = 8, 3
# Near shut-off, a share of the flow itself would be no tolerance at all.
_LEAST_LEVEL = 0.25
# Scatter widens the tolerance, up to this many times.
_MOST_WIDENING = 3


@dataclass(frozen=True)
class Segments:
    """Stretches of time in order, in each of which every value is constant or NaN."""

    starts: Times
    ends: Times
    spacings: Floats
    """The usual time between readings there."""
    values: dict[str, Floats]

    def __len__(self) -> int:
        return len(self.starts)

    def select(self, which: Flags) -> "Segments":
        values = {name: column[which] for name, column in self.values.items()}
        return Segments(self.starts[which], self.ends[which], self.spacings[which], values)

    def with_all(self, *names: str) -> "Segments":
        """Where all of these are known, leaving aside any that never is."""
        rest = self
        for name in names:
            if (known := np.isfinite(rest.values[name])).any():
                rest = rest.select(known)
        return rest


class Plateau(NamedTuple):
    span: Span
    values: dict[str, float]
    """Only those that are known."""


def find_steps(segments: Segments, shortest: Millis, tolerance: float) -> list[Plateau]:
    """Where every value stays within `tolerance` of its level, and drifts by less, for `shortest`."""
    segments = segments.with_all(*segments.values)
    if not len(segments):
        return []
    width = max(shortest / _MEANS_A_STEP, float(np.median(segments.spacings)))
    count = max(_FEWEST_MEANS, int(np.ceil(shortest / width)))
    edges = np.arange(segments.starts[0], segments.ends[-1] + 1, width)
    if len(edges) <= count:
        return []
    names = [name for name, values in segments.values.items() if np.isfinite(values[0])]
    means = np.array([_means(segments, segments.values[name], edges) for name in names])
    if np.isfinite(means[0]).sum() < count:
        return []
    allowed = tolerance * np.maximum(
        np.abs(means), _LEAST_LEVEL * np.nanmax(np.abs(means), axis=1, keepdims=True)
    )
    allowed = np.clip(3 * _scatter(means), allowed, _MOST_WIDENING * allowed)
    runs = [part for run in _runs(means, allowed, count) for part in _level_parts(run, means, allowed, count)]
    return [
        Plateau(
            Span(int(edges[run.start]), int(edges[run.stop])),
            dict(zip(names, _level(means, run).tolist(), strict=True)),
        )
        for run in _joined(runs, means, allowed, count)
    ]


def usual_duty(segments: Segments, by: tuple[str, ...], tolerance: float) -> Plateau:
    """The means of the time spent near the middle duty, so that a passing surge does not count."""
    for name in by:
        if np.isfinite(values := segments.values[name]).all():
            middle = np.quantile(values, 0.5, weights=segments.ends - segments.starts, method="inverted_cdf")
            segments = segments.select(np.abs(values - middle) <= tolerance * abs(middle))
    lengths = segments.ends - segments.starts
    means = {
        name: float(np.average(values[known], weights=lengths[known]))
        for name, values in segments.values.items()
        if (known := np.isfinite(values)).any()
    }
    return Plateau(Span(int(segments.starts[0]), int(segments.ends[-1])), means)


def _means(segments: Segments, values: Floats, edges: Floats) -> Floats:
    """Between each two edges; NaN where under half of that time is covered."""
    times = np.column_stack([segments.starts, segments.ends]).ravel()

    def between_edges(amounts: Floats | Times) -> Floats:
        total = np.cumsum(amounts)
        return np.diff(np.interp(edges, times, np.column_stack([total - amounts, total]).ravel()))

    lengths = segments.ends - segments.starts
    covered = between_edges(lengths)
    return between_edges(values * lengths) / np.where(covered > np.diff(edges) / 2, covered, np.nan)


def _scatter(means: Floats) -> Floats:
    """The standard deviation of a mean's noise, from second differences, which a ramp does not enter."""
    bends = np.abs(np.diff(means, 2))
    bends = bends[:, np.isfinite(bends[0])]
    return np.median(bends, axis=1, keepdims=True) / (0.6745 * np.sqrt(6)) if bends.size else means[:, :1] * 0


def _runs(means: Floats, allowed: Floats, count: int) -> Iterator[slice]:
    """What consecutive steady windows cover."""
    windows, limit = sliding_window_view(means, count, axis=1), allowed[:, : means.shape[1] - count + 1]
    along = np.linspace(-0.5, 0.5, count)
    drift = windows @ along / (along @ along)
    steady = ((np.ptp(windows, axis=2) <= 2 * limit) & (np.abs(drift) <= limit)).all(axis=0)
    for first, after in np.flatnonzero(np.diff(steady, prepend=False, append=False)).reshape(-1, 2):
        yield slice(first, after + count - 1)


def _level_parts(run: slice, means: Floats, allowed: Floats, count: int) -> Iterator[slice]:
    """A slow drift is steady at each moment, but is not one duty."""
    first, last = (
        _level(means, slice(run.start, run.start + count)),
        _level(means, slice(run.stop - count, run.stop)),
    )
    ends_agree = np.all(np.abs(last - first) <= 2 * allowed[:, run.start])
    spread = np.subtract(*np.quantile(means[:, run], (0.9, 0.1), axis=1))
    if run.stop - run.start < 2 * count or (ends_agree and np.all(spread <= 2 * allowed[:, run.start])):
        yield run
        return
    middle = (run.start + run.stop) // 2
    for half in (slice(run.start, middle), slice(middle, run.stop)):
        yield from _level_parts(half, means, allowed, count)


def _joined(runs: list[slice], means: Floats, allowed: Floats, count: int) -> list[slice]:
    """A brief disturbance does not make two steps of one."""
    steps: list[slice] = []
    for run in runs:
        if steps and run.start - steps[-1].stop <= count:
            if np.all(np.abs(_level(means, run) - _level(means, steps[-1])) <= allowed[:, run.start]):
                steps[-1] = slice(steps[-1].start, run.stop)
                continue
            run = slice(max(run.start, steps[-1].stop), run.stop)
        if run.stop - run.start >= count:
            steps.append(run)
    return steps


def _level(means: Floats, run: slice) -> Floats:
    return np.nanmedian(means[:, run], axis=1)
