"""A station's signals on one time axis, cut wherever any of them changes."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ..model.assets import Asset, Channel
from ..model.readings import Flags, Floats, Series, Times
from ..model.signals import COUNTERS
from ..model.site.pumps import Counter
from ..model.times import INTERVAL, Millis, Span
from .counters import rate_of_use
from .holding import Steps, hold_all
from .station import StationSetup

_NONE = np.array([np.nan])

A = TypeVar("A", bound=NDArray[Any])


def staircases(setup: StationSetup, readings: Mapping[Channel, Series], now: Millis) -> dict[Channel, Steps]:
    """Each channel as steps, with the engineers' corrections. A counter's steps hold its rate."""
    held = hold_all({channel: own for channel, own in readings.items() if channel.signal not in COUNTERS})
    steps = {channel: held.get(channel) or _rates(setup, channel, own) for channel, own in readings.items()}
    for correction in setup.corrections:
        if stairs := steps.get(channel := Channel(correction.asset, correction.details["signal"])):
            scale, part = correction.details["scale"], slice(*np.searchsorted(stairs.starts, correction.span))
            values = stairs.values.copy()
            values[part] = np.nan if scale is None else values[part] * scale + correction.details["offset"]
            steps[channel] = replace(stairs, values=values)
    return {channel: _until(now, stairs) for channel, stairs in steps.items()}


def _until(now: Millis, steps: Steps) -> Steps:
    """What has not happened yet is not known, however long the last reading may come to hold."""
    if len(steps.starts) and steps.starts[-1] <= now < steps.ends[-1]:
        return Steps(steps.starts, np.minimum(steps.ends, now + 1), steps.values, steps.spacings)
    return steps


def _rates(setup: StationSetup, channel: Channel, series: Series) -> Steps:
    kinds = setup.site.settings(channel.asset).counters
    return rate_of_use(series, setup.usual.get(channel), kinds.get(channel.signal) or Counter())


class Timeline:
    """Consecutive segments, in each of which every signal is constant or unknown.

    The arrays that it gives are shared, and so cannot be written to, except that of `unknown`.
    """

    def __init__(
        self, setup: StationSetup, steps: Mapping[Channel, Steps], span: Span, step: Millis = INTERVAL
    ) -> None:
        """The segments also cover the steps outside `span`, which give context to those inside."""
        self.setup = setup
        self.step = step
        changes = [
            time for asset in setup.pumps for time in setup.changes(asset) if span.start < time < span.end
        ]
        edges = np.array([*span, *changes, *range(span.start // step * step, span.end, step)], np.int64)
        alike = _by_timing(steps)
        edges = np.concatenate([edges, *(side for one, _ in alike for side in (one.starts, one.ends))])
        edges.sort(kind="stable")
        edges = edges[np.append(True, edges[1:] != edges[:-1])]
        self.starts: Times = edges[:-1]
        self.ends: Times = edges[1:]
        self._parts: dict[Span, slice] = {}
        self._whole = slice(0, len(self))
        self._unknown, self._zero = _shared(np.full(len(self), np.nan)), _shared(np.zeros(len(self)))
        self._never = _shared(np.zeros(len(self), bool))
        self._fitted = dict.fromkeys(setup.fitted, _shared(~self._never))

        self._values: dict[Channel, Floats] = {}
        self._known: dict[Channel, Flags] = {}
        self._spacings: dict[Channel, Floats] = {}
        self._fresh: dict[Channel, Flags] = {}
        for stairs, channels in alike:
            index = stairs.index_at(self.starts)
            known, spacing = index >= 0, np.append(stairs.spacings, 0).astype(float).take(index)
            fresh: Flags = known & ((np.append(stairs.starts, 0).take(index) == self.starts) | (spacing == 0))
            self._known |= dict.fromkeys(channels, _shared(known))
            self._spacings |= dict.fromkeys(channels, _shared(spacing))
            self._fresh |= dict.fromkeys(channels, _shared(fresh))
            for channel in channels:
                self._values[channel] = _shared(np.concatenate((steps[channel].values, _NONE)).take(index))

    def __len__(self) -> int:
        return len(self.starts)

    def within(self, span: Span) -> slice:
        """The segments that start in the span."""
        if span not in self._parts:
            self._parts[span] = slice(*self.starts.searchsorted(span).tolist())
        return self._parts[span]

    def unknown(self) -> Floats:
        return self._unknown.copy()

    def values(self, asset: Asset, signal: str) -> Floats:
        return self._nearest(self.setup.sources(asset, signal), self._values, self._unknown)

    def any_known(self, asset: Asset) -> Flags:
        """Where any signal of the asset's own is known."""
        return _highest((one for channel, one in self._known.items() if channel.asset == asset), self._never)

    def fitted(self, asset: Asset, *signals: str) -> Flags:
        """Where the asset has a sensor for any of these, whether or not it is reporting."""
        return self._highest_of(asset, signals, self._fitted, self._never)

    def spacing(self, asset: Asset, *signals: str) -> Floats:
        """The usual time between readings of the slowest of these signals; 0 where none is known."""
        return self._highest_of(asset, signals, self._spacings, self._zero)

    def fresh(self, asset: Asset, *signals: str) -> Flags:
        """Where a segment begins with news of one of these. Silence is news if a source reports on change."""
        return self._highest_of(asset, signals, self._fresh, self._never)

    def _highest_of(self, asset: Asset, signals: Iterable[str], arrays: Mapping[Channel, A], nothing: A) -> A:
        each = filter(None, map(self.setup.signals_of(asset).get, signals))
        return _highest([self._nearest(sources, arrays, nothing) for sources in each], nothing)

    def _nearest(self, sources: list[Channel], arrays: Mapping[Channel, A], nothing: A) -> A:
        """In each segment, from the first of the sources that is fitted then."""
        gathered = nothing
        for channel in reversed(sources):
            own, part = arrays.get(channel, nothing), self.within(self.setup.fitted[channel])
            if part == self._whole:
                gathered = own
            else:
                gathered = gathered.copy()
                gathered[part] = own[part]
        return gathered


def _by_timing(steps: Mapping[Channel, Steps]) -> list[tuple[Steps, list[Channel]]]:
    """Most channels are read together with their neighbours, and then differ only in their values."""
    alike: list[tuple[Steps, list[Channel]]] = []
    for channel, stairs in steps.items():
        if not alike or not stairs.is_timed_as(alike[-1][0]):
            alike.append((stairs, []))
        alike[-1][1].append(channel)
    return alike


def _highest(arrays: Iterable[A], nothing: A) -> A:
    distinct = {id(one): one for one in arrays}
    return cast(A, reduce(np.maximum, distinct.values())) if distinct else nothing


def _shared(array: A) -> A:
    array.setflags(write=False)
    return array
