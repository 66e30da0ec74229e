"""The units of an engine test. No signal has them, so a history file's headings must not match them."""

import re
import unicodedata
from typing import Any

from pydantic import BeforeValidator

from ..errors import InputError
from ..units import conversion, parse_quantity

# What each spelling is worth in the default unit, whatever its case and punctuation.
_FACTORS = {
    "N·m": {"N·m": 1, "daN·m": 10, "kgf·m": 9.80665, "m·kgf": 9.80665, "kg·m": 9.80665}
    | dict.fromkeys(("lbf·ft", "lb·ft", "ft·lbf", "ft·lb"), 1.3558179),
    "kg/h": {"kg/h": 1, "g/s": 3.6, "lb/h": 0.45359237},
    "g/kWh": {"g/kWh": 1, "kg/kWh": 1000, "g/cv·h": 1 / 0.73549875, "g/hp·h": 1 / 0.74569987}
    | {"lb/hp·h": 453.59237 / 0.74569987},
    "L/h": {"L/h": 1, "gal/h": 3.785411784, "gph": 3.785411784},
    "MJ/kg": {"MJ/kg": 1, "kJ/kg": 0.001, "kcal/kg": 0.0041868, "Btu/lb": 0.002326},
    "kg/L": {"kg/L": 1, "g/cm3": 1, "kg/m3": 0.001, "g/L": 0.001},
}
_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)


def engine_factor(unit: str, target: str) -> float | None:
    """How many of `target` one `unit` is, if it is a unit of the same thing.

    >>> engine_factor("kgf.m", "N·m")
    9.80665
    """
    factors = {_letters(known): factor for known, factor in _FACTORS.get(target, {}).items()}
    if _letters(unit) in factors:
        return factors[_letters(unit)]
    try:
        return conversion(unit, target).scale
    except InputError:
        return None


def engine_quantity(target: str) -> BeforeValidator:
    """A bare number in `target`, or text such as `42 kgf·m`."""

    def convert(given: Any) -> Any:
        if not isinstance(given, str):
            return given
        if not (match := _NUMBER_AND_UNIT.fullmatch(given)):
            raise InputError(f'"{given}" is not a number. Write it like "12.5 {target}".')
        if (factor := engine_factor(match[2] or target, target)) is None:
            raise InputError(f'"{match[2]}" is not known here. Use one of {", ".join(_FACTORS[target])}.')
        return parse_quantity(match[1], "") * factor

    return BeforeValidator(convert, json_schema_input_type=float | str)


def _letters(unit: str) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKC", unit).casefold())
