"""What the console's templates can call, beside what the printable pages can."""

import re
from functools import cache

from jinja2 import Environment

from ...service import labels
from ...service.formats import some_of
from ..rendering import environment
from .links import link, page_of

_NAMES = ("cause", "charge", "decision", "event", "period", "priority", "rule", "signal", "state", "verdict")
_PART = re.compile(r'live\("([\w/]+)"')
_BY_A_NUMBER = re.compile(r"(?<=[$€£]) (?=\d)|(?<=\d) (?=(?:kWh?|m³|m|L/s|gpm|bar|psi)\b)")


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


def unbroken(sentence: str) -> str:
    """So that no line ends between a number and its unit or currency."""
    return _BY_A_NUMBER.sub("\N{NO-BREAK SPACE}", sentence)


@cache
def parts_of(page: str) -> list[str]:
    """Those that the page and its frame keep live. No other template can be asked for."""
    console = _environment()
    assert console.loader
    sources = (console.loader.get_source(console, f"console/{name}.html")[0] for name in ("frame/page", page))
    return [part for source in sources for part in _PART.findall(source)]


@cache
def _environment() -> Environment:
    console = environment()
    names = [getattr(labels, f"{name}_name") for name in _NAMES]
    for function in (*names, page_of, some_of, unbroken):
        console.filters[function.__name__] = function
    for function in (labels.signal_value, link):
        console.globals[function.__name__] = function
    return console
