"""The instant of each row."""

import re
from datetime import date, timedelta, timezone, tzinfo

import numpy as np

from ...model.errors import InputError
from ...model.language import tr
from ...model.readings import Flags, Times
from ...model.times import ALL_TIME, DAY, HOUR, SECOND
from .cells import Cells, fold, listed
from .controls import DATE, DATE_ORDER, TIMEZONE
from .date_order import ORDER_NAMES, find_date_order
from .daylight import Instants, to_utc, zone_names
from .midnights import FilledDates
from .options import DateOrder, ReadOptions
from .results import SkipLog
from .stamps import ABSENT, Stamps, parse_counts, parse_stamps, plain_numbers
from .table import Chunk, Table
from .time_columns import TimeColumns

_STATED_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)(?![a-z])\s?(?:([-+])(1[0-4]|0?\d)(?::?([0-5]\d))?)?", re.I)
_DECLARED_ZONE = re.compile(
    rf"\W*(?:time ?zone|fuso(?: horario)?|zona horaria|zeitzone)\W+{_STATED_ZONE.pattern}"
)


class RowTimes:
    def __init__(self, table: Table, columns: TimeColumns, options: ReadOptions) -> None:
        self.columns = columns
        self._table = table
        self._options = options
        headings = [table.headings[index].text for index in columns.indexes]
        self._heading = " ".join(
            [*headings, *(row.at(index) for row in table.header.rows for index in columns.indexes)]
        )
        self._zone = _stated_zone(self._heading, table.preamble) or options.zone
        self._zone_names = zone_names(options.zone)
        self._order: DateOrder | None = options.date_order
        names = tr(" and ").join(listed([heading]) for heading in headings)
        self.notes = [tr("time from {names}", names=names)]
        if columns.date is None:
            if options.date is None:
                raise InputError(
                    tr(
                        '{where}: "{heading}" holds times without a date. Give the day of the first row, '
                        "such as {example}.",
                        example=DATE.named(DATE.example),
                        where=table.where,
                        heading=headings[0],
                    )
                )
            self._note(tr("first row on {date}", date=options.date))
        # Some reports write the date only on each day's first row.
        self._sparse_dates = len(table.sampled(columns.indexes[0])) < len(table.sample) / 2
        self.rewind()

    def rewind(self) -> None:
        self._last_day = ABSENT
        self._last_clock: int | None = None
        self._direction = 0
        self._filled = FilledDates()

    def read(self, chunk: Chunk, skips: SkipLog) -> tuple[Instants, Flags, Flags]:
        """Each row's instants, whether they are usable, and whether it has a time at all."""
        written, offset = self._written(chunk)
        timed = written != ABSENT
        plausible = timed & (written > ALL_TIME.start - DAY) & (written < ALL_TIME.end + DAY)
        early = np.where(plausible, written - np.where(offset == ABSENT, 0, offset), 0)
        late = early.copy()
        if (local := plausible & (offset == ABSENT)).any():
            early[local], late[local] = to_utc(written[local], self._zone)
            self._note(
                tr("times in {zone}", zone=self._zone)
                + ("" if self._zone is self._options.zone else tr(", as the file says"))
            )
        early, late = early + self._options.clock_offset, late + self._options.clock_offset
        plausible &= (early >= ALL_TIME.start) & (late < ALL_TIME.end)
        skips.add(tr("times outside the years 1980 to 2099"), chunk.lines[timed & ~plausible])
        skips.add(
            tr(
                "times that daylight saving skips in {zone} (is {control} right?)",
                zone=self._zone,
                control=TIMEZONE.named(),
            ),
            chunk.lines[plausible & (late < early)],
        )
        return Instants(early, late), plausible & (late >= early), timed

    def _written(self, chunk: Chunk) -> tuple[Times, Times]:
        """Milliseconds from 1970 on the file's clock, and that clock's offset where the row states it."""
        index, count = self.columns.date, self.columns.count
        if index is not None and count and count != "digits":
            self._note(
                tr("times as spreadsheet serials")
                if count == "serial"
                else tr("times as epochs in {count}", count=count)
            )
            millis = parse_counts(chunk.column(index), count)
            offset = np.full(len(millis), ABSENT if count == "serial" else 0)
            if self.columns.clock is None:
                return millis, offset
            clock, offset = self._clock(self._cells(chunk, self.columns.clock))
            days = np.where(millis == ABSENT, ABSENT, millis // DAY)
        else:
            stamps = self._stamps(chunk)
            clock, offset = stamps.clock, stamps.offset
            days = self._count_midnights(clock, chunk) if index is None else self._days(stamps, chunk, index)
        if self._sparse_dates and index is not None:
            written = np.array([bool(cell.strip()) for cell in chunk.column(index)])
            days = self._filled.fill(days, written, clock)
        known = (days != ABSENT) & (clock != ABSENT)
        return np.where(known, days * DAY + clock, ABSENT), offset

    def _cells(self, chunk: Chunk, index: int) -> Cells:
        if self.columns.suffix != index + 1:
            return chunk.column(index)
        return [f"{row[index]} {row[index + 1]}" for row in chunk.rows]

    def _stamps(self, chunk: Chunk) -> Stamps:
        stamps = parse_stamps(self._cells(chunk, self.columns.indexes[0]), self._zone_names)
        if self.columns.clock is None:
            stamps.clock[stamps.clock == ABSENT] = 0  # spreadsheets leave out 00:00
        elif self.columns.date is not None:
            stamps.clock, stamps.offset = self._clock(self._cells(chunk, self.columns.clock))
        return stamps

    def _clock(self, cells: Cells) -> tuple[Times, Times]:
        if not self.columns.clock_unit:
            stamps = parse_stamps(cells, self._zone_names)
            return stamps.clock, stamps.offset
        length = HOUR if self.columns.clock_unit == "hour" else DAY
        millis = np.round(plain_numbers(cells) * length / SECOND) * SECOND
        sound = (millis >= 0) & (millis <= DAY)
        return np.where(sound, np.where(sound, millis, 0).astype(np.int64), ABSENT), np.full(
            len(cells), ABSENT
        )

    def _days(self, stamps: Stamps, chunk: Chunk, index: int) -> Times:
        if not stamps.unordered.any():
            return stamps.days("ymd")
        if self._order is None:
            row = int(stamps.unordered.argmax())
            self._order, reason = find_date_order(
                map(self._stamps, self._table.chunks()),
                self._heading,
                f"{self._table.label}:{chunk.lines[row]}",
                chunk.rows[row][index].strip(),
            )
            self._note(
                tr(
                    "dates with the {order_name}{reason}",
                    order_name=tr(ORDER_NAMES[self._order]),
                    reason=reason,
                )
            )
        days = stamps.days(self._order)
        misfits = stamps.unordered & (days == ABSENT)
        if misfits.any():
            misfits &= stamps.days("mdy" if self._order == "dmy" else "dmy") != ABSENT
        # With the order given, a stray date is skipped; many show that the order given is wrong.
        if misfits.sum() > (len(days) / 20 + 1 if self._options.date_order else 0):
            row = int(misfits.argmax())
            raise InputError(
                tr(
                    '{label}:{line}: "{cell}" does not have the {order_name}. Mend the dates, or give '
                    "the right {control}.",
                    control=DATE_ORDER.named(),
                    label=self._table.label,
                    line=chunk.lines[row],
                    cell=chunk.rows[row][index].strip(),
                    order_name=tr(ORDER_NAMES[self._order]),
                )
            )
        return days

    def _count_midnights(self, clock: Times, chunk: Chunk) -> Times:
        days = np.full(len(clock), ABSENT)
        rows = np.flatnonzero(clock != ABSENT)
        if not len(rows):
            return days
        if self._last_clock is None:
            self._last_clock = int(clock[rows[0]])
            self._last_day = ((self._options.date or date.min) - date(1970, 1, 1)).days
        steps = np.diff(clock[rows], prepend=self._last_clock)
        self._direction = self._direction or int(np.sign(np.sign(steps).sum()))
        direction = self._direction or 1
        setbacks = -steps * direction
        if (unclear := (setbacks > HOUR) & (setbacks < 12 * HOUR)).any():
            raise InputError(
                tr(
                    "{label}:{line}: the time jumps by hours against the order of the rows, so its day is "
                    "not known. Add a date column, or import one day at a time.",
                    label=self._table.label,
                    line=chunk.lines[rows[unclear.argmax()]],
                )
            )
        days[rows] = self._last_day + direction * np.cumsum(setbacks >= 12 * HOUR)
        self._last_day, self._last_clock = int(days[rows[-1]]), int(clock[rows[-1]])
        return days

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


def _stated_zone(heading: str, preamble: list[str]) -> tzinfo | None:
    # Only a bare offset: "(UTC+01:00) Rome" stands for a zone that also has a summer time.
    declared = (_DECLARED_ZONE.fullmatch(fold(line)) for line in preamble)
    stated = _STATED_ZONE.search(heading) or next(filter(None, declared), None)
    if not stated:
        return None
    offset = timedelta(hours=int(stated[2] or 0), minutes=int(stated[3] or 0))
    return timezone(-offset if stated[1] == "-" else offset)
