"""An engine's test points, from a table without times."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...model.engineering.engine_units import engine_factor
from ...model.engineering.engines import MOST_POINTS
from ...model.errors import InputError
from .cells import fold, listed, words
from .decimal_mark import NumberReader
from .grid import Grid, NotHereError
from .headings import Heading, last_bracket
from .opening import read_first
from .point_rows import point_rows
from .table import Table


class _Quantity(NamedTuple):
    key: str
    unit: str
    names: str
    """A heading has one of these words."""


_FUEL = "fuel consumption consumo combustivel combustible diesel bsfc sfc"
# What a point needs, each from the first of its quantities that the table has.
_NEEDS = {
    "speed": [_Quantity("speed", "rpm", "speed rpm rotacao velocidade velocidad")],
    "torque or power": [
        _Quantity("torque", "N·m", "torque conjugado binario par"),
        _Quantity("power", "kW", "power potencia"),
    ],
    "fuel use or efficiency": [
        _Quantity("fuel_mass", "kg/h", _FUEL),
        _Quantity("fuel_volume", "L/h", _FUEL),
        _Quantity("specific_fuel", "g/kWh", _FUEL),
        _Quantity("efficiency", "%", "efficiency rendimento eficiencia rendimiento"),
    ],
}
_FILLERS = set(words("engine shaft brake thermal specific use rate in of motor termico especifico de do em"))
_FULL_LOAD = (["full", "load"], ["plena", "carga"])
_MARKS: dict[str, bool] = dict.fromkeys(("1", "x", "yes", "true", "sim", "si", "verdadeiro"), True)
_MARKS |= dict.fromkeys(("", "0", "-", "no", "false", "nao", "falso"), False)


def read_engine_points(path: Path) -> dict[int, dict[str, float]]:
    """By line, each with the keys and in the units of an `EnginePoint`."""
    return read_first(path, _read)


def _read(grid: Grid) -> dict[int, dict[str, float]]:
    table = Table(grid, timed=False)
    columns = dict(_column(table, need) for need in _NEEDS)
    body = point_rows(table, list(columns.values()), MOST_POINTS, "an engine test")
    advice = "Write the numbers without a thousands mark, and with more or fewer than three decimals."
    numbers = NumberReader(table, range(table.width), None, advice=advice)
    points: dict[int, dict[str, float]] = {line: {} for line in body.lines.tolist()}
    for quantity, index in columns.items():
        heading, cells = table.headings[index], body.column(index)
        values, _, units = numbers.read(index, cells, body.lines)
        for row, (line, point) in enumerate(points.items()):
            unit = (units[row] if units else "") or _unit(heading, quantity) or quantity.unit
            if (factor := engine_factor(unit, quantity.unit)) is None or np.isnan(values[row]):
                raise InputError(
                    f'{table.label}:{line}: "{cells[row].strip()}" is no value for "{heading.text}". Mend it.'
                )
            point[quantity.key] = float(values[row]) * factor
    # No engine peaks under 1%: these are fractions, which is how a spreadsheet holds a percentage.
    if all(point.get("efficiency", np.inf) <= 1 for point in points.values()):
        for point in points.values():
            point["efficiency"] *= 100
    for index in (index for index, heading in enumerate(table.headings) if words(heading.text) in _FULL_LOAD):
        for (line, point), cell in zip(points.items(), body.column(index), strict=True):
            if (mark := fold(cell).strip()) not in _MARKS:
                raise InputError(f'{table.label}:{line}: is "{cell.strip()}" full load? Write yes or no.')
            point["full_load"] = _MARKS[mark]
    return points


def _column(table: Table, need: str) -> tuple[_Quantity, int]:
    for quantity in _NEEDS[need]:
        found = [index for index, heading in enumerate(table.headings) if _is(heading, quantity)]
        if len(found) > 1:
            rivals = listed(table.headings[index].text for index in found)
            raise InputError(f"{table.where}: {rivals} could each be the {need}. Keep one.")
        if found:
            return quantity, found[0]
    headings = listed(heading.text for heading in table.headings)
    raise NotHereError(
        f"{table.where}: no {need} in a known unit among {headings}. "
        'Head the columns like "speed [rpm]", "torque [N·m]", and "fuel [kg/h]" or "efficiency [%]".'
    )


def _is(heading: Heading, quantity: _Quantity) -> bool:
    if set(quantity.names.split()).isdisjoint(words(heading.text)):
        return False
    if unit := _unit(heading, quantity):
        return engine_factor(unit, quantity.unit) is not None
    return quantity.names != _FUEL  # by mass, by volume or for each kWh: only a unit tells


def _unit(heading: Heading, quantity: _Quantity) -> str:
    """Without brackets, it is whatever is not the name, as in `torque_Nm`."""
    known = _FILLERS.union(quantity.names.split())
    rest = " ".join(word for word in words(heading.text) if word not in known)
    return heading.unit or last_bracket(heading.text) or rest
