"""Templates into HTML. Whatever is put in them stays text."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..model.language import tr, trn
from ..model.readers import current_reader
from ..service.formats import day, local, money, number, percent, quantity
from ..service.wording import condition


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("pumpwatch.api"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for function in (condition, day, local, money, number, percent, quantity):
        environment.filters[function.__name__] = function
    for function in (current_reader, tr, trn):
        environment.globals[function.__name__] = function
    return environment
