"""A pump's curve, from a table without times."""

from pathlib import Path

import numpy as np

from ...model.errors import InputError
from ...model.language import translatable
from ...model.readings import Floats
from ...model.units import conversion
from . import limits
from .cells import listed, words
from .decimal_mark import NumberReader
from .grid import Grid, NotHereError
from .headings import converts
from .opening import read_first
from .point_rows import point_rows
from .table import Chunk, Table
from .vocabulary import CURVE, phrase_of

_UNITS = {"flow": "m3/h", "head": "m", "efficiency": "%", "power": "kW", "input_power": "kW", "npshr": "m"}
_ELECTRICAL = {"electrical", "electric", "eletrica", "electrica", "elektrische"}


def read_curve(path: Path) -> list[dict[str, float]]:
    """Each point's `flow` and `head`, and its `efficiency`, `power`, `input_power` and `npshr` if given."""
    return read_first(path, _read)


def _read(grid: Grid) -> list[dict[str, float]]:
    table = Table(grid, timed=False)
    columns = _columns(table)
    body = point_rows(table, [columns["flow"], columns["head"]], limits.CURVE_POINTS, "a curve")
    numbers = NumberReader(
        table,
        range(table.width),
        None,
        advice=translatable("Write the numbers with more or fewer than three decimals."),
    )
    values = {name: _values(table, body, numbers, name, index) for name, index in columns.items()}
    for name in ("flow", "head"):
        if (blank := np.isnan(values[name])).any():
            raise InputError(f"{table.label}:{body.lines[blank.argmax()]}: the point has no {name}. Add it.")
    # No pump peaks under 1%: these are fractions, which is how a spreadsheet holds a percentage.
    if "efficiency" in values and not np.any(values["efficiency"] > 1):
        values["efficiency"] = np.round(values["efficiency"] * 100, 10)
    return [
        {name: float(column[row]) for name, column in values.items() if not np.isnan(column[row])}
        for row in range(len(body.rows))
    ]


def _columns(table: Table) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, heading in enumerate(table.headings):
        named = words(heading.name or heading.text)
        for name in CURVE.get(phrase_of(named), ())[:1]:
            if name == "power" and not _ELECTRICAL.isdisjoint(named):
                name = "input_power"
            if name in columns:
                raise InputError(
                    f'{table.where}: "{table.headings[columns[name]].text}" and "{heading.text}" could each '
                    f"be the {name}. Keep one."
                )
            columns[name] = index
    if missing := [name for name in ("flow", "head") if name not in columns]:
        raise NotHereError(
            f"{table.where}: no {' and no '.join(missing)} among "
            f'{listed(heading.text for heading in table.headings)}. Head the columns like "flow [m3/h]" '
            'and "head [m]".'
        )
    return columns


def _values(table: Table, body: Chunk, numbers: NumberReader, name: str, index: int) -> Floats:
    cells, heading = body.column(index), table.headings[index]
    values, unreadable, units = numbers.read(index, cells, body.lines)
    for row, line in enumerate(body.lines.tolist()):
        unit = (units[row] if units else "") or heading.unit or _UNITS[name]
        if unreadable[row]:
            raise InputError(
                f'{table.label}:{line}: "{cells[row].strip()}" is not a number. Mend the {name}.'
            )
        if not converts(unit, _UNITS[name]):
            raise InputError(
                f'{table.label}:{line}: "{unit}" is no unit of {name}. Use one such as {_UNITS[name]}.'
            )
        values[row] = conversion(unit, _UNITS[name])(values[row])
    return values
