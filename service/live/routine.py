"""A job that is repeated beside the event loop."""

import logging
import threading
import time
from collections.abc import Callable

from ...model.errors import StorageError
from ...model.phrases import Phrase

log = logging.getLogger(__name__)


class Stopping(BaseException):
    """Breaks off a long job, which is taken up again at the next start."""


class Routine(threading.Thread):
    """A database that is busy or full is waited out. Any other error ends the thread, and that shows."""

    def __init__(
        self, name: str, job: Callable[[], None], pause: Callable[[float], object], stop: threading.Event
    ) -> None:
        """`pause` is given the seconds that the job took."""
        super().__init__(name=name, daemon=True)
        self._job, self._pause, self._stopping = job, pause, stop
        self._error: str | None = None

    @property
    def problem(self) -> str | None:
        return self._error if self.is_alive() else Phrase("has died")

    def run(self) -> None:
        try:
            self._repeat()
        except BaseException:
            log.exception("The %s has died of an unexpected error.", self.name)

    def _repeat(self) -> None:
        while not self._stopping.is_set():
            began = time.monotonic()
            try:
                self._job()
                if self._error:
                    log.info("The %s has the database again.", self.name)
                self._error = None
            except Stopping:
                return
            except StorageError as error:
                if not self._error:
                    log.error("The %s is waiting for the database: %s", self.name, error)
                self._error = Phrase("is waiting for the database")
                self._stopping.wait(1)
            else:
                self._pause(time.monotonic() - began)
