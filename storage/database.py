"""The database: its transactions, and locks between processes."""

import logging
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from contextvars import ContextVar
from pathlib import Path

from sqlalchemy import Connection, exists, select

from ..model.errors import StorageError
from .address import Address, name_of
from .backends.base import Backend, Locks
from .backends.sqlite import Sqlite
from .backups import write_backup
from .copying import Progress, Side, copy_rows
from .migrations import formats
from .migrations.upgrading import upgrade
from .tables import about, metadata

log = logging.getLogger(__name__)

_RETRY_SECONDS = 0.05


class Database:
    def __init__(self, address: Address, state_folder: Path = Path()) -> None:
        """Open it, making or upgrading it if need be. `state_folder` takes a server's local files."""
        self.address, self.name = address, name_of(address)
        self._state_folder = state_folder
        self._relied_on: ContextVar[tuple[Locks, ...]] = ContextVar("locks", default=())
        self.backend = _backend(address)
        self.identity = ""
        """Tells this installation from any other, wherever it is moved."""
        try:
            if self._format() != formats.latest():
                with self.lock("format"):
                    self._upgrade()
            self._recognise()
        except BaseException:
            self.close()
            raise

    def reading(self) -> AbstractContextManager[Connection]:
        """One consistent view, which blocks no writer."""
        return self.backend.reading()

    @contextmanager
    def writing(self, patience: float | None = None) -> Iterator[Connection]:
        """Keep it short: live polling waits for it. `patience` is the seconds to wait for other writers.

        On PostgreSQL others write meanwhile, so whatever checks before it writes must `take_turn`.
        """
        with self.backend.writing(patience) as connection:
            if formats.edition_of(connection) != self._edition:
                raise StorageError(f"{self.name}: it has been restored or upgraded. Restart pumpwatch.")
            yield connection
            if any(locks.lost() for locks in self._relied_on.get()):
                raise StorageError(f"{self.name}: the connection was lost, and a lock with it.")

    def locks(self) -> Locks:
        """For holding many locks for long, on a connection of their own. Close it afterwards."""
        return self.backend.locks()

    @contextmanager
    def lock(self, name: str, wait: bool = True) -> Iterator[bool]:
        """Hold a named lock against other threads and processes. Yields whether it was free.

        Should it be lost, this thread's writes fail until the block is left.
        """
        with closing(self.locks()) as locks:
            while not (held := locks.take(name)) and wait:
                time.sleep(_RETRY_SECONDS)
            before = self._relied_on.set((*self._relied_on.get(), locks))
            try:
                yield held
            finally:
                self._relied_on.reset(before)

    def beside(self, suffix: str) -> Path:
        """The name for a local file or folder that belongs with the database."""
        if isinstance(self.address, Path):
            return self.address.with_name(f"{self.address.name}.{suffix}")
        try:
            self._state_folder.mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise StorageError(
                f"{self._state_folder}: {error.strerror}. Set PUMPWATCH_STATE to a folder for local files."
            ) from error
        return self._state_folder / f"{self.identity}.{suffix}"

    def holds_data(self) -> bool:
        with self.reading() as connection:
            tables = (table for table in metadata.sorted_tables if table is not about)
            return any(connection.scalar(select(exists().select_from(table))) for table in tables)

    def replace_with(self, source: Side, on_progress: Progress) -> dict[str, int]:
        """Become a copy of another, identity and all. Returns the rows of each table."""
        with self.backend.altering() as connection:
            # `about` first, since every write begins by reading it.
            self.backend.empty(connection, sorted(metadata.sorted_tables, key=lambda one: one is not about))
            rows = copy_rows(metadata, source, Side(self.backend, connection), on_progress)
            formats.new_edition(connection)
        self._recognise()
        return rows

    def close(self) -> None:
        self.backend.close()

    def _format(self) -> str:
        with self.reading() as connection:
            return formats.format_of(connection, self.name)

    def _recognise(self) -> None:
        with self.reading() as connection:
            self.identity, self._edition = formats.identity_of(connection), formats.edition_of(connection)

    def _upgrade(self) -> None:
        found, latest = self._format(), formats.latest()  # another process may have been first
        if found == formats.EMPTY:
            upgrade(self.backend, found)
        elif found != latest:
            if found != formats.UNSTAMPED:  # that is always a file, which needs no identity for `beside`
                self._recognise()
            backup = self.beside(f"before-{latest}.backup")
            log.warning("Upgrading %s to format %s, after a backup to %s.", self.name, latest, backup)
            try:
                write_backup(self.backend, backup)
                upgrade(self.backend, found)
            except Exception as error:
                raise StorageError(f"{self.name} could not be upgraded, and is as it was: {error}") from error


def _backend(address: Address) -> Backend:
    if isinstance(address, Path):
        return Sqlite(address)
    from .backends.postgres import Postgres  # its driver is slow to import

    return Postgres(address)
