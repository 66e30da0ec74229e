"""How Modbus devices are reached: by a host and port, or on a serial line."""

import re
from functools import lru_cache
from typing import Annotated, Literal, NamedTuple, TypeAlias
from urllib.parse import parse_qsl, unquote

from pydantic import AfterValidator

from ..errors import InputError, suggestion
from .sources import Endpoint, checked_address

Framing: TypeAlias = Literal["tcp", "rtu"]

_SERIAL_EXAMPLE = "rtu:///dev/ttyUSB0?baud=9600&parity=E"
_EXAMPLES = f"tcp://192.0.2.10:502, rtu+tcp://192.0.2.10:4001 or {_SERIAL_EXAMPLE}"
_SETTINGS = {
    "baud": (r"[1-9][0-9]{2,6}", "a number like 9600 or 19200"),
    "parity": (r"N|E|O|NONE|EVEN|ODD", "N, E or O"),
    "stop_bits": (r"1|2", "1 or 2"),
}


class SerialLine(NamedTuple):
    path: str
    baud: int
    parity: str
    stop_bits: int

    @property
    def byte_seconds(self) -> float:
        return (9 + (self.parity != "N") + self.stop_bits) / self.baud

    def __str__(self) -> str:
        return self.path


class Transport(NamedTuple):
    """It holds no password, so it can be shown."""

    endpoint: Endpoint | SerialLine
    framing: Framing


@lru_cache(maxsize=20_000)
def transport_of(url: str) -> Transport:
    """
    >>> transport_of("rtu:///dev/ttyUSB0?parity=even").endpoint
    SerialLine(path='/dev/ttyUSB0', baud=9600, parity='E', stop_bits=1)
    """
    scheme = url.partition(":")[0].strip().lower()
    if scheme == "rtu":
        return Transport(_serial_line(url), "rtu")
    checked_address(url, ("tcp", "rtu+tcp"), _EXAMPLES)
    return Transport(Endpoint.of(url, 502), "tcp" if scheme == "tcp" else "rtu")


def _serial_line(url: str) -> SerialLine:
    if not (match := re.fullmatch(r"rtu://(?:/?(COM[0-9]+)|(/[^?#]+))(?:\?([^#]*))?", url, re.IGNORECASE)):
        raise InputError(
            f"this is not a serial port. Write it like {_SERIAL_EXAMPLE}, with three slashes."
            " For RTU through a converter, write rtu+tcp://host:port."
        )
    path = unquote(match[1] or match[2])
    if not path.isprintable():
        raise InputError("the path of a serial port has only printable characters.")
    given = {"baud": "9600", "parity": "N", "stop_bits": "1"}
    for key, value in parse_qsl(match[3] or "", keep_blank_values=True):
        if key not in _SETTINGS:
            raise InputError(f'a serial line has no setting "{key}".{suggestion(key, _SETTINGS)}')
        pattern, wanted = _SETTINGS[key]
        if not re.fullmatch(pattern, value.upper()):
            raise InputError(f'{key} is {wanted}, not "{value}".')
        given[key] = value.upper()
    return SerialLine(path, int(given["baud"]), given["parity"][0], int(given["stop_bits"]))


def _usable(url: str) -> str:
    transport_of(url)
    return url


ModbusAddress = Annotated[str, AfterValidator(_usable)]
