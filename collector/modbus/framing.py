"""The one place that calls pymodbus. It can build the four read requests, and no others.

Only pymodbus's requests and framers are used. Its client takes an answer numbered 0 for that of any
request, has one time-out for all units, and hides why a connection failed.
"""

import logging
from functools import lru_cache
from typing import NamedTuple

from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU
from pymodbus.pdu.bit_message import ReadCoilsRequest, ReadDiscreteInputsRequest
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest, ReadInputRegistersRequest

from ...model.site.lines import Framing
from ...model.site.registers import Table
from .blocks import Block

# It logs every bad frame; the collector says the same once, in plainer words.
logging.getLogger("pymodbus").setLevel(logging.CRITICAL)

EXCEPTION_FLAG = 0x80
RTU_OVERHEAD = 5
"""The bytes of an RTU answer besides its data: unit, function, count and checksum."""

_FRAMERS = {"tcp": FramerSocket(DecodePDU(is_server=False)), "rtu": FramerRTU(DecodePDU(is_server=False))}
_READS = {
    "coil": ReadCoilsRequest,
    "discrete": ReadDiscreteInputsRequest,
    "holding": ReadHoldingRegistersRequest,
    "input": ReadInputRegistersRequest,
}
_FUNCTIONS = {read.function_code for read in _READS.values()}


class Frame(NamedTuple):
    length: int
    """How many of the bytes received it uses up."""
    unit_id: int
    transaction: int
    body: bytes
    """The function code and what follows it. Empty if the bytes are not Modbus."""


def read_request(framing: Framing, transaction: int, unit_id: int, block: Block) -> bytes:
    request = _built(framing, unit_id, block.table, block.address, block.count)
    return transaction.to_bytes(2) + request[2:] if framing == "tcp" else request


@lru_cache(maxsize=20_000)
def _built(framing: Framing, unit_id: int, table: Table, address: int, count: int) -> bytes:
    """The same few are sent for ever, but for the number that a TCP frame begins with."""
    return _FRAMERS[framing].buildFrame(_READS[table](dev_id=unit_id, address=address, count=count))


def function_code(table: Table) -> int:
    return _READS[table].function_code


def first_tcp_frame(received: bytes) -> Frame | None:
    """None until the whole of it has come."""
    frame = Frame(*_FRAMERS["tcp"].decode(received))
    return frame if frame.length else None


def first_rtu_frame(received: bytes) -> Frame | None:
    """The first answer to a read whose checksum is right, after any noise.

    pymodbus's own search throws away all that it holds at the first noise that looks like a frame.
    """
    for start in range(len(received) - RTU_OVERHEAD + 1):
        function = received[start + 1]
        if function & ~EXCEPTION_FLAG in _FUNCTIONS:
            end = start + RTU_OVERHEAD + (0 if function & EXCEPTION_FLAG else received[start + 2])
            checked, checksum = received[start : end - 2], int.from_bytes(received[end - 2 : end])
            if end <= len(received) and FramerRTU.check_CRC(checked, checksum):
                return Frame(end, checked[0], 0, checked[1:])
    return None
