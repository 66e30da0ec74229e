"""Whose turn it is. Looking at a station costs much the same for a second of readings as for a minute."""

from typing import NamedTuple
from zlib import crc32

from ...model.times import SECOND, Millis

_PUMPS_A_SECOND = 12
# Under the 20 s for which a reading counts as the present.
_LONGEST_LIVE_WAIT = 15 * SECOND
_LIVE_TURNS_AN_ANALYSIS = 8


class Pace(NamedTuple):
    """The time between a station's turns; 0 for every round."""

    live: Millis
    analysis: Millis

    @staticmethod
    def of(pumps: int) -> "Pace":
        """
        >>> Pace.of(11), Pace.of(200)
        (Pace(live=0, analysis=0), Pace(live=15000, analysis=120000))
        """
        live = min(pumps // _PUMPS_A_SECOND * SECOND, _LONGEST_LIVE_WAIT)
        return Pace(live, _LIVE_TURNS_AN_ANALYSIS * live)


def next_turn(station: str, every: Millis, now: Millis) -> Millis:
    """The stations' turns are spread over the period, so that the work comes evenly."""
    return now + every - (now - crc32(station.encode())) % every if every else 0
