"""What MQTT devices publish."""

import json
from itertools import combinations
from typing import Any, TypeAlias

from ..model.errors import InputError
from ..model.site.mqtt import MqttPoint
from ..model.site.payloads import path_steps
from ..model.times import Millis, to_datetime
from .outputs import Output, Readings, all_silent

Steps: TypeAlias = tuple[str, ...]

_LIST_INDEXES = {str(index) for index in range(256)}
"""Any other number in a path, such as a register's, is more likely a key."""


class Fixed(MqttPoint):
    """A part of a payload that is always the same."""

    text: str


def fill_wildcards(topic: str, device: str) -> str:
    level = device.replace("+", "_").replace("#", "_").replace("$", "_")
    return "/".join(level if part in ("+", "#") else part for part in topic.split("/"))


class Publication:
    """What is sent on one topic. Several devices of a site file may describe parts of it."""

    def __init__(self, topic: str, outputs: list[Output[MqttPoint]], time_paths: set[str]) -> None:
        self.topic = topic
        # Where two points of a device have one path, the wired one is written last.
        self._outputs = sorted(outputs, key=lambda output: bool(output.wires))
        self._paths = [path_steps(output.point.path) if output.point.path else () for output in self._outputs]
        self._time_paths = [path_steps(path) for path in sorted(time_paths)]
        self._refuse_overlaps()

    def payload(self, readings: Readings, time: Millis) -> bytes | None:
        """None while there is nothing to send."""
        if not self._outputs or all_silent(self._outputs, readings):
            return None
        moment = to_datetime(time).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        leaves: dict[Steps, float | str | None] = dict.fromkeys(self._time_paths, moment)
        for steps, output in zip(self._paths, self._outputs, strict=True):
            raw = output.raw(readings)
            number = None if raw is None else _tidy(raw)
            leaves[steps] = output.point.text if isinstance(output.point, Fixed) else number
        return json.dumps(_tree(leaves), separators=(",", ":")).encode()

    def _refuse_overlaps(self) -> None:
        parts = [
            *zip(self._paths, self._outputs, strict=True),
            *((steps, None) for steps in self._time_paths),
        ]
        for (steps, one), (other_steps, other) in combinations(parts, 2):
            if any(step != other_step for step, other_step in zip(steps, other_steps, strict=False)):
                continue
            if steps == other_steps and _can_share(one, other):
                continue
            names = " and ".join(f'"{output}"' if output else "the time" for output in (one, other))
            raise InputError(
                f'{names} take the same place in the payload on "{self.topic}".'
                " Give one of them another path or topic."
            )


def _can_share(one: Output[MqttPoint] | None, other: Output[MqttPoint] | None) -> bool:
    if one is None or other is None:
        return one is other
    if isinstance(one.point, Fixed) or isinstance(other.point, Fixed):
        return one.point == other.point
    return one.device == other.device or not (one.wires and other.wires)


def _tidy(number: float) -> float:
    return int(number) if number == int(number) else float(f"{number:.9g}")


def _tree(leaves: dict[Steps, Any]) -> Any:
    """Objects and lists that hold each value at its path. A silent value is left out, or null in a list."""
    if () in leaves:
        return leaves[()]
    branches: dict[str, dict[Steps, Any]] = {}
    for steps, value in leaves.items():
        branches.setdefault(steps[0], {})[steps[1:]] = value
    children = {key: _tree(branch) for key, branch in branches.items()}
    if children.keys() <= _LIST_INDEXES:
        return [children.get(str(index)) for index in range(max(map(int, children)) + 1)]
    return {key: child for key, child in children.items() if child is not None}
