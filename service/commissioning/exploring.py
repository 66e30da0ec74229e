"""Finding out what an unknown register holds, and which units are on a line."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from pydantic import BaseModel, ValidationError

from ...collector.modbus.errors import NoAnswerError
from ...collector.modbus.guessing import Guess, decodings, guesses
from ...collector.modbus.survey import Reads, read_around, scan
from ...model.errors import InputError
from ...model.site.explaining import reason_of
from ...model.site.modbus import ModbusDevice
from ...model.site.registers import BIT_TABLES, Table
from .probing import connected, framing_advice


class DecodedValue(BaseModel):
    type: str
    order: str
    value: float | None
    """Null for a float that is no number, or absurd."""


class Register(BaseModel):
    address: int
    word: str | None
    """In hexadecimal; 0 or 1 for a bit."""
    problem: str | None
    """Why no value that starts here can be read."""
    decodings: list[DecodedValue]


class Match(BaseModel):
    point: dict[str, Any]
    """As a site file takes it."""
    value: float
    exact: bool
    """Whether it agrees to the last digit given."""


class RegisterSurvey(BaseModel):
    table: Table
    address: int
    registers: list[Register]
    matches: list[Match] | None
    """The likeliest first. Null where no number was expected."""


class FoundUnit(BaseModel):
    unit_id: int
    words: list[str]
    refusal: str | None


class UnitScan(BaseModel):
    link: str
    units: list[FoundUnit]
    notes: list[str]


def device_at(address: str, **settings: object) -> ModbusDevice:
    """From a command's options, which are named like the site file's keys."""
    try:
        return ModbusDevice.model_validate({"modbus": address} | settings)
    except ValidationError as error:
        first = error.errors()[0]
        option = "".join(f"--{key}: ".replace("_", "-") for key in first["loc"] if key != "modbus")
        raise InputError(f"Cannot probe: {option}{reason_of(first)}") from None


async def probe_register(
    device: ModbusDevice, table: Table, address: int, around: int, expected: Decimal | None, tolerance: float
) -> RegisterSurvey:
    near = range(max(address - around, 0), min(address + around, 0xFFFF) + 1)
    async with connected(device) as connection:
        reads = await read_around(connection, device, table, sorted(near, key=lambda at: abs(at - address)))
    if all(isinstance(outcome, NoAnswerError) for outcome in reads.values()):
        advice = framing_advice(device, reads.values())
        raise InputError(f"Unit {device.unit_id} on {device.link}: {next(iter(reads.values()))}{advice}")
    found = [
        decoding
        for (at, _), data in sorted(reads.items())
        if isinstance(data, bytes) and table not in BIT_TABLES
        for decoding in decodings(at, data)
    ]
    registers = [
        Register(
            address=at,
            word=_word(reads, table, at),
            problem=_problem(reads, at),
            decodings=[DecodedValue.model_validate(one._asdict()) for one in found if one.address == at],
        )
        for at in near
    ]
    matches = None
    if expected is not None:
        matches = [_match(table, guess) for guess in guesses(found, address, expected, tolerance)]
    return RegisterSurvey(table=table, address=address, registers=registers, matches=matches)


async def probe_units(
    devices: Sequence[ModbusDevice], table: Table, address: int, on_progress: Callable[[float], object]
) -> UnitScan:
    """`devices` differ only in their unit ids."""
    async with connected(devices[0], expects_silence=True) as connection:
        asked = await scan(connection, devices, table, address, lambda done: on_progress(done / len(devices)))
        late = connection.answered_late
    units = [
        FoundUnit(
            unit_id=unit_id,
            words=outcome.hex(" ", 2).upper().split() if isinstance(outcome, bytes) else [],
            refusal=None if isinstance(outcome, bytes) else str(outcome),
        )
        for unit_id, outcome in (one for one in asked if one.is_there)
    ]
    notes = ["Some answers came too late, so a unit may be missing. Give a longer --timeout."] * late
    if len(units) == len(devices) > 2:
        notes.append("Every unit id answers, so this may be one device that ignores the id.")
    if not units:
        reasons = [str(one.outcome) for one in asked]
        telling = min(reasons, key=reasons.count)  # one garbled answer says more than all the silence
        advice = framing_advice(devices[0], [one.outcome for one in asked])
        notes.append(f"Unit {asked[reasons.index(telling)].unit_id}: {telling}{advice}")
    return UnitScan(link=devices[0].link, units=units, notes=notes)


def _word(reads: Reads, table: Table, address: int) -> str | None:
    """A device that takes only whole values shows an address only as part of one."""
    for (first, count), data in sorted(reads.items(), key=lambda read: read[0][1]):
        if isinstance(data, bytes) and first <= address < first + count:
            return (
                str(data[0] & 1) if table in BIT_TABLES else data[2 * (address - first) :][:2].hex().upper()
            )
    return None


def _problem(reads: Reads, address: int) -> str | None:
    outcomes = [outcome for (first, _), outcome in reads.items() if first == address]
    return None if any(isinstance(outcome, bytes) for outcome in outcomes) else str(outcomes[0])


def _match(table: Table, guess: Guess) -> Match:
    address, kind, order, _ = guess.decoding
    point: dict[str, Any] = {table: address, "type": kind}
    point |= {"order": order} if order != "ABCD" or kind[1:] != "16" else {}
    point |= {"scale": guess.scale} if guess.scale != 1 else {}
    return Match(point=point, value=guess.value, exact=guess.exact)
