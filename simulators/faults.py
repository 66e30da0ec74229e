"""What can be made to go wrong, and how to write it on a command line."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..model.assets import Asset
from ..model.errors import InputError, suggestion
from ..model.signals import known_signal
from ..model.site.schema import Site
from ..model.times import Millis, parse_duration


class FaultKind(NamedTuple):
    strikes: Literal["pump", "station", "sensor"]
    size: str = ""
    """What the size means; empty if the fault is all or nothing."""
    default: float = 1
    least: float = -math.inf
    most: float = math.inf


KINDS = {
    "wear": FaultKind("pump", "the share of best-efficiency flow that leaks past the rings", 0.2, 0, 1),
    "fouling": FaultKind("pump", "the share of head lost at best-efficiency flow", 0.15, 0, 1),
    "drag": FaultKind("pump", "the share added to shaft power", 0.15, 0, 2),
    "throttling": FaultKind("pump", "the share of flow that the valve takes away", 0.4, 0, 0.95),
    "trip": FaultKind("pump", "the drive's fault code", 21, 1, 0xFFFF),
    "no_flow": FaultKind("pump"),
    "backflow": FaultKind("pump", "the share of best-efficiency flow that runs back", 0.1, 0, 1),
    "unbalance": FaultKind("pump", "the share by which one phase's voltage is off the mean", 0.04, 0, 0.15),
    "falling_level": FaultKind("station", "the fall in metres", 4),
    "demand": FaultKind("station", "the share added to customers' use", 0.2, -1, 10),
    "set_point": FaultKind("station", "the metres added to the pressure that the drive holds", -5),
    "leak": FaultKind("station", "the new leak's share of the usual mean flow", 0.1, 0, 10),
    "drift": FaultKind("sensor", "the share added to the reading", -0.12, -1, 100),
    "offset": FaultKind("sensor", "what is added to the reading, in the signal's unit", 5),
    "frozen": FaultKind("sensor"),
    "outage": FaultKind("sensor"),
}
_OPTIONS = ("signal", "size", "after", "ramp", "lasts", "hours")


@dataclass(frozen=True)
class Fault:
    """One thing gone wrong. A pump's fault that is given a station strikes all of its pumps."""

    kind: str
    asset: Asset
    start: Millis
    size: float | None = None
    """See `KINDS` for its meaning and its default."""
    ramp: Millis = 0
    """The fault grows linearly to its full size over this time."""
    end: Millis | None = None
    signal: str | None = None
    """The sensor that is struck. An outage without one silences the asset, and a station's pumps too."""
    hours: tuple[float, float] | None = None
    """A set point holds each day from the first of these to the second, by the site's clock."""

    def __post_init__(self) -> None:
        kind = KINDS[_known("fault", self.kind, KINDS)]
        if self.signal is not None:
            known_signal(self.signal)
            if kind.strikes != "sensor":
                raise InputError(f"{self.kind} is not a sensor's fault, so it takes no signal.")
        elif kind.strikes == "sensor" and self.kind != "outage":
            raise InputError(f"{self.kind} needs a signal. Add one, like signal=flow.")
        if self.size is not None and not kind.size:
            raise InputError(f"{self.kind} is all or nothing, so it takes no size.")
        if self.size is not None and not kind.least <= self.size <= kind.most:
            raise InputError(f"the size of {self.kind} is {kind.size}, from {kind.least:g} to {kind.most:g}.")
        if self.hours and self.kind != "set_point":
            raise InputError(f"only set_point takes hours, and {self.kind} lasts all day.")
        if self.hours and not all(0 <= hour <= 24 and hour % 0.25 == 0 for hour in self.hours):
            raise InputError("hours are from 0 to 24, in steps of 0.25.")
        if self.ramp < 0:
            raise InputError("a ramp cannot be negative.")
        if self.end is not None and self.end <= self.start:
            raise InputError("a fault must end after it starts.")

    @property
    def full_size(self) -> float:
        return KINDS[self.kind].default if self.size is None else self.size


def parse_fault(text: str, site: Site, now: Millis) -> Fault:
    """Read `north/p1:wear`, or `north/p1:drift,signal=flow,size=-0.12,after=10min,ramp=1h,lasts=2h`."""
    # Names may hold colons and commas, but what follows them holds no colon.
    asset, _, description = text.rpartition(":")
    kind, *settings = (part.strip() for part in description.split(","))
    try:
        if not asset:
            raise InputError("write the asset and the fault, like north/p1:wear.")
        options = _options(settings)
        start = now + parse_duration(options.get("after", "0"))
        return Fault(
            kind,
            site.find(asset.strip()),
            start,
            size=_number(options["size"]) if "size" in options else None,
            ramp=parse_duration(options.get("ramp", "0")),
            end=start + parse_duration(options["lasts"]) if "lasts" in options else None,
            signal=options.get("signal"),
            hours=_hours(options["hours"]) if "hours" in options else None,
        )
    except InputError as error:
        raise InputError(f'Fault "{text}": {error}') from None


def _options(settings: list[str]) -> dict[str, str]:
    options: dict[str, str] = {}
    for setting in settings:
        key, _, value = (part.strip() for part in setting.partition("="))
        if _known("option", key, _OPTIONS) in options:
            raise InputError(f'"{key}" is given twice.')
        if not value:
            raise InputError(f'"{key}" needs a value. Write it as {key}=VALUE.')
        options[key] = value
    return options


def _known(what: str, name: str, choices: Iterable[str]) -> str:
    if name not in choices:
        raise InputError(f'there is no {what} "{name}".{suggestion(name, choices)}')
    return name


def _hours(text: str) -> tuple[float, float]:
    if not (match := re.fullmatch(r"(\d\d?(?:\.\d+)?)-(\d\d?(?:\.\d+)?)", text)):
        raise InputError(f'"{text}" is not a range of hours. Write it like 23-5 or 22.5-6.')
    return float(match[1]), float(match[2])


def _number(text: str) -> float:
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f'"{text}" is not a number. Write it like 0.2 or 20%.')
    return number / 100 if text.endswith("%") else number
