"""A tool's answer on standard output."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ...service.formats import number
from ..output import print_json, print_table, say

if TYPE_CHECKING:
    from ...service.engineering.working import Worked


def show(result: "Worked", as_json: bool, details: Callable[[], None] = lambda: None) -> None:
    """The working, then the tool's own tables, and last what the reader came for."""
    if as_json:
        return print_json(result)
    if result.working:
        print_table(None, [(step.what, number(step.value), step.unit, step.how) for step in result.working])
        say()
    details()
    say(result.summary)
    for note in result.notes:
        say(f"- {note}")
