"""From a point's bytes to its value, or to the reason why it has none."""

from array import array
from collections.abc import Callable
from struct import Struct

from ...model.phrases import Phrase
from ...model.readings import NoValueError, Screen
from ...model.site.registers import BIT_TABLES, CurrentLoop, ModbusPoint

_FORMATS = {"u16": "H", "i16": "h", "u32": "I", "i32": "i", "u64": "Q", "i64": "q", "f32": "f", "f64": "d"}
# Each order is big- or little-endian, either as sent or once the bytes of every word are swapped.
_ORDERS = {"ABCD": (">", False), "DCBA": ("<", False), "BADC": (">", True), "CDAB": ("<", True)}
# NAMUR NE 43: a transmitter that is measuring stays between these currents.
_LEAST_MILLIAMPS, _MOST_MILLIAMPS = 3.8, 20.5

Decoder = Callable[[bytes], float]


def decoder(point: ModbusPoint, distance: int) -> Decoder:
    """For a point that lies `distance` addresses into an answer. It gives a finite value, or raises."""
    raw_of = _raw_decoder(point, distance)
    loop, limits = point.current_loop, point.plausible
    scale, offset = float(point.scale), point.offset

    if scale == 1 and not (offset or loop or limits or point.parts) and point.type[0] == "f":
        return raw_of  # the commonest kind, which needs nothing more

    scaled = _screen(point).scaled

    def decode(data: bytes) -> float:
        raw = raw_of(data)
        return scaled(_through_loop(raw, loop) if loop else raw * scale + offset)

    return decode


def _raw_decoder(point: ModbusPoint, distance: int) -> Decoder:
    if point.table in BIT_TABLES:
        return lambda data: data[distance // 8] >> distance % 8 & 1
    if point.parts:
        step = point.bits // 16
        parts = [(_number_at(point, distance + n * step), weight) for n, weight in enumerate(point.parts)]
        return lambda data: sum(number(data) * weight for number, weight in parts)
    number, bit = _number_at(point, distance), point.bit
    return number if bit is None else lambda data: int(number(data)) >> bit & 1


def _number_at(point: ModbusPoint, distance: int) -> Decoder:
    endian, swapped = _ORDERS[point.order]
    layout = Struct(endian + _FORMATS[point.type])
    position, unpack = 2 * distance, layout.unpack_from
    screened = _screen(point).raw
    return lambda data: screened(unpack(_swap_bytes(data) if swapped else data, position)[0])


def _screen(point: ModbusPoint) -> Screen:
    return Screen(
        point.sentinels,
        point.plausible,
        if_no_number=Phrase(" Check its type and order."),
        if_absurd=Phrase(" Check its order, and its address for one off."),
    )


def _through_loop(raw: float, loop: CurrentLoop) -> float:
    share = (raw - loop.raw[0]) / (loop.raw[1] - loop.raw[0])
    milliamps = round(4 + 16 * share, 9)
    if milliamps < _LEAST_MILLIAMPS:
        raise NoValueError(Phrase("is under 3.8 mA: the loop is open, or the transmitter has failed."))
    if milliamps > _MOST_MILLIAMPS:
        raise NoValueError(Phrase("is over 20.5 mA: the loop is shorted, or the transmitter has failed."))
    return loop.range[0] + share * (loop.range[1] - loop.range[0])


def _swap_bytes(data: bytes) -> bytes:
    words = array("H", data)
    words.byteswap()
    return words.tobytes()
