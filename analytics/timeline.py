"""A station's signals on one time axis, cut wherever any of them changes."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from ..model.assets import Asset, Channel
from ..model.readings import Flags, Floats, Series, Times
from ..model.signals import COUNTERS
from ..model.site.pumps import Counter
from ..model.times import INTERVAL, Millis, Span
from .counters import rate_of_use
from .holding import Steps, hold_all
from .station import StationSetup

_NONE = np.array([np.nan])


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
    # What has not happened yet is not known, however long the last reading may come to hold.
    return {
        channel: replace(stairs, ends=np.minimum(stairs.ends, now + 1))
        if len(stairs.starts) and stairs.starts[-1] <= now < stairs.ends[-1]
        else stairs
        for channel, stairs in steps.items()
    }


def _rates(setup: StationSetup, channel: Channel, series: Series) -> Steps:
    kinds = setup.site.settings(channel.asset).counters
    return rate_of_use(series, setup.usual.get(channel), kinds.get(channel.signal) or Counter())


class Timeline:
    """Consecutive segments, in each of which every signal is constant or unknown."""

    def __init__(
        self, setup: StationSetup, steps: Mapping[Channel, Steps], span: Span, step: Millis = INTERVAL
    ) -> None:
        """The segments also cover the steps outside `span`, which give context to those inside."""
        self.setup = setup
        self.step = step
        self._steps = steps
        changes = [
            time for asset in setup.pumps for time in setup.changes(asset) if span.start < time < span.end
        ]
        edges = np.array([*span, *changes, *range(span.start // step * step, span.end, step)], np.int64)
        alike: list[tuple[Steps, list[Channel]]] = []
        for channel, stairs in steps.items():
            if not alike or not _same_edges(stairs, alike[-1][0]):  # most sources share their times
                alike.append((stairs, []))
            alike[-1][1].append(channel)
        edges = np.concatenate([edges, *(side for one, _ in alike for side in (one.starts, one.ends))])
        edges.sort(kind="stable")
        edges = edges[np.append(True, edges[1:] != edges[:-1])]
        self.starts: Times = edges[:-1]
        self.ends: Times = edges[1:]
        self._indexes: dict[Channel, Times] = {}
        for stairs, channels in alike:
            self._indexes |= dict.fromkeys(channels, stairs.index_at(self.starts))
        self._parts: dict[Span, slice] = {}
        self._unknown = np.full(len(self), np.nan)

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
        return self._gather(asset, signal, lambda stairs: stairs.values)

    def any_known(self, asset: Asset) -> Flags:
        """Where any signal of the asset's own is known."""
        known = [index >= 0 for channel, index in self._indexes.items() if channel.asset == asset]
        return np.any([np.zeros(len(self), bool), *known], axis=0)

    def fitted(self, asset: Asset, *signals: str) -> Flags:
        """Where the asset has a sensor for any of these, whether or not it is reporting."""
        fitted = np.zeros(len(self), bool)
        for signal in signals:
            for channel in self.setup.sources(asset, signal):
                fitted[self.within(self.setup.fitted[channel])] = True
        return fitted

    def spacing(self, asset: Asset, *signals: str) -> Floats:
        """The usual time between readings of the slowest of these signals; 0 where none is known."""
        slowest = np.zeros(len(self))
        for signal in signals:
            if self.setup.has(asset, signal):
                slowest = np.fmax(slowest, self._gather(asset, signal, lambda stairs: stairs.spacings))
        return slowest

    def fresh(self, asset: Asset, *signals: str) -> Flags:
        """Where a segment begins with news of one of these. Silence is news if a source reports on change."""
        fresh = np.zeros(len(self), bool)
        for signal in signals:
            if self.setup.has(asset, signal):
                fresh |= self._gather(asset, signal, lambda stairs: stairs.starts) == self.starts
                fresh |= self._gather(asset, signal, lambda stairs: stairs.spacings) == 0
        return fresh

    def _gather(self, asset: Asset, signal: str, pick: Callable[[Steps], Floats | Times]) -> Floats:
        gathered = self.unknown()
        for channel in reversed(self.setup.sources(asset, signal)):
            part = self.within(self.setup.fitted[channel])
            if channel in self._steps:
                gathered[part] = np.concatenate((pick(self._steps[channel]), _NONE)).take(
                    self._indexes[channel][part]
                )
            else:
                gathered[part] = np.nan
        return gathered


def _same_edges(one: Steps, other: Steps) -> bool:
    sides = (one.starts, other.starts), (one.ends, other.ends)
    return all(ours is theirs or np.array_equal(ours, theirs) for ours, theirs in sides)
