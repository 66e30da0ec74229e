"""Numbers as people type them into a form, in their own language."""

import math
import re

from ...model.errors import InputError
from ...model.language import local_digits, tr

_NUMBER = re.compile(r"\s*([-+]?[\d.,]+)(.*)", re.DOTALL)


def with_a_point(text: str) -> str:
    """`1,5 bar` as `1.5 bar`, where the reader writes a decimal comma. Thousands marks are not guessed at."""
    if not (match := _NUMBER.fullmatch(text)):
        return text
    digits, mark, other = match[1], local_digits("."), local_digits(",")
    if other in digits and (
        mark in digits or re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{other}\d{{3}})+", digits)
    ):
        raise InputError(
            tr('"{text}" could be read in two ways. Write it like {example:.1f}.', text=text, example=1234.5)
        )
    return digits.replace(",", ".") + match[2]


def amount(text: str) -> float | None:
    """None for a field that was left empty."""
    if not text.strip():
        return None
    number = with_a_point(text)
    try:
        if math.isfinite(value := float(number)):
            return value
    except ValueError:
        pass
    raise InputError(tr('"{text}" is not a number. Write it like {example:.1f}.', text=text, example=1234.5))
