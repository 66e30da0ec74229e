"""RTU framing, where an answer does not say which request it belongs to."""

from collections.abc import Callable
from typing import NamedTuple

from ...model.phrases import Phrase
from ...model.times import SECOND
from .blocks import Block
from .conversation import Conversation, Question
from .framing import EXCEPTION_FLAG, RTU_OVERHEAD, Frame, first_rtu_frame, function_code, read_request

# Two of the longest frames. Whatever came before them is noise.
_KEPT_BYTES = 520
_GARBLED = Phrase(
    "the answer is garbled. Check the baud rate, the parity and the wiring, and that no two devices "
    "have this unit_id."
)


class Shape(NamedTuple):
    """All that tells one RTU answer from another."""

    unit_id: int
    function: int
    size: int

    @staticmethod
    def of(unit_id: int, block: Block) -> "Shape":
        return Shape(unit_id, function_code(block.table), block.size)


class OwedAnswers:
    """Those that timed out and may yet come. They outlive a connection, since a converter passes them on."""

    def __init__(self, seconds: Callable[[], float]) -> None:
        self._seconds = seconds
        self._until: dict[Shape, list[float]] = {}

    def wait_for(self, shape: Shape) -> float:
        """Seconds until an answer of this shape can only be a new one."""
        now = self._seconds()
        if shape in self._until:
            self._until[shape] = [until for until in self._until[shape] if until > now]
        return max(self._until.get(shape) or [now]) - now

    def any_from(self, unit_id: int, function: int) -> bool:
        return any(shape[:2] == (unit_id, function) and self.wait_for(shape) for shape in self._until)

    def add(self, shape: Shape, seconds: float) -> None:
        self._until.setdefault(shape, []).append(self._seconds() + seconds)

    def came(self, shape: Shape) -> bool:
        """False if none was owed."""
        if owed := self.wait_for(shape) > 0:
            del self._until[shape][0]
        return owed


class RtuConversation(Conversation):
    def __init__(self, owed: OwedAnswers) -> None:
        super().__init__()
        self._owed = owed
        self._sent = b""

    def data_received(self, data: bytes) -> None:
        # A two-wire adapter may hear its own request.
        self._received = (self._received + data).removeprefix(self._sent)[-_KEPT_BYTES:]
        while frame := first_rtu_frame(self._received):
            self._received = self._received[frame.length :]
            self.unanswered.clear()
            self._take(frame)

    def _take(self, frame: Frame) -> None:
        question, function = self._waiting(), frame.body[0]
        shape = Shape(frame.unit_id, function, frame.body[1])
        if question and self._answers(frame, question):
            # An exception has no length, and a retry has that of the first try: either may be the late one.
            doubtful = self._owed.any_from(frame.unit_id, function & ~EXCEPTION_FLAG)
            if self._owed.came(shape) or (function & EXCEPTION_FLAG and doubtful):
                self._owe(question, question.device.timeout / SECOND)
        else:
            self.answered_late = True
            if self._owed.came(shape):
                self._mismatch = ""

    def _request(self, question: Question) -> bytes:
        self._received = b""
        self._sent = read_request("rtu", 0, question.device.unit_id, question.block)
        return self._sent

    def _give_up_on(self, question: Question) -> None:
        if len(self._received) >= RTU_OVERHEAD:
            self._mismatch = _GARBLED
        # An answer that came damaged will not come again. Other noise says nothing about it.
        shape = Shape.of(question.device.unit_id, question.block)
        if len(self._received) != RTU_OVERHEAD + shape.size:
            self._owe(question, 0)

    def _owe(self, question: Question, time_left: float) -> None:
        device = question.device
        self._owed.add(Shape.of(device.unit_id, question.block), time_left + device.settle / SECOND)
