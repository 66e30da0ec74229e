"""History files that wait on the server while somebody looks at what was understood of them."""

import logging
import re
import threading
from contextvars import copy_context
from dataclasses import replace
from pathlib import Path
from secrets import token_urlsafe
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ...collector.files import survey
from ...model.assets import Asset
from ...model.errors import InputError, NotFoundError, StorageError
from ...model.language import tr
from ..workspace import Workspace
from .choices import ImportChoices, import_as_chosen
from .import_summary import ImportSummary

log = logging.getLogger(__name__)

LARGEST_UPLOAD = 500_000_000
_MOST_KEPT = 8


class Offered(NamedTuple):
    """A column of the file, and what it is taken for. Without a signal it is not imported."""

    heading: str
    pump: str = ""
    signal: str = ""
    unit: str = ""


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
        self._given_units: set[str] = set()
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

    def map_columns(self, chosen: list[Offered]) -> None:
        """In place of the first columns. While none is changed, the file's own headings decide."""
        chosen = [one if one.signal else Offered(one.heading) for one in chosen]
        chosen += self.columns[len(chosen) :]
        if chosen == self.columns:
            return
        if not any(one.signal for one in chosen):
            raise InputError(tr("Choose a signal for at least one column."))
        maps = []
        for was, now in zip(self.columns, chosen, strict=True):
            # A unit that is given overrules the cells, which may each have their own.
            if now.unit and now.unit != was.unit:
                self._given_units.add(now.heading)
            name = f"{now.pump}.{now.signal}" if now.pump and not self.target.pump else now.signal
            unit = f":{now.unit}" if now.unit and now.heading in self._given_units else ""
            maps += [f"{name}={now.heading}{unit}"] if now.signal else []
        self.columns, self.choices = chosen, replace(self.choices, maps=tuple(maps), only_mapped=True)

    def wait(self, seconds: float) -> None:
        self._thread.join(seconds)

    def discard(self) -> None:
        self._folder.cleanup()

    def _read(self, workspace: Workspace, dry_run: bool) -> None:
        try:
            self.summary = import_as_chosen(
                workspace, self.path, self.target, self.choices, dry_run, self._note
            )
        except (InputError, StorageError) as error:
            self.problem = str(error).replace(str(self.path), self.name)
            self.columns = self.columns or self._surveyed(workspace)
        except Exception:
            log.exception("The import of %r failed.", self.name)
            self.problem = tr("This is a bug in pumpwatch. Its log has the details.")
        else:
            used = [
                Offered(one.heading, one.asset.partition("/")[2], one.signal, one.unit)
                for one in self.summary.columns
            ]
            self.columns = used + [Offered(heading) for heading in self.summary.unused_columns]
            if not dry_run:
                self.discard()

    def _note(self, stage: str, share: float) -> None:
        self.stage, self.share = stage, share

    def _surveyed(self, workspace: Workspace) -> list[Offered]:
        """The columns of a file that cannot be read as it is, so that they can be mapped."""
        pumps = () if self.target.pump else tuple(workspace.site.stations[self.target.station].pumps)
        try:
            found = survey(self.path, replace(self.choices.read_options(workspace.site), pumps=pumps))
        except InputError:
            return []
        used = [
            Offered(one.heading, one.pump if one.pump in pumps else self.target.pump, one.signal, one.unit)
            for one in found.columns
        ]
        return used + [Offered(heading) for heading in found.unused]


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
