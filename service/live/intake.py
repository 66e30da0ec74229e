"""Samples from the collectors to the writer, in batches, beside the event loop."""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...model.errors import StorageError
from ...model.readings import Sample
from ...model.times import Clock, Millis
from ...storage.spool import Batch
from .arrivals import Arrivals
from .upsets import Upsets
from .wiring import Wiring
from .writer import Writer

# Should the writer hang, as on a dead network disk. About 100 MB; past it the oldest are dropped.
_MOST_QUEUED = 200_000
_LARGEST_COMMIT = 20_000


class _Delivery(NamedTuple):
    samples: Sequence[Sample]
    on_stored: Callable[[], object] | None
    arrival: Millis
    wiring: Wiring


class Intake:
    """The collectors' sink."""

    def __init__(self, wiring: Wiring, writer: Writer, clock: Clock) -> None:
        self.wiring = wiring
        """For the samples that come from now on."""
        self.writer = writer
        self.arrivals = Arrivals()
        self.upsets = Upsets()
        self.wanted = threading.Event()
        """Set when somebody is waiting for a commit."""
        self._clock = clock
        self._queue: deque[_Delivery] = deque(maxlen=_MOST_QUEUED)
        self._unconfirmed: deque[Callable[[], object]] = deque(maxlen=_MOST_QUEUED)
        self._flushing = threading.Lock()
        self._closing = False

    @property
    def overflowing(self) -> bool:
        return len(self._queue) == _MOST_QUEUED

    def put(self, samples: Sequence[Sample], on_stored: Callable[[], object] | None = None) -> None:
        self._queue.append(_Delivery(samples, on_stored, self._clock(), self.wiring))
        if on_stored and not self.wanted.is_set():
            self.wanted.set()

    def flush(self) -> None:
        """Commit all that is waiting, the spool included. What the database does not take is spooled."""
        while not self._closing:
            with self._flushing:
                self.wanted.clear()
                self._write(self._take(_LARGEST_COMMIT))
            if not self.writer.draining and len(self._queue) < _LARGEST_COMMIT:
                return

    def store(self, samples: Sequence[Sample], wiring: Wiring) -> None:
        """Commit at once, or raise `StorageError`, for a sender that is waiting for the answer."""
        if outage := self.writer.outage:
            raise StorageError(outage.reason)
        batch: Batch = {}
        wiring.add_to(batch, samples)
        self.writer.commit(batch)
        self.upsets.note(batch)
        self.arrivals.note(samples, self._clock())

    def wind_down(self) -> None:
        """Put what is left on disk, without waiting for the spool to drain or for a database that is away."""
        self._closing = True
        self.wanted.set()
        with self._flushing:
            batch = self._take(_MOST_QUEUED)
            if outage := self.writer.outage:
                self.writer.keep(batch, outage.reason)
            else:
                self._write(batch)
            self.writer.settle()

    def _take(self, most: int) -> Batch:
        batch: Batch = {}
        for _ in range(min(len(self._queue), most)):
            samples, on_stored, arrival, wiring = self._queue.popleft()
            self.arrivals.note(samples, arrival)
            wiring.add_to(batch, samples)
            if on_stored:
                self._unconfirmed.append(on_stored)
        return batch

    def _write(self, batch: Batch) -> None:
        """Nothing is confirmed during an outage, so brokers keep the later messages themselves."""
        if self.writer.write(batch):
            while self._unconfirmed:
                self._unconfirmed.popleft()()
            self.upsets.note(batch)
