"""From stored readings to operating points, for any stretch of time."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from ...analytics import counters, fast_rules, summing
from ...analytics.holding import LONE_SPACING, LONGEST_SPACING, NEIGHBOURS
from ...analytics.operation import Operation, operate
from ...analytics.station import StationSetup
from ...analytics.steadiness import BRIEF
from ...analytics.timeline import Timeline, staircases
from ...model.assets import Asset, Channel
from ...model.intervals import Intervals
from ...model.readings import Series
from ...model.signals import COUNTERS
from ...model.times import DAY, INTERVAL, Millis, Span
from ...storage.readings import StationReadings

# Readings on each side of a span that can bear on it: through the usual spacing, a spike or a start.
MARGIN = 2 * NEIGHBOURS + 2
# Readings × assets in memory at once.
_PIECE = 600_000


class Derived(NamedTuple):
    span: Span
    timeline: Timeline
    operations: dict[Asset, Operation]
    still_holding: bool
    """Whether a reading holds up to the present."""

    def intervals(self) -> dict[Asset, Intervals]:
        return summing.intervals(self.timeline, self.operations, self.span)


def context(setup: StationSetup) -> Millis:
    """How far in time a reading can bear on others."""
    return fast_rules.memory(setup) + counter_context(setup)


def counter_context(setup: StationSetup) -> Millis:
    has_counters = any(channel.signal in COUNTERS for channel in setup.fitted)
    return has_counters * (NEIGHBOURS + 2) * counters.SHORTEST_STEP


def derive(
    store: StationReadings, setup: StationSetup, span: Span, now: Millis, step: Millis = INTERVAL
) -> Iterator[Derived]:
    """A piece at a time. Each is the same whatever the span around it, which is what makes a replay exact."""
    size = _PIECE // (len(setup.pumps) + 1)
    for piece in store.pieces(setup.fitted, span, size, longest=60 * DAY):
        around = piece.widened(context(setup)).whole_intervals()
        steps = staircases(setup, store.read(setup.fitted, around, MARGIN), now)
        timeline = Timeline(setup, steps, piece, step)
        holding = any(len(stairs.ends) and stairs.ends[-1] == now + 1 for stairs in steps.values())
        yield Derived(piece, timeline, operate(timeline), holding)


def bearing(store: StationReadings, setup: StationSetup, altered: Span) -> Span:
    """The whole intervals that may derive otherwise, now that signals are held otherwise in this span.

    Rules only look back. Steadiness looks ahead, but no further than the station's readings lie apart.
    """
    furthest = altered.widened(context(setup))
    if counter_context(setup):
        return furthest.whole_intervals()
    before = store.read(setup.fitted, Span(furthest.start, altered.start), MARGIN)
    apart = max([LONE_SPACING, *(int(np.diff(series.times).max(initial=0)) for series in before.values())])
    return Span(max(altered.start - round(BRIEF * apart), furthest.start), furthest.end).whole_intervals()


def reach(store: StationReadings, channels: Collection[Channel], changed: Span) -> Iterator[Span]:
    """For each channel, all the time for which a change to these readings alters what it is held to be."""
    before = store.read(channels, Span(changed.start, changed.start), MARGIN)
    after = store.read(channels, Span(changed.end, changed.end), MARGIN)
    return (_reach(channel, changed, before.get(channel), after.get(channel)) for channel in channels)


def _reach(channel: Channel, changed: Span, before: Series | None, after: Series | None) -> Span:
    apart = counters.LONGEST_STEP if channel.signal in COUNTERS else LONGEST_SPACING
    start, end = changed.start, changed.end - 1
    if before:
        longest = max(apart, int(before.max_ages.max()))
        for time in reversed(before.times[before.times < start].tolist()):
            start = time if start - time <= longest else start
    if after is None:
        return Span(start, end + LONGEST_SPACING)
    following = after.times[after.times > end].tolist()
    for time in following:
        end = time if time - end <= apart else end
    if len(following) == MARGIN and end == following[-1]:
        return Span(start, end)
    return Span(start, end + max(LONGEST_SPACING, int(after.max_ages.max())))
