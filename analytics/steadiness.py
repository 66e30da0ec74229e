"""When a pump starts, and when it runs steadily enough for its efficiency to mean something."""

import numpy as np

from ..model.readings import Flags, Floats
from ..model.times import MINUTE
from .holding import LONGEST_SPACING
from .timeline import Timeline

SETTLING = MINUTE
SPIKE = 0.15
# Of the spacing: the longest that one reading stands, and the furthest that anything here looks ahead.
BRIEF = 1.5


def starts(timeline: Timeline, running: Floats) -> Flags:
    """Where a pump that was last seen stopped is running."""
    known = np.flatnonzero(~np.isnan(running))
    earlier, later = known[:-1], known[1:]
    recent = timeline.starts[later] - timeline.ends[earlier] <= LONGEST_SPACING
    started = np.zeros(len(running), bool)
    started[later] = (running[earlier] == 0) & (running[later] == 1) & recent
    return started


def settled(timeline: Timeline, state: Floats, spacing: Floats) -> Flags:
    """Where `state` is 1, except beside a 0: a reading there may be a mean that spans the change."""
    off = state == 0
    last_off = np.maximum.accumulate(np.where(off, timeline.ends, -np.inf))
    next_off = np.minimum.accumulate(np.where(off, timeline.starts, np.inf)[::-1])[::-1]
    # Three quarters of the spacing, so that jitter neither keeps that reading nor drops the next.
    margin = 0.75 * spacing
    return (
        (state == 1)
        & (timeline.starts - last_off >= np.maximum(SETTLING, margin))
        & (next_off - timeline.ends >= margin)
    )


def spikes(timeline: Timeline, values: Floats, spacing: Floats) -> Flags:
    """Single readings far above, or far below, both their neighbours."""
    edges = np.ones(len(values) + 1, bool)
    np.not_equal(values[1:], values[:-1], out=edges[1:-1])
    bounds = edges.nonzero()[0]
    levels = values[bounds[:-1]]
    before, level, after = levels[:-2], levels[1:-1], levels[2:]
    middle = np.minimum(np.maximum(level, np.minimum(before, after)), np.maximum(before, after))
    far = np.abs(level - middle) > SPIKE * np.abs(middle)
    if not far.any():
        return np.zeros(len(values), bool)
    brief = np.diff(timeline.starts[bounds[1:-1]]) <= BRIEF * spacing[bounds[1:-2]]
    return np.repeat(np.concatenate([[False], brief & far, [False]]), np.diff(bounds))
