"""One socket or open port, from its opening to its end, which pairs each request with its own answer only."""

import asyncio
from abc import ABC, abstractmethod
from typing import NamedTuple, cast

from ...model.phrases import Phrase
from ...model.site.modbus import ModbusDevice
from ...model.times import SECOND, describe_duration
from .blocks import Block
from .errors import HungUpError, ReadError, SilenceError, exception_error
from .framing import EXCEPTION_FLAG, Frame, first_tcp_frame, function_code, read_request


class Question(NamedTuple):
    device: ModbusDevice
    block: Block
    answer: asyncio.Future[bytes]


class Conversation(asyncio.Protocol, ABC):
    _HUNG_UP = Phrase("the connection was closed without an answer. Another program may hold the only one.")

    def __init__(self) -> None:
        self.open = False
        self.closed = asyncio.Event()
        self.unanswered: list[int] = []
        """The units whose requests have timed out since anything at all was answered."""
        self.answered_late = False
        self._loop = asyncio.get_running_loop()
        self._received = b""
        self._question: Question | None = None
        self._mismatch = ""

    async def ask(self, device: ModbusDevice, block: Block, wire_seconds: float = 0) -> bytes:
        """`wire_seconds` is how long the request and the answer take to send, which is no lateness."""
        if not self.open:
            raise HungUpError(self._HUNG_UP)
        self._question = question = Question(device, block, self._loop.create_future())
        self._mismatch = ""
        self._transport.write(self._request(question))
        timer = self._loop.call_later(device.timeout / SECOND + wire_seconds, self._time_out)
        try:
            return await question.answer
        finally:
            timer.cancel()

    def close(self) -> None:
        self.open = False
        self._transport.abort()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.WriteTransport, transport)
        self.open = True

    def connection_lost(self, exc: Exception | None) -> None:
        self.open = False
        self.closed.set()
        self._fail(HungUpError(self._HUNG_UP))

    def eof_received(self) -> None:
        self.open = False

    @abstractmethod
    def _request(self, question: Question) -> bytes: ...

    @abstractmethod
    def _give_up_on(self, question: Question) -> None: ...

    def _waiting(self) -> Question | None:
        return self._question if self._question and not self._question.answer.done() else None

    def _answers(self, frame: Frame, question: Question) -> bool:
        """A gateway can give a late answer the number of the next request, so the rest must fit too."""
        function, size, body = function_code(question.block.table), question.block.size, frame.body
        if frame.unit_id != question.device.unit_id:
            self._mismatch = Phrase(
                "the answer came from unit {unit_id}. Check unit_id.", unit_id=frame.unit_id
            )
        elif len(body) == 2 and body[0] == function | EXCEPTION_FLAG:
            question.answer.set_exception(exception_error(body[1]))
        elif len(body) == 2 + size and body[0] == function and body[1] == size:
            question.answer.set_result(body[2:])
        else:
            self._mismatch = Phrase("the answer does not fit the request.")
        return question.answer.done()

    def _time_out(self) -> None:
        if question := self._waiting():
            self.unanswered.append(question.device.unit_id)
            self._give_up_on(question)
            waited = describe_duration(question.device.timeout)
            silence = Phrase(
                "no answer within {waited}. Check unit_id, the wiring and the power.", waited=waited
            )
            self._fail(SilenceError(self._mismatch or silence))

    def _fail(self, error: ReadError) -> None:
        if question := self._waiting():
            question.answer.set_exception(error)


class TcpConversation(Conversation):
    """Each request is numbered, and its answer bears the number."""

    _transaction = 0

    def data_received(self, data: bytes) -> None:
        self._received += data
        while self._received and (frame := first_tcp_frame(self._received)):
            if not frame.body:
                self._fail(
                    SilenceError(
                        Phrase(
                            "the answer is not Modbus TCP. Check the port and the gateway's mode; a plain "
                            "converter needs rtu+tcp://."
                        )
                    )
                )
                self.close()
                return
            self._received = self._received[frame.length :]
            self.unanswered.clear()
            question = self._waiting()
            if not (question and frame.transaction == self._transaction and self._answers(frame, question)):
                self.answered_late = True

    def _request(self, question: Question) -> bytes:
        self._transaction = self._transaction % 0xFFFF + 1
        return read_request("tcp", self._transaction, question.device.unit_id, question.block)

    def _give_up_on(self, question: Question) -> None:
        if self._received:  # After half a frame the stream is out of step.
            self.close()
