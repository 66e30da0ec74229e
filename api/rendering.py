"""Templates into HTML. Whatever is put in them stays text."""

from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from ..model.language import tr, trn
from ..service import labels
from ..service.formats import day, local, money, number, percent, quantity
from ..service.wording import condition


def render(template: str, **values: object) -> str:
    return environment().get_template(template).render(values)


@cache
def environment() -> Environment:
    made = Environment(
        # A printable page is one file, so it takes in the styles that the console links to.
        loader=ChoiceLoader([PackageLoader("pumpwatch.api", folder) for folder in ("templates", "static")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for function in (condition, day, local, money, number, percent, quantity):
        made.filters[function.__name__] = function
    for function in (tr, trn):
        made.globals[function.__name__] = function
    made.globals["labels"] = labels
    return made
