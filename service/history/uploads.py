"""History files that wait on the server while somebody looks at what was understood of them."""

import logging
import re
import threading
from collections.abc import Iterator, Mapping
from contextvars import copy_context
from dataclasses import replace
from pathlib import Path
from secrets import token_urlsafe
from tempfile import TemporaryDirectory
from typing import Literal

from ...collector.files import Offered, preview
from ...collector.files.cells import listed
from ...collector.files.controls import UNIT, on_a_form
from ...model.assets import Asset
from ...model.errors import InputError, NotFoundError, StorageError
from ...model.language import tr
from ..workspace import Workspace
from .choices import CONTROLS, ImportChoices, import_as_chosen
from .import_summary import ColumnSummary, ImportSummary
from .importing import aimed_at

log = logging.getLogger(__name__)

LARGEST_UPLOAD = 500_000_000
_MOST_KEPT = 8
# With another of these, the file has other columns.
_SHAPING = ("sheet", "encoding", "time_column")


class Upload:
    """Is read in a thread of its own, so that its progress can be watched."""

    def __init__(self, name: str, target: Asset) -> None:
        self.key, self.target = token_urlsafe(12), target
        self.name = _file_name(name)
        self.choices = ImportChoices()
        self.stage = "Reading"
        self.share = 0.0
        self.summary: ImportSummary | None = None
        self.problem: str | None = None
        self.columns: list[Offered] = []
        self._as_found: list[Offered] = []
        self._folder = TemporaryDirectory(prefix="pumpwatch-upload-")
        self.path = Path(self._folder.name) / self.name
        self._thread = threading.Thread()

    @property
    def busy(self) -> bool:
        return self._thread.is_alive()

    @property
    def stored(self) -> bool:
        return self.summary is not None and self.summary.outcome != "dry_run"

    def start(self, workspace: Workspace, dry_run: bool) -> None:
        if self.busy or self.stored:
            raise InputError(tr("This file is being read, or has been imported already."))
        self.stage, self.share, self.summary, self.problem = "Reading", 0, None, None
        # With the context, which holds the reader's language.
        self._thread = threading.Thread(
            target=copy_context().run, args=(self._read, workspace, dry_run), name="import", daemon=True
        )
        self._thread.start()

    def correct(self, options: Mapping[str, str | None], mapping: list[tuple[str, str, str]]) -> None:
        """`mapping` has a pump, a signal and a unit for each of the first columns."""
        choices = replace(self.choices, **options)
        if any(getattr(choices, key) != getattr(self.choices, key) for key in _SHAPING):
            self.columns, self.choices = [], replace(choices, maps=(), only_mapped=False)
            return
        columns = [
            one._replace(pump=pump if signal else "", signal=signal, unit=unit)
            for one, (pump, signal, unit) in zip(self.columns, mapping, strict=False)
        ] + self.columns[len(mapping) :]
        # The headings decide until the table is changed, or is confirmed where they could not.
        if columns != self.columns or any(map(self.blames_column, columns)):
            choices = replace(choices, maps=tuple(self._maps(columns)), only_mapped=True)
            if not choices.maps:
                raise InputError(tr("Choose a signal for at least one column."))
        self.columns, self.choices = columns, choices

    def blames(self, key: str) -> bool:
        """Whether the problem, or a warning, names this one of `CONTROLS`."""
        said = self.summary.warnings if self.summary else [self.problem or ""]
        return any(CONTROLS[key].quoted in message for message in said)

    def blames_column(self, column: Offered) -> Literal["signal", "unit"] | None:
        """Which of its controls would mend the problem."""
        problem = self.problem or ""
        named = f'"{column.heading}"' in problem or listed([column.heading]) in problem
        if not named or any(map(self.blames, CONTROLS)):
            return None
        return "unit" if UNIT.quoted in problem else "signal"

    def rows(self) -> Iterator[tuple[Offered, ColumnSummary | None]]:
        """Each column, with what was read of it."""
        read: dict[str, list[ColumnSummary]] = {}
        for one in self.summary.columns if self.summary else ():
            read.setdefault(one.heading, []).append(one)
        for column in self.columns:
            yield column, read[column.heading].pop(0) if column.signal and read.get(column.heading) else None

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def discard(self) -> None:
        self._folder.cleanup()

    def _maps(self, columns: list[Offered]) -> Iterator[str]:
        for found, one in zip(self._as_found, columns, strict=True):
            # A unit that is given overrules the cells, which may each have their own.
            unit = f":{one.unit}" if one.unit not in ("", found.unit) else ""
            pump = f"{one.pump}." if one.pump else ""
            if one.signal:
                yield f"{pump}{one.signal}={one.name}{unit}"

    def _read(self, workspace: Workspace, dry_run: bool) -> None:
        try:
            with on_a_form():
                if not self.columns:
                    options = aimed_at(self.choices.read_options(workspace.site), workspace.site, self.target)
                    self.columns = self._as_found = preview(self.path, options)
                self.summary = import_as_chosen(
                    workspace, self.path, self.target, self.choices, dry_run, self._note
                )
        except (InputError, StorageError) as error:
            self.problem = str(error).replace(str(self.path), self.name)
        except Exception:
            log.exception("The import of %r failed.", self.name)
            self.problem = tr("This is a bug in pumpwatch. Its log has the details.")
        if self.stored:
            self.discard()

    def _note(self, stage: str, share: float) -> None:
        self.stage, self.share = stage, share


def _file_name(given: str) -> str:
    """One that cannot lead out of its folder, on any system."""
    name = re.sub(r'[\x00-\x1f\\/:*?"<>|]', "_", given).strip(". ")
    return name.encode(errors="replace")[-200:].decode(errors="ignore") or "upload"


class Uploads:
    """The latest few. They last as long as the process."""

    def __init__(self) -> None:
        self._kept: dict[str, Upload] = {}

    def keep(self, upload: Upload) -> None:
        if len(self._kept) >= _MOST_KEPT:
            oldest = next((one for one in self._kept.values() if not one.busy), None)
            if oldest is None:
                raise InputError(tr("Too many files are being read. Try again when one has ended."))
            self._kept.pop(oldest.key).discard()
        self._kept[upload.key] = upload

    def find(self, key: str) -> Upload:
        if key not in self._kept:
            raise NotFoundError(tr("That file is no longer on the server. Drop it again."))
        return self._kept[key]
