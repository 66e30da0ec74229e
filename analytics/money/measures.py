"""What is advised, and which pieces of advice can be added up."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...model.assets import Asset
from ...model.intervals import Intervals
from ...model.site.advice import PumpMeasure, StationMeasure
from ...model.times import SECOND, YEAR
from ..unknowns import ratio


class Measure(NamedTuple):
    kind: StationMeasure | PumpMeasure
    asset: Asset
    code: str
    params: dict[str, Any]
    kwh: float
    money: float | None
    """Both a year."""
    touches: frozenset[Asset | str]
    """The pumps whose energy it changes or reprices, and the station's "demand" or "reactive" charges."""

    def overlaps(self, other: "Measure") -> bool:
        return self.asset.station == other.asset.station and bool(self.touches & other.touches)


class Lacking(NamedTuple):
    """A measure that could not be assessed, and a code for what it needs."""

    kind: StationMeasure | PumpMeasure
    asset: Asset
    needs: str


def ranked(measures: Sequence[Measure]) -> list[Measure]:
    """By money; then those without a price, by energy."""
    return sorted(measures, key=lambda measure: (-(measure.money or 0), -measure.kwh))


def compatible(in_order: Sequence[Measure]) -> list[Measure]:
    """Each that overlaps none chosen before it."""
    chosen: list[Measure] = []
    for measure in in_order:
        if not any(map(measure.overlaps, chosen)):
            chosen.append(measure)
    return chosen


def a_year(total: float, record: Intervals, known: str = "power_s") -> float:
    """A total over the record, scaled up from the seconds in its column `known`."""
    return float(ratio(total * YEAR, record[known].sum() * SECOND))
