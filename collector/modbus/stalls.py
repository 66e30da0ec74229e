"""A gateway that waits for one slow unit answers for no other meanwhile. This finds whose doing it is."""

from dataclasses import dataclass, field
from itertools import takewhile

from ...model.phrases import Phrase, in_a_row
from .ticks import seconds
from .unit import Unit

# A longer silence is an outage, and nobody's doing.
_LONGEST_STALL = 10.0
# So that the others have the link for three quarters of the time, even if every request stalls it.
_REST_PER_SECOND_STALLED = 3


@dataclass
class _Stall:
    first: Unit
    began: float
    to_blame: bool
    spread: bool = False
    """Whether it has cost a unit that was not failing until then."""
    suspects: list[Unit] = field(default_factory=list)
    """Those that went unanswered in it, in order, up to the first that was answering until then."""
    narrowed: bool = False
    silences: int = 0

    @property
    def holds_others_up(self) -> bool:
        return self.spread and seconds() - self.began < _LONGEST_STALL


class Stalls:
    """Follows the silence on one link, from the first request without an answer to the next with one."""

    def __init__(self) -> None:
        self._stall: _Stall | None = None
        self._excused: dict[Unit, _Stall] = {}
        self._harmless: set[Unit] = set()
        """Silent units past which the link has been seen to answer at once."""
        self._last_to_answer: Unit | None = None

    def allow(self, unit: Unit) -> bool:
        """Whether to ask a failing unit now, since it might stall the link anew."""
        stall = self._stall
        if stall is None or not unit.misses:
            return True
        # In an outage, every other stretch is kept for the best hope. Else a slow unit could prolong it.
        if (seconds() - stall.began) // _LONGEST_STALL % 2:
            return self._last_to_answer in (None, unit)
        return not stall.holds_others_up

    def silence(self, unit: Unit, asked_at: float, *, link_had_answered: bool) -> None:
        """Unless the link had answered just before, it may have been down before the unit was asked."""
        if self._stall is None:
            self._stall = _Stall(unit, asked_at, to_blame=link_had_answered)
        stall = self._stall
        stall.silences += 1
        if not stall.narrowed and unit not in stall.suspects and unit not in self._harmless:
            stall.suspects.append(unit)
            stall.narrowed = not unit.misses and unit.health.last_seen is not None

    def excuses(self, unit: Unit) -> bool:
        """Whether the unit's miss is put down to the stall. It must answer to be excused in another."""
        stall = self._stall
        if (
            not stall
            or unit is stall.first
            or unit.misses
            or self._excused.setdefault(unit, stall) is not stall
        ):
            return False
        stall.spread = True
        return stall.holds_others_up

    def explain(self, unit: Unit) -> str | None:
        """Whose doing the unit's silence may be. One that has never answered may be wrongly set up."""
        stall = self._stall
        untried = unit.health.last_seen is None
        if not stall or (untried and unit.misses) or seconds() - stall.began >= _LONGEST_STALL:
            return None
        if not (suspects := list(takewhile(lambda other: other is not unit, stall.suspects))):
            return None
        names = in_a_row(
            (Phrase('"{name}" (unit {unit})', name=one.name, unit=one.device.unit_id) for one in suspects),
            Phrase(" or "),
        )
        if stall.to_blame and not untried:
            return Phrase(
                "the gateway has been silent since it was asked for {names}, which probably stalls it.",
                names=names,
            )
        return Phrase(
            "the gateway is silent for other units too. It is down, or stalled by {names}.", names=names
        )

    def answer(self, unit: Unit) -> None:
        self._last_to_answer = unit
        self._excused.pop(unit, None)
        if (stall := self._stall) and stall.to_blame and stall.holds_others_up:
            stall.first.rest(_REST_PER_SECOND_STALLED * (seconds() - stall.began))
        if stall and stall.silences == 1:
            self._harmless.add(stall.first)
        self._harmless.discard(unit)
        self._stall = None
