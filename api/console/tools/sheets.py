"""A form whose fields are named by their keys in a tool's input, such as `system.pipes.0.length`."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from ....model.engineering.checking import Mistakes
from ....model.errors import InputError
from ....model.language import local_digits, tr
from ....model.readers import current_reader
from ....model.site.document import Mistake
from ..forms import with_a_point

R = TypeVar("R")

_MOST_ROWS = 20
_BARE = re.compile(r"[-+]?[\d.]+")
# The tools take bores in metres, and speeds as ratios.
_SCALES = {"mm": 1000, "%": 100}


class Field(NamedTuple):
    key: str
    label: str
    unit: str = ""
    """Of a bare number. `flow` and `pressure` stand for the reader's."""
    choices: Sequence[tuple[str, str]] | None = None

    @property
    def symbol(self) -> str:
        if self.unit in ("flow", "pressure"):
            return current_reader().unit("flow" if self.unit == "flow" else "pressure").symbol
        return self.unit

    def typed(self, value: object) -> str:
        """From the tool's own unit."""
        if not isinstance(value, int | float):
            return str(value)
        return local_digits(f"{value * self._scale:.5g}")

    @property
    def _scale(self) -> float:
        if self.unit in ("flow", "pressure"):
            return current_reader().unit("flow" if self.unit == "flow" else "pressure").scale
        return _SCALES.get(self.unit, 1)


class Group(NamedTuple):
    title: str
    fields: Sequence[Field] = ()
    rows: tuple[str, Sequence[Field]] | None = None
    """The key of a list, and the fields of each of its items."""
    folded: bool = False
    """While it is empty."""


class Sheet:
    def __init__(self, groups: Sequence[Group], typed: Mapping[str, str]) -> None:
        self.groups = groups
        self.texts = {key: text.strip() for key, text in typed.items() if text.strip()}
        self.problems: dict[str, str] = {}
        """By key. One that belongs to no field has the empty key."""

    @property
    def is_empty(self) -> bool:
        return not any(map(self.has_text, self.groups))

    def has_text(self, group: Group) -> bool:
        return any(field.key in self.texts for row in self.rows(group) for field in row)

    def rows(self, group: Group, least: int = 0) -> Iterator[Sequence[Field]]:
        """Its own fields, then a row for each item, and one to spare."""
        yield from filter(None, [group.fields])
        key, fields = group.rows or ("", ())
        for number in range(_MOST_ROWS if fields else 0):
            yield [field._replace(key=f"{key}.{number}.{field.key}") for field in fields]
            later = (f"{key}.{other}." for other in range(number, _MOST_ROWS))
            if number + 1 >= least and not any(
                typed.startswith(row) for row in later for typed in self.texts
            ):
                return

    def fill(self, given: Mapping[str, Any]) -> None:
        """From what a tool takes. What has no field is left out."""
        values = dict(_flattened(given))
        fields = (field for group in self.groups for row in self.rows(group, _MOST_ROWS) for field in row)
        self.texts = {field.key: field.typed(values[field.key]) for field in fields if field.key in values}

    def answer(self, tool: Callable[[dict[str, Any]], R]) -> R | None:
        """None if it is refused, and `problems` then says why."""
        try:
            given = self._given()
            return None if self.problems else tool(given)
        except Mistakes as error:
            for mistake in error.found:
                self._point_at(mistake)
        except InputError as error:
            self.problems[""] = str(error)
        return None

    def _given(self) -> dict[str, Any]:
        given: dict[str, Any] = {}
        for field in self._fields():
            if (text := self.texts.get(field.key)) is None:
                continue
            try:
                text = text if field.choices else with_a_point(text)
            except InputError as error:
                self.problems[field.key] = f"{field.label}: {error}"
            *parents, last = field.key.split(".")
            inner = given
            for step in parents:
                inner = inner.setdefault(step, {})
            inner[last] = f"{text} {field.symbol}" if field.symbol and _BARE.fullmatch(text) else text
        return _with_lists(given)

    def _fields(self) -> Iterator[Field]:
        return (field for group in self.groups for row in self.rows(group) for field in row)

    def _point_at(self, mistake: Mistake) -> None:
        place = ".".join(map(str, mistake.place))
        under = [field for field in self._fields() if f"{field.key}.".startswith(f"{place}.")]
        if place and under and mistake.reason == tr("this key is required."):
            self.problems[under[0].key] = tr("Fill in “{field}”.", field=under[0].label)
        elif place and len(under) == 1:
            self.problems[under[0].key] = f"{under[0].label}: {mistake.reason}"
        else:
            self.problems[place] = f"{place}: {mistake.reason}" if place else mistake.reason


def _flattened(given: Any, place: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(given, Mapping | list | tuple):
        for key, inner in given.items() if isinstance(given, Mapping) else enumerate(given):
            yield from _flattened(inner, f"{place}{key}.")
    elif given is not None:
        yield place[:-1], given


def _with_lists(given: Any) -> Any:
    if not isinstance(given, dict):
        return given
    inner = {key: _with_lists(value) for key, value in given.items()}
    return list(inner.values()) if inner and all(map(str.isdigit, inner)) else inner
