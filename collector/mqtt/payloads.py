"""From a message's bytes to a device's values."""

import json
import re
from collections.abc import Callable, Mapping
from typing import TypeAlias

from ...model.phrases import Phrase, in_a_row
from ...model.readings import NoValueError, Screen
from ...model.site.payloads import PayloadPoint, path_steps

LARGEST_PAYLOAD = 256 * 1024
DEEPEST_NESTING = 32
ABSENT = object()

Steps: TypeAlias = tuple[str, ...]

# An integer of a thousand digits becomes infinity here, rather than an overflow further on.
_JSON = json.JSONDecoder(parse_int=float, strict=False)
_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)(e[+-]?[0-9]+)?")
_SWITCHES = {"true": 1.0, "on": 1.0, "false": 0.0, "off": 0.0}
_TOO_DEEP = Phrase(
    "the payload is nested more than {deepest_nesting} levels deep.", deepest_nesting=DEEPEST_NESTING
)


class UnusableError(ValueError):
    """A message that no retry would mend. The text never quotes it, so that repeats look alike."""


def refuse_if_large(size: int) -> None:
    if size > LARGEST_PAYLOAD:
        raise UnusableError(
            Phrase(
                "the payload is larger than {largest_payload} KiB.", largest_payload=LARGEST_PAYLOAD // 1024
            )
        )


def parse(payload: bytes) -> object:
    """The JSON document in a payload, or else its bare text."""
    refuse_if_large(len(payload))
    # Small devices send a C string's closing zero, or a unit's ° in Latin-1, beside good numbers.
    text = payload.decode(errors="replace").strip("\ufeff\0 \t\r\n")
    if not text.startswith(("{", "[", '"')):
        return text
    try:
        document = _JSON.decode(text)
    except RecursionError:
        raise UnusableError(_TOO_DEEP) from None
    except ValueError:
        raise UnusableError(Phrase("the payload is not valid JSON.")) from None
    if text.count("{") + text.count("[") > DEEPEST_NESTING and _depth(document) > DEEPEST_NESTING:
        raise UnusableError(_TOO_DEEP)
    return document


def find(document: object, steps: Steps) -> object:
    """What the path leads to, or ABSENT."""
    for step in steps:
        if isinstance(document, dict):
            document = document.get(step, ABSENT)
            continue
        if isinstance(document, str) and step.isdecimal():  # gateways send registers as "[482,311]"
            document = document.strip("[] ").split(",")
        if isinstance(document, list) and step.isdecimal() and int(step) < len(document):
            document = document[int(step)]
        else:
            return ABSENT
    return document


def as_number(found: object) -> float | None:
    """A number or a switch, also when it is written as text.

    >>> [as_number(found) for found in (2.5, " 2.5", True, "OFF", "2,5", None)]
    [2.5, 2.5, 1.0, 0.0, None, None]
    """
    if isinstance(found, (float, bool)):
        return float(found)
    if isinstance(found, str):
        text = found.strip().lower()
        return float(text) if _NUMBER.fullmatch(text) else _SWITCHES.get(text)
    return None


def converter(point: PayloadPoint) -> Callable[[float | None], float]:
    """From a number as it was sent to the point's value. It raises `NoValueError` if there is none."""
    screen, scale, offset = Screen(point.sentinels, point.plausible), float(point.scale), point.offset

    def convert(number: float | None) -> float:
        if number is None:
            raise NoValueError(Phrase("is not a number."))
        return screen.scaled(screen.raw(number) * scale + offset)

    return convert


class PointReader:
    """Picks one device's points out of parsed payloads."""

    def __init__(self, points: Mapping[str, PayloadPoint]) -> None:
        self._points = [
            (name, path_steps(point.path) if point.path else (), converter(point))
            for name, point in points.items()
        ]
        self.by_position = any(steps and steps[0].isdecimal() for _, steps, _ in self._points)
        self.takes_text = self.by_position or not all(steps for _, steps, _ in self._points)
        places = dict.fromkeys(
            Phrase('at "{path}"', path=p.path) if p.path else Phrase("as a bare number")
            for p in points.values()
        )
        self.nothing_found = Phrase(
            "the payload has no value {places}.", places=in_a_row(places, Phrase(" or "))
        )

    def read(self, document: object) -> tuple[dict[str, float], dict[str, str]]:
        """The values, and what is wrong with the other points. A point left out is nothing wrong."""
        values: dict[str, float] = {}
        flaws: dict[str, str] = {}
        for name, steps, convert in self._points:
            found = find(document, steps)
            if found is ABSENT or (not steps and isinstance(found, dict | list)):
                continue
            try:
                values[name] = convert(as_number(found))
            except NoValueError as reason:
                flaws[name] = in_a_row([f'"{name}"', str(reason)])
        return values, flaws


def _depth(document: object) -> int:
    depth, level = 0, [document]
    while containers := [item for item in level if isinstance(item, dict | list)]:
        depth += 1
        level = [
            inner for item in containers for inner in (item.values() if isinstance(item, dict) else item)
        ]
    return depth
