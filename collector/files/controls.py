"""What a message calls each choice about a file: a flag on the command line, and a control on a form.

Which of the two is meant is ambient, as the reader's language is.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from ...model.language import tr, translatable


class Control(NamedTuple):
    flag: str
    label: str
    options: Mapping[str, str] = {}
    """The label of each value, if it takes one of a few."""
    example: str = ""

    @property
    def quoted(self) -> str:
        """As it stands in a message for a form."""
        return f"“{tr(self.label)}”"

    def named(self, *values: str) -> str:
        """
        >>> DECIMAL.named("point", "comma")
        '--decimal point or --decimal comma'
        >>> with on_a_form():
        ...     DECIMAL.named("point", "comma")
        '“Point” or “Comma” under “Decimal mark”'
        """
        if not values:
            return worded(self.flag, self.quoted)
        shown = (f"“{tr(self.options[value])}”" if self.options else value for value in values)
        return worded(
            tr(" or ").join(f"{self.flag} {value}" for value in values),
            tr("{values} under {control}", values=tr(" or ").join(shown), control=self.quoted),
        )


TARGET = Control("--to", translatable("Import to"))
SIGNAL = Control("--map", translatable("Holds"))
UNIT = Control("--map", translatable("Unit in the file"))
DATE_ORDER = Control(
    "--date-order",
    translatable("Order of dates"),
    {
        "dmy": translatable("Day, month, year"),
        "mdy": translatable("Month, day, year"),
        "ymd": translatable("Year, month, day"),
    },
)
DECIMAL = Control(
    "--decimal",
    translatable("Decimal mark"),
    {"point": translatable("Point"), "comma": translatable("Comma")},
)
PER_ROW = Control(
    "--per-row",
    translatable("Energy and volume"),
    {
        "counter": translatable("Running totals"),
        "starting": translatable("The use from the row's time on"),
        "ending": translatable("The use up to the row's time"),
    },
)
TIMEZONE = Control("--timezone", translatable("Time zone"))
DATE = Control("--date", translatable("First day, for times alone"), example="2025-03-01")
TIME_COLUMN = Control("--time-column", translatable("Column of times"))
CLOCK_OFFSET = Control("--clock-offset", translatable("Add to every time"), example="-90s")
MAX_AGE = Control("--max-age", translatable("A value holds for"), example="2d")
SHEET = Control("--sheet", translatable("Sheet"))
ENCODING = Control("--encoding", translatable("Encoding"), example="cp1252")

_ON_A_FORM = ContextVar("on a form", default=False)


def worded(for_flags: str, for_a_form: str) -> str:
    """Where the two differ in more than a name, as a map does from a row of the form's table."""
    return for_a_form if _ON_A_FORM.get() else for_flags


@contextmanager
def on_a_form() -> Iterator[None]:
    token = _ON_A_FORM.set(True)
    try:
        yield
    finally:
        _ON_A_FORM.reset(token)
