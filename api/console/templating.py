"""What the console's templates can call, beside what the printable pages can."""

import re
from functools import cache

from jinja2 import Environment

from ...model.assets import Asset
from ...service import labels
from ...service.formats import some_of
from ..rendering import environment
from .links import link, page_of

_NAMES = ("cause", "charge", "decision", "event", "period", "priority", "rule", "signal", "state", "verdict")
_PART = re.compile(r'live\("([\w/]+)"')


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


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
    for function in (*names, page_of, some_of):
        console.filters[function.__name__] = function
    for function in (labels.signal_value, link):
        console.globals[function.__name__] = function
    console.globals["asset_named"] = Asset
    return console
