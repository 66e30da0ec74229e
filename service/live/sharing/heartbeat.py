"""Tells other workers that this one lives, what it holds, and how its devices are doing."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from ....model.errors import StorageError
from ....model.times import DAY, MINUTE, SECOND, Millis
from ....storage import workers
from ...workspace import Workspace
from ..device_reports import DeviceReport
from .coverage import GONE_AFTER
from .holder import Holder

BEAT_EVERY = 5 * SECOND
_ALL_REPORTS_EVERY = MINUTE
_FORGOTTEN_AFTER = 7 * DAY
_PATIENCE = 3.0

Reports = Mapping[tuple[str, str], DeviceReport]
"""By station and device."""


class Heartbeat:
    """A worker that is alone has nobody to report to, and writes only its one row."""

    def __init__(self, workspace: Workspace, holder: Holder, reports: Callable[[], Reports]) -> None:
        self._workspace, self._holder, self._reports = workspace, holder, reports
        self._noted: object = None
        self._reported: dict[tuple[str, str], object] = {}
        self._beaten_at: Millis = 0
        self._refreshed_at: Millis = 0
        self._left = False

    def round(self, held: Mapping[str, str | None]) -> bool:
        """`held` is what the worker has taken up of the holder's. True if a beat was due."""
        database, holder, now = self._workspace.database, self._holder, self._workspace.clock()
        due = held is not self._noted or not 0 <= now - self._beaten_at < BEAT_EVERY
        if not (due and holder.sure and held is holder.held):
            return False
        with database.reading() as connection:
            company = workers.seen_since(connection, now - GONE_AFTER, other_than=holder.id)
        afresh = held is not self._noted or (company and abs(now - self._refreshed_at) >= _ALL_REPORTS_EVERY)
        reports = self._reports() if company else {}
        changed = {
            key: report.stored()
            for key, report in reports.items()
            if afresh or report.gist != self._reported.get(key)
        }
        with database.writing(_PATIENCE) as connection:
            if self._left:
                return False
            if afresh:
                workers.forget(connection, now - _FORGOTTEN_AFTER)
                workers.note_holdings(connection, holder.id, held)
            workers.check_in(connection, holder.id, holder.name, now)
            workers.save_reports(connection, holder.id, changed)
            if self._reported and not company:  # they would grow old, and mislead whoever comes next
                workers.withdraw_reports(connection, holder.id)
        self._noted, self._beaten_at = held, now
        self._reported = {key: report.gist for key, report in reports.items()}
        if afresh:
            self._refreshed_at = now
        return True

    def leave(self) -> None:
        """So that the others need not wait to learn of it, nor take it for a death."""
        self._left = True
        if self._holder.sure:
            with suppress(StorageError), self._workspace.database.writing(patience=1) as connection:
                workers.check_out(connection, self._holder.id)
