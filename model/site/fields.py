"""The kinds of value that a site file holds."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, tzinfo
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    WithJsonSchema,
    model_validator,
)

from ..errors import InputError, suggestion
from ..language import tr
from ..signals import UNITS, known_signal
from ..times import ALL_TIME, Millis, Span, parse_duration, to_millis
from ..units import conversion, parse_quantity

_NUMBER_OR_TEXT = WithJsonSchema({"type": ["number", "string"]})


class Section(BaseModel):
    """A mapping in the site file. A key with nothing after it counts as absent."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _blank_is_absent(cls, given: Any) -> Any:
        return cls.without_blanks(given) if isinstance(given, dict) else {} if given is None else given

    @classmethod
    def without_blanks(cls, given: dict[str, Any]) -> dict[str, Any]:
        """An unknown key stays, to be refused: it may be the 5 of `{price: 19,5}`."""
        keys = cls.keys()
        return {key: value for key, value in given.items() if value is not None or key not in keys}

    @classmethod
    def keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]


def quantity(unit: str) -> BeforeValidator:
    """A bare number in `unit`, or text such as `73 psi`."""

    def convert(given: Any) -> Any:
        return parse_quantity(given, unit) if isinstance(given, str) else given

    return BeforeValidator(convert, json_schema_input_type=float | str)


def _duration(given: Any) -> Millis:
    return parse_duration(str(given))


def _integer(given: Any) -> Any:
    return int(given, 16) if isinstance(given, str) and re.fullmatch(r"0[xX][0-9a-fA-F]+", given) else given


def _unit(text: str) -> str:
    conversion(text, text)
    return text


def valid_name(text: str) -> str:
    if not text or text != text.strip() or "/" in text or not text.isprintable() or len(text) > 100:
        raise InputError(tr('a name has 1 to 100 printable characters, without "/" or spaces at its ends.'))
    return text


def _moment(given: Any) -> Any:
    try:
        return datetime.fromisoformat(given) if isinstance(given, str) else given
    except ValueError:
        raise InputError(
            tr('"{given}" is not a date. Write it like 2025-03-01 or 2025-03-01T18:00.', given=given)
        ) from None


def one_of(choices: Sequence[str]) -> BeforeValidator:
    """Accept a Literal's choices in any case, and suggest the near one."""

    def choose(given: Any) -> Any:
        for choice in choices:
            if str(given).casefold() == choice.casefold():
                return choice
        raise InputError(
            tr('"{given}" is not allowed here.{hint}', given=given, hint=suggestion(str(given), choices))
        )

    return BeforeValidator(choose)


Metres = Annotated[float, quantity("m")]
Flow = Annotated[float, Field(ge=0), quantity("m3/h")]
Kilowatts = Annotated[float, Field(gt=0), quantity("kW")]
Hertz = Annotated[float, Field(gt=0), quantity("Hz")]
Rpm = Annotated[float, Field(gt=0), quantity("rpm")]
Percent = Annotated[float, Field(ge=0, le=100), quantity("%")]
Duration = Annotated[Millis, Field(ge=0), BeforeValidator(_duration), _NUMBER_OR_TEXT]
Integer = Annotated[int, BeforeValidator(_integer)]
Unit = Annotated[str, AfterValidator(_unit)]
Name = Annotated[str, AfterValidator(valid_name)]
SignalName = Annotated[str, AfterValidator(known_signal), WithJsonSchema({"enum": list(UNITS)})]


class Dated(Section):
    """A setting that can be given as a list of versions, so that a change does not rewrite the past."""

    since: Annotated[datetime, BeforeValidator(_moment), WithJsonSchema({"type": "string"})] | None = None
    """When this version takes effect, in the site's zone. Without it, from the beginning."""

    def begins(self, zone: tzinfo) -> Millis:
        if self.since is None:
            return ALL_TIME.start
        return to_millis(self.since if self.since.tzinfo else self.since.replace(tzinfo=zone))


D = TypeVar("D", bound=Dated)


def one_or_more(kind: Any) -> BeforeValidator:
    """One value, or a list of them."""
    return BeforeValidator(
        lambda given: given if isinstance(given, list | tuple) else [given],
        json_schema_input_type=kind | list[kind],
    )


def distinct_dates(given: tuple[D, ...]) -> tuple[D, ...]:
    if len({version.since for version in given}) < len(given):
        raise InputError(tr('two versions begin at the same time. Give each later one its own "since" date.'))
    return given


def spans_of(given: Sequence[D], zone: tzinfo) -> Iterator[tuple[Span, D]]:
    """Each version, oldest first, with the span that it is in effect."""
    ordered = sorted(given, key=lambda version: version.begins(zone))
    ends = [version.begins(zone) for version in ordered[1:]] + [ALL_TIME.end]
    for version, end in zip(ordered, ends, strict=False):
        yield Span(version.begins(zone), end), version


def in_effect(given: Sequence[D], zone: tzinfo, time: Millis) -> D | None:
    return next((version for span, version in spans_of(given, zone) if span.holds(time)), None)
