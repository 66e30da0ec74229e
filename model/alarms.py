"""Alarms. Each holds a code and parameters rather than a sentence, so it can be worded in any language."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from .assets import Asset
from .site.rules import Priority
from .times import ALL_TIME, Millis, Span

Cause = Literal["pump", "drivetrain", "system", "instrument"]


@dataclass(kw_only=True)
class Finding:
    """What a rule concludes from the readings. It is derived, and can be derived again."""

    asset: Asset
    rule: str
    subject: str = ""
    """Tells apart the alarms of one rule on one asset, such as two limits."""
    priority: Priority
    began_at: Millis
    raised_at: Millis
    cleared_at: Millis | None = None
    code: str
    params: dict[str, Any]
    cause: Cause | None = None
    alternatives: list[Cause] = field(default_factory=list)

    @property
    def key(self) -> tuple[Asset, str, str]:
        return self.asset, self.rule, self.subject

    def open_at(self, time: Millis) -> bool:
        """Whether it was standing just before `time`."""
        return self.raised_at < time and (self.cleared_at is None or self.cleared_at >= time)

    def overlaps(self, other: "Finding") -> bool:
        return (self.cleared_at is None or other.raised_at <= self.cleared_at) and (
            other.cleared_at is None or self.raised_at <= other.cleared_at
        )


@dataclass(kw_only=True)
class Alarm(Finding):
    """A stored finding. Its id, and what people did about it, survive being derived again."""

    id: int
    recorded_at: Millis
    """By the clock; the times above are the readings'."""
    withdrawn_at: Millis | None = None
    """When later data or a corrected site file disproved it."""
    acknowledged_at: Millis | None = None
    acknowledged_by: str | None = None
    shelved_until: Millis | None = None
    live: bool = False
    """Whether live readings raised it. Nobody is notified of history."""


class AlarmFilter(NamedTuple):
    within: Asset | None = None
    span: Span = ALL_TIME
    active: bool = False
    """Only those that are open, or that cleared before anybody had acknowledged them."""
    priority: Priority | None = None
    rule: str | None = None
