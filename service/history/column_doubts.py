"""What an import has seen of one column, and what looks wrong in it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...analytics.counters import LONGEST_STEP
from ...analytics.holding import LONGEST_SPACING, NEIGHBOURS
from ...analytics.usual import usual_level
from ...collector.files import Column, is_between_lines
from ...collector.files.controls import MAX_AGE, SIGNAL, worded
from ...model.assets import Asset
from ...model.language import tr
from ...model.readings import Floats, Times
from ...model.signals import COUNTERS, UNITS
from ...model.site.schema import Site
from ...model.times import Millis, Span
from ..formats import number

# The largest believable usual value, in the signal's unit.
_CEILINGS = {
    "power_factor": 1.15,
    "frequency": 450,
    "discharge_pressure": 1500,
    "head": 1500,
    "suction_pressure": 500,
}


@dataclass
class Seen:
    count: int = 0
    repeated: int = 0
    changes: int = 0
    low: float = np.inf
    high: float = -np.inf
    spacings: Counter[int] = field(default_factory=Counter)
    covered: list[Span] = field(default_factory=list)
    last: Millis = 0
    sample: list[Floats] = field(default_factory=list)

    @property
    def spacing(self) -> Millis:
        return self.spacings.most_common(1)[0][0] if self.spacings else 0

    @property
    def first(self) -> Millis:
        return min(self.covered).start

    def gaps(self, signal: str) -> Times:
        starts, ends = np.array(sorted(self.covered)).T
        gaps = starts[1:] - np.maximum.accumulate(ends)[:-1]
        # A counter's use is known between its readings too.
        return gaps[gaps > (LONGEST_STEP if signal in COUNTERS else self.spacing / 2)]


def doubts_about(column: Column, seen: Seen, site: Site, asset: Asset, max_age: Millis) -> Iterator[str]:
    signal = column.signal
    usual, question = (
        usual_level(seen.sample),
        tr("Is it really in {unit}?", unit=column.unit or tr("that unit")),
    )
    rated = site.pump(asset).motor.power if asset.pump else None
    if usual > _CEILINGS.get(signal, np.inf):
        yield tr(
            "gives a usual {signal} of about {usual:,.0f} {unit}. {question}",
            signal=signal,
            usual=usual,
            unit=UNITS[signal],
            question=question,
        )
    elif signal == "power" and rated and usual and not 0.01 * rated < usual < 2 * rated:
        yield tr(
            "gives about {usual} kW, but the motor of {asset} is rated {rated:g} kW. {question}",
            usual=number(usual),
            asset=site.title(asset),
            rated=rated,
            question=question,
        )
    if seen.repeated > max(NEIGHBOURS, seen.count / 10):
        yield tr(
            "has {repeated:,} readings at a time that another has; the last of each is kept.",
            repeated=seen.repeated,
        )
    if signal.startswith("voltage_") and is_between_lines(column.heading):
        yield tr("seems to be between lines, but {signal} is to neutral. Map it to voltage.", signal=signal)
    mains = [hertz for hertz in (50, 60) if hertz - 0.5 <= seen.low <= seen.high <= hertz + 0.5]
    if signal == "frequency" and mains and seen.count > NEIGHBOURS:
        how = worded(tr("with --map and --only-mapped"), tr("under {control}", control=SIGNAL.quoted))
        yield tr(
            "stays at {hertz} Hz, so it is probably the mains' frequency and not a drive's. If so, "
            "leave it out {how}.",
            how=how,
            hertz=mains[0],
        )
    if max_age or signal in COUNTERS:
        return
    if seen.spacing > LONGEST_SPACING:
        yield tr(
            "has readings more than a day apart, which are not held. Give {control} to hold them.",
            control=MAX_AGE.named(),
        )
    elif signal == "running" and seen.changes > 0.6 * (seen.count - 1):
        unknown = int(seen.gaps(signal).sum()) / (seen.last - seen.first or 1)
        if unknown > 0.05:
            yield tr(
                "seems to be logged on change, and leaves {unknown:.0%} of the time unknown. Give "
                "a length, such as {example}, to hold each row until the next.",
                example=MAX_AGE.named("2d"),
                unknown=unknown,
            )
