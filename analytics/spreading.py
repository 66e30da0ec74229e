"""What stored intervals can still say of parts of a quarter of an hour, once their readings have expired."""

import numpy as np

from ..model.intervals import TOTALS, Intervals
from ..model.times import INTERVAL, Millis, Span


def spread(intervals: Intervals, span: Span, step: Millis) -> Intervals:
    """The steps that lie in the span, with each total shared out by time. A step divides an interval."""
    offsets = np.arange(0, INTERVAL, step)
    starts = (intervals.starts[:, None] + offsets).ravel()
    share = (np.minimum(starts + step, span.end) - np.maximum(starts, span.start)) / INTERVAL
    inside = np.flatnonzero(share > 0)
    starts, parts = starts[inside], intervals.select(inside // len(offsets))
    totals = {name: parts[name] * share[inside] for name in TOTALS}
    # A pump's start cannot be divided, so it is put at the beginning of its interval.
    totals["starts"] = parts["starts"] * ((starts == parts.starts) & (starts >= span.start))
    return Intervals(starts, parts.columns | totals)
