"""Numbers, money and times as the reader writes them, in tables, pages and messages alike."""

import math
from collections.abc import Sequence
from datetime import date, datetime, tzinfo

from ..model.language import local_digits, tr
from ..model.readers import Kind, current_reader

UNKNOWN = "–"
_NAMED = 5
_SYMBOLS = {"BRL": "R$", "EUR": "€", "GBP": "£", "USD": "US$"}
# English has no one order of day and month, so it gets ISO 8601.
_DAYS = {"en": "%Y-%m-%d", "pt-BR": "%d/%m/%Y"}


def number(value: float | None, decimals: int | None = None) -> str:
    """Without `decimals`, about four significant digits.

    >>> number(12345.6), number(1.23456), number(None)
    ('12,346', '1.235', '–')
    """
    if value is None or not math.isfinite(value):
        return UNKNOWN
    if decimals is None:
        decimals = min(3, max(0, 3 - math.floor(math.log10(abs(value))))) if value else 0
    return local_digits(f"{value:z,.{decimals}f}")


def quantity(value: float | None, kind: Kind, decimals: int = 1) -> str:
    """A flow in m³/h or a pressure in m, in the reader's unit and with its symbol."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    unit = current_reader().unit(kind)
    shown = value * unit.scale
    # Four digits are more than any meter has.
    return (
        f"{number(shown, min(unit.decimals(decimals), max(0, 4 - len(str(abs(int(shown)))))))} {unit.symbol}"
    )


def percent(share: float | None, decimals: int = 0, signed: bool = False) -> str:
    return UNKNOWN if share is None else local_digits(f"{share:{'+' * signed}z.{decimals}%}")


def money(amount: float | None, currency: str, decimals: int | None = None) -> str:
    """Without `decimals`, only a small amount has its cents."""
    if amount is None:
        return UNKNOWN
    if decimals is None:
        decimals = 0 if abs(amount) >= 20 else 2
    return f"{_SYMBOLS.get(currency, currency)} {number(amount, decimals)}".strip()


def price(amount: float, currency: str) -> str:
    """With all the decimals that a tariff gives it.

    >>> price(0.48215, "BRL"), price(20, "CHF")
    ('R$ 0.48215', 'CHF 20.00')
    """
    return money(amount, currency, max(2, len(f"{amount:.8f}".rstrip("0").partition(".")[2])))


def some_of(names: Sequence[str]) -> str:
    """
    >>> some_of("abc"), some_of("abcdefg")
    ('a, b, c', 'a, b, c, d, e and 2 more')
    """
    first = ", ".join(names[:_NAMED])
    return (
        tr("{names} and {count:,} more", names=first, count=len(names) - _NAMED) if names[_NAMED:] else first
    )


def day(which: date) -> str:
    return which.strftime(_DAYS[current_reader().language])


def local(moment: datetime | None, zone: tzinfo, seconds: bool = False) -> str:
    if moment is None:
        return UNKNOWN
    there = moment.astimezone(zone)
    return f"{day(there)} {there:%H:%M}{f':{there:%S}' * seconds}"


def calendar_text(which: date, pattern: str) -> str:
    """With names of months or days, by a CLDR pattern such as `d MMM`."""
    from babel.dates import format_date

    return format_date(which, pattern, locale=current_reader().language.replace("-", "_"))
