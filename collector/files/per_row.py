"""Columns of energy and volume: checked as counters, or turned from use per row into mean rates."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import timedelta, tzinfo
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np

from ...model.errors import InputError
from ...model.language import tr, translatable
from ...model.readings import Flags, Floats, Series, Times
from ...model.signals import COUNTERS
from ...model.times import DAY, HOUR, MINUTE, Millis, to_datetime, to_millis
from .accumulation import Accumulation
from .controls import MAX_AGE, PER_ROW, worded
from .results import Batch, Column

PerRow: TypeAlias = Literal["starting", "ending", "counter"]

_WEEK = 7 * DAY + HOUR
_TELLS_OF_RUNNING = 90 * MINUTE
_BATCH = 100_000
_STARTING = translatable(
    '"{heading}" as the use in the period starting at each time, stored as its mean rate'
)
_ENDING = translatable('"{heading}" as the use in the period ending at each time, stored as its mean rate')
_ADD_UP = translatable(
    "Use per row is read for periods of up to a week. For longer ones, add the rows up into a running "
    "total that is dated at each period's end, and import that as a counter."
)


@dataclass(frozen=True)
class Holding:
    """How the analysis will hold readings, which a rate must match for its total to come out right."""

    lengths: Callable[[Times], Times]
    longest: Millis
    """Readings further apart tell nothing of each other."""
    max_age: Millis


class UseColumns:
    def __init__(
        self,
        path: Path,
        columns: list[Column],
        per_row: PerRow | None,
        vouched: Callable[[Column], bool],
        holding: Holding,
        zone: tzinfo,
    ) -> None:
        """`vouched` tells the columns that are known to be counters, however they behave."""
        self._path, self._per_row, self._holding, self._zone = path, per_row, holding, zone
        own = [] if per_row == "counter" else [column for column in columns if column.signal in COUNTERS]
        self._watched = {
            column: Accumulation(column.heading) for column in own if per_row or not vouched(column)
        }
        self._rates = {column: replace(column, signal=COUNTERS[column.signal]) for column in own if per_row}
        taken = {(rate.pump, rate.signal) for rate in self._rates.values()}
        self.displaced = [column for column in columns if (column.pump, column.signal) in taken]
        self.columns = [self._rates.get(column, column) for column in columns if column not in self.displaced]
        note = _STARTING if per_row == "starting" else _ENDING
        self.notes = [tr(note, heading=column.heading) for column in self._rates]
        self.warnings = [
            tr(
                '"{heading}" is left out, since the use per row gives {signal}.',
                heading=column.heading,
                signal=column.signal,
            )
            for column in self.displaced
        ]
        """Complete after `batches`."""

    def batches(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """Use per row comes last, since a row's period is known only from its neighbours in time."""
        kept: dict[Column, list[Series]] = {}
        for readings, progress in batches:
            for column, times, values in readings:
                if column in self._watched:
                    self._watched[column].take(series := Series.of(times, values))
                    if column in self._rates:
                        kept.setdefault(column, []).append(series)
            yield Batch([one for one in readings if one[0] not in [*self._rates, *self.displaced]], progress)
        self._check()
        rates = [(self._rates[one], *self._mean_rates(one, Series.merged(kept[one]))) for one in kept]
        for start in range(0, max((len(times) for _, times, _ in rates), default=0), _BATCH):
            part = slice(start, start + _BATCH)
            yield Batch([(one, at[part], rate[part]) for one, at, rate in rates if start < len(at)], 1.0)

    def _check(self) -> None:
        objections = {column: why for column, seen in self._watched.items() if (why := seen.objection())}
        for column, seen in self._watched.items():
            name = f'"{column.heading}"'
            if not self._per_row and column in objections:
                advice = tr(
                    "If each row holds the use of its own period, give {choices}, for whether the "
                    "row's time starts or ends that period.",
                    choices=PER_ROW.named("starting", "ending"),
                )
                advice = tr(_ADD_UP) if seen.spacing > _WEEK else advice
                raise InputError(
                    tr(
                        "{path}: {name} {objection}, so it does not look like a counter. {advice} If it "
                        "is a counter already, give {choice}.",
                        choice=PER_ROW.named("counter"),
                        path=self._path,
                        name=name,
                        objection=objections[column],
                        advice=advice,
                    )
                )
            if not self._per_row and seen.spacing and not seen.rises and seen.has_values:
                self.warnings.append(
                    tr(
                        "{name} never rises, so as a counter it shows no use. If each row holds the use "
                        "of its own period, give {choices}.",
                        choices=PER_ROW.named("starting", "ending"),
                        name=name,
                    )
                )
            if self._per_row and column not in objections and seen.rises >= 3 + 20 * seen.falls:
                if objections and seen.rises >= 10:
                    how = worded(tr("with --map and --only-mapped"), tr("leaving the other out"))
                    raise InputError(
                        tr(
                            "{path}: {name} adds up like a counter, but {control} holds for every column "
                            "of energy and volume. Import the two kinds in turn, {how}.",
                            control=PER_ROW.named(),
                            how=how,
                            path=self._path,
                            name=name,
                        )
                    )
                self.warnings.append(
                    tr(
                        "{name} keeps rising. If it is a counter, give {choice}.",
                        name=name,
                        choice=PER_ROW.named("counter"),
                    )
                )

    def _mean_rates(self, column: Column, use: Series) -> tuple[Times, Floats]:
        usual = self._usual_period(column, use.times)
        starts = use.times
        if self._per_row == "ending":
            starts = starts - self._periods(-starts[::-1], usual, -1)[::-1]
        periods = self._periods(starts, usual, 1)
        rates = use.values / periods * HOUR
        if usual > _TELLS_OF_RUNNING:
            self.warnings.append(
                tr(
                    '"{heading}" gives means over {usual:.3g} hours. Its totals are right, but run hours, '
                    "starts, demand and the split by tariff period cannot be told from such means.",
                    heading=column.heading,
                    usual=usual / HOUR,
                )
            )
        # A reading without neighbours is not held, so a second one shows how long its period is.
        lone = self._lone(starts)
        whole = Series.merged(
            [Series.of(starts, rates), Series.of((starts + periods // 2)[lone], rates[lone])]
        )
        return whole.times, whole.values

    def _usual_period(self, column: Column, times: Times) -> Millis:
        gaps, max_age = np.sort(np.diff(times)), self._holding.max_age
        usual = int(gaps[(len(gaps) - 1) // 2]) if len(gaps) else max_age
        where = f'{self._path}: "{column.heading}"'
        if usual > _WEEK:
            raise InputError(
                tr(
                    "{where} has rows {usual:.0f} days apart. {add_up}",
                    where=where,
                    usual=usual / DAY,
                    add_up=tr(_ADD_UP),
                )
            )
        if not usual or (usual > self._holding.longest and not max_age):
            cause = tr("rows more than a day apart") if usual else tr("only one row")
            raise InputError(
                tr(
                    "{where} has {cause}. Give the length of a period, such as {example}.",
                    example=MAX_AGE.named("7d"),
                    where=where,
                    cause=cause,
                )
            )
        if max_age and abs(max_age - usual) > usual / 10:
            raise InputError(
                tr(
                    "{where}: for use per row, {control} must be the time from one row to the next.",
                    control=MAX_AGE.named(),
                    where=where,
                )
            )
        return usual

    def _periods(self, times: Times, usual: Millis, direction: int) -> Times:
        """From each time on. With a direction of -1, the times are negated."""
        periods = np.where(self._lone(times), usual, self._holding.lengths(times))
        if not self._holding.max_age:
            # Where no next row tells, a day is the calendar's, which daylight saving changes.
            open_ended = np.append(np.diff(times) != periods[:-1], True)
            for row in np.flatnonzero(open_ended & (np.abs(periods - DAY) <= HOUR)).tolist():
                moment = to_datetime(direction * int(times[row])).astimezone(self._zone)
                periods[row] = direction * to_millis(moment + timedelta(days=direction)) - times[row]
        return periods

    def _lone(self, times: Times) -> Flags:
        far = (np.diff(times) > self._holding.longest) & (not self._holding.max_age)
        return np.append(not self._holding.max_age, far) & np.append(far, not self._holding.max_age)
