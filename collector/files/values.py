"""A series' cells as values in its signal's unit."""

import numpy as np

from ...model.language import tr
from ...model.readings import Flags, Floats, Times
from ...model.signals import UNITS
from ...model.units import Conversion, conversion
from .cells import Cells, pick, positions, tidy
from .decimal_mark import NumberReader
from .headings import bare_unit, fits
from .recognition import UNITLESS
from .results import SkipLog
from .roles import Roles
from .selection import Source
from .states import STATES, state_of
from .table import Chunk

_PLACEHOLDERS = (-999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -32768)
_OVERFLOW = 1e30


class ValueReader:
    def __init__(self, source: Source, roles: Roles, numbers: NumberReader, skips: SkipLog) -> None:
        self.column = source.column
        self.index = source.offer.index
        self._source = source
        self._roles = roles
        self._numbers = numbers
        self._skips = skips
        self._units_seen = {source.column.unit}
        self._zeros = self._ones = self._codes = 0

    @property
    def is_coded(self) -> bool:
        """Whether a state has codes of its own, such as 1 and 2, so that its 1 may not mean running."""
        strays = max(2, (self._zeros + self._ones) / 10) if self._zeros else 0
        return self._ones > 0 and self._codes > strays

    def read(self, chunk: Chunk) -> Floats:
        """NaN where a row has no usable value."""
        cells = chunk.column(self.index)
        values, unreadable, units = self._numbers.read(self.index, cells, chunk.lines)
        if self.column.signal in STATES:
            self._read_states(cells, values, unreadable)
        self._skips.add(
            tr('unreadable cells in "{heading}"', heading=self.column.heading), chunk.lines[unreadable]
        )

        def drop(rows: Flags | Times, what: str) -> None:
            lines = chunk.lines[rows][~np.isnan(values[rows])]
            self._skips.add(tr('{what} in "{heading}"', what=what, heading=self.column.heading), lines)
            values[rows] = np.nan

        if not self._roles.own_export:
            drop(
                np.isin(values, _PLACEHOLDERS) | (np.abs(values) >= _OVERFLOW),
                tr("placeholders such as -9999"),
            )
            if self.column.signal == "running":
                values[values == -1] = 1  # true, in Visual Basic and many historians
                other = (values != 0) & (values != 1) & ~np.isnan(values)
                self._zeros += int((values == 0).sum())
                self._ones += int((values == 1).sum())
                self._codes += int(other.sum())
                drop(other, tr("values other than 0 and 1"))
        if quality := self._roles.qualities.get(self.index):
            for cell, rows in positions(chunk.column(quality.index)).items():
                if quality.is_bad(cell):
                    drop(rows, tr("values of bad quality"))
        groups = self._by_unit(chunk, units)
        self._units_seen.update(unit for unit in groups if unit and fits(unit, self.column.signal))
        for unit, rows in groups.items():
            convert = self._conversion(unit)
            if convert is None:
                drop(rows, tr("values whose unit is missing or does not fit"))
            elif convert != Conversion():  # adding zero would turn -0.0 into 0.0
                values[rows] = convert(values[rows])
        return values

    def _read_states(self, cells: Cells, values: Floats, unreadable: Flags) -> None:
        worded = np.flatnonzero(unreadable)
        for cell, rows in positions(pick(cells, worded)).items():
            if (state := state_of(cell, self.column.signal)) is not None:
                values[worded[rows]] = state
                unreadable[worded[rows]] = False

    def _by_unit(self, chunk: Chunk, in_cells: list[str] | None) -> dict[str, Times]:
        units: Cells | None = in_cells
        beside = self._roles.units.get(self.index)
        if beside is not None and not self._source.unit_is_given:
            units = chunk.column(beside)
            if in_cells:
                units = [inside or outside for inside, outside in zip(in_cells, units, strict=True)]
        if units is None:
            return {"": np.arange(len(chunk.rows))}
        groups: dict[str, Times] = {}
        for cell, rows in positions(units).items():
            unit = bare_unit(tidy(cell))
            groups[unit] = np.union1d(groups[unit], rows) if unit in groups else rows
        return groups

    def _conversion(self, unit: str) -> Conversion | None:
        signal, offer = self.column.signal, self._source.offer
        if self._source.unit_is_given:
            if unit and unit != offer.unit and not fits(unit, signal):
                return None  # not a unit at all, but damage
            unit = self.column.unit
        elif not unit and signal not in UNITLESS:
            # A number without a unit is in the heading's, or in the only one that the column has had.
            unit = offer.heading.unit
            if not (unit and fits(unit, signal)):
                unit = self.column.unit if len(self._units_seen) == 1 else ""
        elif not unit:
            unit = offer.heading.unit
        return conversion(unit, UNITS[signal]) if fits(unit, signal) else None
