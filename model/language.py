"""Sentences in the reader's language. The English text is the key into `locale/`, as with gettext."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, NamedTuple

from .readers import Kind, Language, current_reader

CATALOGUES = Path(__file__).with_name("locale")
_WITH_UNIT = re.compile(r"(.*?)(?:\.(\d)f|(\.\d)?g)? (flow|pressure)")


def tr(text: str, /, **params: Any) -> str:
    """Translate, then fill in as `str.format` does, with numbers as the language writes them.

    A format that ends in ` flow` or ` pressure` takes m³/h or m, and writes the reader's unit.

    >>> tr("{flow:.1f flow} at {share:.0%}", flow=41.76, share=0.5)
    '41.8 m³/h at 50%'
    """
    return _FILLER.vformat(_language(current_reader().language).messages.get(text, [text])[0], (), params)


def trn(one: str, many: str, count: float, /, **params: Any) -> str:
    """As `tr`, in the form that suits `count`, which is also a parameter."""
    language = _language(current_reader().language)
    form = language.messages.get(one, [one, many])[0 if language.is_singular(count) else 1]
    return _FILLER.vformat(form, (), params | {"count": count})


def translatable(text: str) -> str:
    """Marks text that `tr` is given later."""
    return text


def local_digits(text: str) -> str:
    """A number as Python writes it, with the reader's decimal and thousands marks."""
    return text.translate(_language(current_reader().language).marks)


def with_unit(value: float, kind: Kind, spec: str) -> str:
    return _FILLER.format_field(value, f"{spec} {kind}")


class _Filler(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if match := _WITH_UNIT.fullmatch(format_spec):
            flags, decimals, digits, kind = match.groups()
            unit = current_reader().unit("flow" if kind == "flow" else "pressure")
            detail = f".{unit.decimals(int(decimals))}f" if decimals else f"{digits or '.4'}g"
            return f"{local_digits(format(value * unit.scale, flags + detail))} {unit.symbol}"
        text = format(value, format_spec)
        return local_digits(text) if isinstance(value, int | float) else text


_FILLER = _Filler()


class _Language(NamedTuple):
    messages: dict[str, list[str]]
    marks: dict[int, str]
    is_singular: Callable[[float], bool]


@cache
def _language(name: Language) -> _Language:
    if name == "en":
        return _Language({}, {}, lambda count: count == 1)
    from babel import Locale, numbers
    from babel.messages.pofile import read_po

    locale, messages = Locale.parse(name, sep="-"), {}
    for path in sorted((CATALOGUES / str(locale)).glob("*.po")):
        with path.open("rb") as file:
            for entry in read_po(file):
                key, forms = (_forms(part) for part in (entry.id, entry.string))
                messages[key[0]] = forms
    marks = {ord("."): numbers.get_decimal_symbol(locale), ord(","): numbers.get_group_symbol(locale)}
    # Zero takes the plural in Brazil, whatever CLDR allows.
    return _Language(messages, marks, lambda count: count != 0 and locale.plural_form(count) == "one")


def _forms(part: Any) -> list[str]:
    return [part] if isinstance(part, str) else list(part)
