"""Sparkplug B messages, made sense of by the births before them."""

from typing import Literal, NamedTuple

from ...model.phrases import Phrase
from ...model.site.sparkplug import SparkplugTopic
from .births import Birth, Births, Node
from .payloads import as_number
from .protobuf import Metric, Payload, parse_payload

WAITING = Phrase(
    "waiting for a birth message. Restart the edge node, or have its host application ask for one."
)

# Int8 to Int64, and UInt8 to UInt64: whether each has a sign, and its bits.
_INTEGERS = {1 + n: (n < 4, 8 << n % 4) for n in range(8)}
# Float, Double, Boolean, String and Text.
_OTHERS = {9: float, 10: float, 11: bool, 12: str, 14: str}


class Value(NamedTuple):
    name: str
    time: int | None
    historical: bool
    number: float | None
    """An int for an integer type."""
    flaw: str = ""
    """Why there is no number, to follow the metric's name."""


class Event(NamedTuple):
    kind: Literal["values", "death"]
    topic: SparkplugTopic
    time: int | None = None
    values: tuple[Value, ...] = ()
    unnamed: bool = False
    """Whether it had aliases that no known birth explains."""


def read_event(topic: SparkplugTopic, body: bytes, retained: bool, births: Births) -> Event | None:
    """Keeps `births` up to date. None for what tells nothing, such as a command or an outdated death."""
    scope, kind = topic.kind[:1], topic.kind[1:]
    if scope != ("D" if topic.device else "N") or kind not in ("BIRTH", "DATA", "DEATH"):
        return None
    payload, node = parse_payload(body), births.of(topic.publisher)
    if kind == "DEATH":
        if retained or not _dies(node, topic.device, payload):
            return None
        births.save(topic.publisher)
        # A node's death is its will, which was written when it connected.
        return Event("death", topic, payload.time if topic.device else None)
    if kind == "BIRTH":
        _is_born(node, topic.device, payload, retained)
        births.save(topic.publisher)
    birth = node.births.get(topic.device) or Birth()
    values, unnamed = [], False
    for metric in payload.metrics:
        if name := metric.name or (metric.alias is not None and birth.names.get(metric.alias)):
            # A birth says what holds now, though each metric may be stamped with its last change.
            present = kind == "BIRTH" and not metric.historical
            time = (payload.time or metric.time) if present else (metric.time or payload.time)
            number = _number(metric, metric.datatype or birth.datatypes.get(name, 0))
            values.append(Value(name, time, metric.historical, *number))
        else:
            unnamed = True
    return Event("values", topic, payload.time, tuple(values), unnamed)


def _life(payload: Payload) -> int | None:
    return next((m.value for m in payload.metrics if m.name == "bdSeq" and type(m.value) is int), None)


def _is_born(node: Node, device: str, payload: Payload, retained: bool) -> None:
    if not device:
        node.life = _life(payload)
        if not retained:  # its devices' births follow, whereas retained messages come in any order
            node.births.clear()
    named = [metric for metric in payload.metrics if metric.name]
    node.births[device] = Birth(
        names={metric.alias: metric.name for metric in named if metric.alias is not None},
        datatypes={metric.name: metric.datatype for metric in named},
    )


def _dies(node: Node, device: str, payload: Payload) -> bool:
    """Aliases end with a life, since the next birth may be missed and give them to other metrics."""
    if device:
        node.births.pop(device, None)
        return True
    if None not in (node.life, life := _life(payload)) and life != node.life:
        return False
    node.births.clear()
    return True


def _number(metric: Metric, datatype: int) -> tuple[float | None, str]:
    value = metric.value
    if not metric.good:
        return None, Phrase("has a bad or stale quality.")
    if metric.null:
        return None, Phrase("has no value: the node sent a null.")
    if value is None or (datatype and datatype not in _INTEGERS and datatype not in _OTHERS):
        return None, Phrase("is not a number.")
    if type(value) is int and not datatype:
        return None, Phrase("is an integer of unknown type: {waiting}", waiting=WAITING)
    if datatype and type(value) is not _OTHERS.get(datatype, int):
        return None, Phrase("is not of the type that its birth declared: {waiting}", waiting=WAITING)
    if type(value) is int:
        # Some publishers extend the sign of a narrow type to 32 bits, and others do not.
        signed, bits = _INTEGERS[datatype]
        value %= 1 << bits
        return value - (1 << bits) if signed and value >> (bits - 1) else value, ""
    number = as_number(value)
    return number, Phrase("is not a number.") if number is None else ""
