"""Units as people write them, turned once into a scale and an offset."""

import math
import re
import unicodedata
from functools import cache
from typing import Any, NamedTuple

from .errors import InputError
from .language import tr

# Spellings, without case or spaces, by what pint calls them. Milliwatts and millilitres a day do not
# occur at a pumping station, so "mw" and "ml/d" are mega however they are written.
_SPELLINGS = {
    "m**3/h": "m3/h m3/hr m3h m3/hora m3/hour m3_h m3ph cmh mc/h",
    "m**3/s": "m3/s m3/sec m3s cms",
    "m**3/min": "m3/min",
    "m**3/day": "m3/d m3/day m3/dia",
    "L/s": "l/s l/sec l/seg lps lt/s lts/s lts/seg l_s",
    "L/min": "l/min lpm",
    "L/h": "l/h l/hr lph",
    "ML/day": "ml/d ml/day mld",
    "gallon/min": "gpm usgpm gal/min",
    "imperial_gallon/min": "igpm",
    "megagallon/day": "mgd",
    "ft**3/s": "cfs ft3/s",
    "m": "m meter meters metre metres metro metros",
    "cm": "cm",
    "mm": "mm",
    "km": "km",
    "ft": "ft feet",
    "inch": "in inch inches",
    "mile": "mile miles",
    "m_H2O": "mca m.c.a. m.c.a mh2o mws mwc mwg mce",
    "ft_H2O": "fth2o ftwc",
    "bar": "bar bars barg bar(g)",
    "mbar": "mbar",
    "Pa": "pa",
    "hPa": "hpa",
    "kPa": "kpa kpag",
    "MPa": "mpa",
    "psi": "psi psig",
    "kgf/cm**2": "kgf/cm2 kg/cm2",
    "inch_Hg": 'inhg in.hg "hg',
    "inch_Hg_vacuum": 'inhgvac inhgvacuum "hgvac',
    "W": "w watt watts",
    "kW": "kw",
    "MW": "mw",
    "hp": "hp",
    "metric_horsepower": "cv",
    "var": "var",
    "kvar": "kvar",
    "Mvar": "mvar",
    "W*h": "wh",
    "kW*h": "kwh",
    "MW*h": "mwh",
    "GW*h": "gwh",
    "var*h": "varh",
    "kvar*h": "kvarh",
    "Mvar*h": "mvarh",
    "m**3": "m3",
    "L": "l litre litres liter liters litros",
    "kL": "kl",
    "gallon": "gal",
    "kilogallon": "kgal",
    "megagallon": "mgal",
    "acre_foot": "acre-feet acre-foot acre-ft acrefeet acreft ac-ft",
    "ft**3": "ft3",
    "V": "v volt volts vac acv",
    "kV": "kv",
    "A": "a amp amps aca",
    "mA": "ma",
    "kA": "ka",
    "hertz": "hz",
    "turns_a_minute": "rpm 1/min min-1 r/min u/min",
    "degC": "°c oc c degc",
    "degF": "°f of f degf",
    "kelvin": "k",
    "mm/s": "mm/s",
    "m/s": "m/s",
    "inch/s": "in/s ips",
    "percent": "% percent",
    "dimensionless": "ratio pu - 1",
}
_PINT_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# In a table these are more often a tag and a ditto mark, so they get only a hint.
_SHORT_FOR = {"mi": "mile", '"': "in"}
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s,.].*?)?\s*")


class Conversion(NamedTuple):
    """Target value = source value × scale + offset."""

    scale: float = 1.0
    offset: float = 0.0

    def __call__(self, value: Any) -> Any:
        return value * self.scale + self.offset


def is_unit(text: str) -> bool:
    return _spelling(text) in _PINT_NAMES


@cache
def conversion(source: str, target: str) -> Conversion:
    """How to turn a value in `source` into `target`. A pressure becomes metres of water.

    >>> round(conversion("psi", "m")(73), 1)
    51.3
    """
    source_name, target_name = _pint_name(source), _pint_name(target)
    if source_name == target_name:
        return Conversion()
    registry = _registry()
    zero, one = (registry.Quantity(value, source_name) for value in (0.0, 1.0))
    if target_name == "m" and one.check("[pressure]"):
        target_name = "m_H2O"
    if not one.is_compatible_with(target_name):
        raise InputError(
            tr(
                '"{source}" cannot be converted to {target}.',
                source=source,
                target=target or tr("a plain number"),
            )
        )
    offset = zero.m_as(target_name)
    return Conversion(float(f"{one.m_as(target_name) - offset:.13g}"), offset)


def parse_quantity(text: str | float, unit: str) -> float:
    """Read `73 psi`, or a bare number that is already in `unit`."""
    match = _QUANTITY.fullmatch(str(text))
    if not match or not math.isfinite(float(match[1])):
        advice = (
            tr("Use a decimal point and no thousands mark.")
            if "," in str(text)
            else tr('Write it like "{example} {unit}".', example=12.5, unit=unit)
        )
        raise InputError(tr('"{text}" is not a number. {advice}', text=text, advice=advice))
    value, source = float(match[1]), match[2] or unit
    if value and match[1][0] not in "+-" and _pint_name(source) == "inch_Hg":
        raise InputError(
            tr(
                '"{text}" may be a vacuum. Write "-{number} inHg" if it is, and "+{number} inHg" if not.',
                text=text,
                number=match[1],
            )
        )
    return conversion(source, unit)(value)


def _spelling(text: str) -> str:
    return re.sub(r"[\s^]", "", unicodedata.normalize("NFKC", text).casefold())


def _pint_name(text: str) -> str:
    spelling = _spelling(text) or "ratio"
    if spelling not in _PINT_NAMES:
        raise InputError(tr('"{text}" is not a known unit.{hint}', text=text, hint=_respelled(spelling)))
    return _PINT_NAMES[spelling]


def _respelled(spelling: str) -> str:
    """Only punctuation and a plural are mended. A unit that is a letter away is often a factor away."""

    def letters(text: str) -> str:
        return re.sub(r"[-_.·*()]|(?<=[a-z]{3})s$", "", text)

    near = [known for known in _PINT_NAMES if letters(known) == letters(spelling) != ""]
    name = near[0] if near else _SHORT_FOR.get(spelling)
    return tr(' Did you mean "{name}"?', name=name) if name else ""


@cache
def _registry() -> Any:
    import pint

    registry = pint.UnitRegistry(on_redefinition="ignore")
    # Dimensions of their own, so that kW never passes for kvar, nor Hz for rpm.
    registry.define("var = [reactive_power]")
    registry.define("turns_a_minute = [shaft_speed]")
    # A vacuum gauge's scale counts up as the pressure falls.
    registry.define("inch_Hg_vacuum = -1 * inch_Hg")
    return registry
