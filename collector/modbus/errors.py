"""The ways in which a read fails. Each error's text is fit to show to a technician."""

from ...model.phrases import Phrase

_REFUSALS = {
    1: Phrase("the device does not have this kind of register"),
    2: Phrase(
        "the device has no such address. Addresses count from 0; a number like 40001 goes under manual"
    ),
    3: Phrase("the device does not accept a read of this length"),
    4: Phrase("the device failed while reading"),
}
_BUSY = (5, 6)
_ABSENCES = {
    10: Phrase("the gateway has no route to this unit. Check unit_id"),
    11: Phrase("the gateway is up, but the unit does not answer it. Check unit_id, the wiring and the power"),
}


class ReadError(Exception):
    pass


class UnreachableError(ReadError):
    """There is no connection, so no unit behind it can be read."""


class HeldBackError(ReadError):
    """The read was not sent, since a late answer to an earlier one could be taken for its own."""

    def __init__(self) -> None:
        super().__init__(Phrase("not asked while an earlier answer may still come."))


class NoAnswerError(ReadError):
    """The unit gave nothing usable. More requests to it now would only hold up the link."""


class BusyError(NoAnswerError):
    """The unit is there, and asks for time."""


class SilenceError(NoAnswerError):
    """Not even the gateway answered, so the link itself may be at fault."""


class HungUpError(SilenceError):
    """The connection ended while a request was waiting."""


class RefusedError(ReadError):
    """The unit is there and turned down this read. It may accept others."""

    def __init__(self, code: int) -> None:
        super().__init__(_with_code(_REFUSALS.get(code, Phrase("the device refuses the read")), code))
        self.smaller_may_work = code in (2, 3, 4)


def exception_error(code: int) -> ReadError:
    """What a Modbus exception code means for the poll."""
    if code in _BUSY:
        return BusyError(_with_code(Phrase("the device is busy"), code))
    if code in _ABSENCES:
        return NoAnswerError(_with_code(_ABSENCES[code], code))
    return RefusedError(code)


def _with_code(reason: str, code: int) -> str:
    return Phrase("{reason} (exception {code}).", reason=reason, code=code)
