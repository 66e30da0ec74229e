"""When a station's live readings are folded into blocks."""

from ...model.times import HOUR, Millis
from ...storage.unfolded import Unfolded
from .facts import Facts

_MOST_ROWS = 480
# At a row a second these hold all that the live state is made from, which spares it unpacking blocks.
_ROWS_LEFT = 160
_MOST_READINGS = 50_000
_LONGEST_WAIT = HOUR


def plan_fold(unfolded: Unfolded, facts: Facts, now: Millis) -> int | None:
    """The last row to fold, if it is time. All of them must have been analysed."""
    if not unfolded.ids:
        return None
    facts.unfolded_since = min(facts.unfolded_since or now, now)
    if len(unfolded) >= _MOST_READINGS or now - facts.unfolded_since >= _LONGEST_WAIT:
        facts.unfolded_since = None
        return unfolded.ids[-1]
    if len(unfolded.ids) >= _MOST_ROWS:
        facts.unfolded_since = now
        return unfolded.ids[-_ROWS_LEFT - 1]
    return None
