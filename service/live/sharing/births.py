"""Sparkplug's births are files on one machine. Copies in the database let another read the aliases too."""

import logging
import os
from pathlib import Path

from ....storage import relayed
from ....storage.database import Database

log = logging.getLogger(__name__)

_NANOS_PER_MILLI = 1_000_000


class BirthCopies:
    """Of a file and its copy, the newer counts."""

    def __init__(self, database: Database) -> None:
        self._database, self.folder = database, database.beside("births")
        self._sent: dict[str, tuple[int, int]] = {}

    def send(self) -> None:
        files = self._files()
        if not (changed := [name for name, version in files.items() if version != self._sent.get(name)]):
            return
        with self._database.writing(patience=3) as connection:
            copies = relayed.birth_times(connection)
            for name in (name for name in changed if files[name][0] >= copies.get(name, 0)):
                try:
                    content = (self.folder / name).read_text(encoding="utf-8", errors="replace")
                except OSError:  # it is being saved again
                    del files[name]
                else:
                    relayed.save_birth(connection, name, files[name][0], content)
        self._sent = files

    def fetch(self) -> None:
        """Before connecting under a client id that another machine may have had."""
        files = self._files()
        with self._database.reading() as connection:
            for name, saved_at in relayed.birth_times(connection).items():
                if name not in files or saved_at > files[name][0]:
                    self._write(name, relayed.birth(connection, name), saved_at)

    def _write(self, name: str, content: str, saved_at: int) -> None:
        path, nanos = self.folder / Path(name).name, saved_at * _NANOS_PER_MILLI
        try:
            self.folder.mkdir(exist_ok=True)
            path.write_text(content, encoding="utf-8")
            os.utime(path, ns=(nanos, nanos))
        except OSError as error:
            log.warning("A Sparkplug birth cannot be taken over: %s: %s.", path, error.strerror)

    def _files(self) -> dict[str, tuple[int, int]]:
        """By name: when it was saved, and its size."""
        try:
            found = {path.name: path.stat() for path in self.folder.glob("*.json")}
        except OSError:  # one is being saved again
            return dict(self._sent)
        return {name: (one.st_mtime_ns // _NANOS_PER_MILLI, one.st_size) for name, one in found.items()}
