"""What one message holds for one device."""

from dataclasses import dataclass, field

from ...model.phrases import in_a_row
from ...model.readings import Sample
from ...model.times import Millis

_MOST_PROBLEMS = 5


class Retained(Sample):
    """A sample that the broker had kept. It is true of its own time, and no sign of life."""


class Lapse(Sample):
    """Values that held until this time, and are unknown from then on."""


class Farewell(Lapse):
    """A device has announced its death."""


@dataclass
class Decoded:
    readings: dict[Millis, dict[str, float]] = field(default_factory=dict)
    flaws: list[str] = field(default_factory=list)
    """Why single values were left out."""
    refusals: list[str] = field(default_factory=list)
    """Why whole records were left out."""
    gaps: list[tuple[Millis, str]] = field(default_factory=list)
    """When a point was sent without a value to believe."""

    def __bool__(self) -> bool:
        return bool(self.readings or self.flaws or self.refusals)

    @property
    def problem(self) -> str | None:
        if not (self.refusals or self.flaws):
            return None
        distinct = list(dict.fromkeys([*self.refusals, *self.flaws]))
        return in_a_row(distinct[:_MOST_PROBLEMS])
