"""Sparkplug B payloads as plain values. This is the one place that calls protobuf."""

from functools import cache
from typing import Any, NamedTuple

from ...model.phrases import Phrase
from .payloads import UnusableError, refuse_if_large

# The fields of sparkplug_b.proto that are read, with their numbers and types. The library skips the rest.
# Text is taken as bytes, so that one badly encoded name cannot spoil a whole message.
_SCHEMA = {
    "Payload": {"timestamp": (1, "uint64"), "metrics": (2, "Metric[]"), "uuid": (4, "bytes")},
    "Metric": {
        "name": (1, "bytes"),
        "alias": (2, "uint64"),
        "timestamp": (3, "uint64"),
        "datatype": (4, "uint32"),
        "is_historical": (5, "bool"),
        "is_null": (7, "bool"),
        "properties": (9, "PropertySet"),
        "int_value": (10, "uint32"),
        "long_value": (11, "uint64"),
        "float_value": (12, "float"),
        "double_value": (13, "double"),
        "boolean_value": (14, "bool"),
        "string_value": (15, "bytes"),
    },
    "PropertySet": {"keys": (1, "bytes[]"), "values": (2, "PropertyValue[]")},
    "PropertyValue": {"int_value": (3, "uint32")},
}
_VALUES = [name for name in _SCHEMA["Metric"] if name.endswith("_value")]
_GOOD_QUALITY = 192


class Metric(NamedTuple):
    name: str
    """Empty where only the alias is sent."""
    alias: int | None
    time: int | None
    datatype: int
    """0 where it is left to the birth."""
    historical: bool
    good: bool
    null: bool
    value: int | float | bool | str | None
    """As sent, so an integer has no sign yet."""


class Payload(NamedTuple):
    time: int | None
    metrics: list[Metric]


def parse_payload(payload: bytes) -> Payload:
    from google.protobuf.message import DecodeError

    refuse_if_large(len(payload))
    try:
        message = _payload_class().FromString(payload)
    except DecodeError:
        raise UnusableError(Phrase("the payload is not Sparkplug B.")) from None
    if message.uuid == b"SPBV1.0_COMPRESSED":
        raise UnusableError(Phrase("the payload is compressed. Switch compression off in the edge node."))
    return Payload(message.timestamp or None, [_metric(metric) for metric in message.metrics])


def _metric(given: Any) -> Metric:
    value = next((getattr(given, name) for name in _VALUES if given.HasField(name)), None)
    properties = zip(given.properties.keys, given.properties.values, strict=False)
    return Metric(
        name=given.name.decode(errors="replace"),
        alias=given.alias if given.HasField("alias") else None,
        time=given.timestamp or None,
        datatype=given.datatype,
        historical=given.is_historical,
        good=all(held.int_value == _GOOD_QUALITY for key, held in properties if key == b"Quality"),
        null=given.is_null,
        value=None if given.is_null else value.decode(errors="replace") if type(value) is bytes else value,
    )


@cache
def _payload_class() -> Any:
    from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

    file = descriptor_pb2.FileDescriptorProto(name="sparkplug_b.proto", syntax="proto2")
    for title, fields in _SCHEMA.items():
        message = file.message_type.add(name=title)
        for name, (number, written) in fields.items():
            kind = written.removesuffix("[]")
            label = "LABEL_OPTIONAL" if kind == written else "LABEL_REPEATED"
            typed: dict[str, Any] = (
                {"type_name": kind} if kind in _SCHEMA else {"type": f"TYPE_{kind.upper()}"}
            )
            message.field.add(name=name, number=number, label=label, **typed)
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("Payload"))
