"""An SQLite file: one writer at a time, and file locks in a folder beside it."""

import hashlib
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout
from sqlalchemy import URL, Connection, Table, column, create_engine, delete, event, func, insert, select
from sqlalchemy import table as plain_table
from sqlalchemy.exc import DBAPIError

from ...model.errors import InputError, StorageError
from .base import BUSY_SECONDS, Backend, Locks

_SEQUENCES = plain_table("sqlite_sequence", column("name"), column("seq"))


class Sqlite(Backend):
    def __init__(self, path: Path, archive: bool = False) -> None:
        """An `archive` has no log beside it, so it is one file, and reading it changes nothing."""
        if not path.parent.is_dir():
            raise InputError(f"The database cannot be made: there is no folder {path.parent}.")
        self._path = path
        self._engine = create_engine(
            URL.create("sqlite", database=str(path)),
            connect_args={"timeout": BUSY_SECONDS, "isolation_level": None},  # transactions are begun by hand
            hide_parameters=True,
        )
        if not archive:
            with suppress(OSError):  # SQLite would let all users read it, and the passwords' hashes in it
                path.touch(0o660, exist_ok=False)
            event.listen(self._engine, "connect", _configure)
        # SQLite's own waiting polls ever more slowly, so writers in one process queue here instead.
        self._one_writer = threading.Lock()
        self._inode: int | None = None

    def reading(self) -> AbstractContextManager[Connection]:
        return self._transaction(BUSY_SECONDS, "BEGIN")

    @contextmanager
    def writing(self, patience: float | None) -> Iterator[Connection]:
        if not self._one_writer.acquire(timeout=-1 if patience is None else patience):
            raise StorageError(f"{self._path}: database is locked.")
        try:
            with self._transaction(patience or BUSY_SECONDS, "BEGIN IMMEDIATE") as connection:
                yield connection
        finally:
            self._one_writer.release()

    @contextmanager
    def altering(self) -> Iterator[Connection]:
        # SQLite alters a table by making it anew, so references can be checked only at the end.
        try:
            with self._transaction(BUSY_SECONDS, "PRAGMA foreign_keys=OFF", "BEGIN IMMEDIATE") as connection:
                yield connection
                if orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                    raise StorageError(f"{self._path}: a row of {orphan[0]} refers to none of {orphan[2]}.")
        finally:
            self._engine.dispose()

    def empty(self, connection: Connection, tables: Sequence[Table]) -> None:
        for table in tables:
            connection.execute(delete(table))

    def copy_to(self, empty_file: Path) -> None:
        """Of one moment, while others write."""
        try:
            with self._engine.connect() as connection:
                connection.exec_driver_sql("VACUUM INTO ?", (str(empty_file.absolute()),))
        except DBAPIError as error:
            raise StorageError(f"{self._path} cannot be copied: {error.orig}.") from error

    def locks(self) -> Locks:
        return FileLocks(self._path.with_name(f"{self._path.name}.locks"))

    def in_use(self) -> bool:
        self._engine.dispose()
        try:
            with closing(sqlite3.connect(self._path, timeout=0)) as alone:
                alone.execute("PRAGMA locking_mode=EXCLUSIVE")  # which even an idle connection prevents
                alone.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
                return True
            raise StorageError(f"{self._path}: {error}.") from error
        return False

    def last_id(self, connection: Connection, table: Table) -> int:
        given = connection.scalar(select(_SEQUENCES.c.seq).filter_by(name=table.name))
        return max(given or 0, connection.scalar(select(func.max(*table.primary_key))) or 0)

    def set_last_id(self, connection: Connection, table: Table, last: int) -> None:
        if table.dialect_options["sqlite"]["autoincrement"]:
            connection.execute(delete(_SEQUENCES).filter_by(name=table.name))
            connection.execute(insert(_SEQUENCES).values(name=table.name, seq=last))

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _transaction(self, patience: float, *opening: str) -> Iterator[Connection]:
        if self._inode is not None:
            self._must_be_in_place()
        try:
            with self._engine.begin() as connection:
                if self._inode is None:
                    self._must_be_in_place()
                if connection.info.get("patience", BUSY_SECONDS) != patience:
                    connection.exec_driver_sql(f"PRAGMA busy_timeout={round(patience * 1000)}")
                    connection.info["patience"] = patience
                for statement in opening:
                    connection.exec_driver_sql(statement)
                yield connection
        except DBAPIError as error:
            raise StorageError(f"{self._path}: {error.orig}.") from error

    def _must_be_in_place(self) -> None:
        """SQLite would go on writing to a file that has been deleted, and all of that would be lost."""
        try:
            inode = self._path.stat().st_ino
        except OSError as error:
            raise StorageError(f"{self._path}: {error.strerror}.") from error
        if self._inode not in (None, inode):
            raise StorageError(f"{self._path}: another file has taken its place. Restart pumpwatch.")
        self._inode = inode


class FileLocks(Locks):
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._held: dict[str, BaseFileLock] = {}
        self._one_caller = threading.Lock()

    def take(self, name: str) -> bool:
        with self._one_caller:
            if name not in self._held:
                path = self._folder / hashlib.sha256(name.encode()).hexdigest()[:24]
                lock = FileLock(path, thread_local=False)
                try:
                    self._folder.mkdir(exist_ok=True)
                    lock.acquire(blocking=False)
                except Timeout:
                    return False
                except OSError as error:
                    raise StorageError(f"{self._folder}: {error.strerror}.") from error
                self._held[name] = lock
            return True

    def release(self, name: str) -> None:
        with self._one_caller:
            if lock := self._held.pop(name, None):
                lock.release()

    def lost(self) -> bool:
        return False

    def close(self) -> None:
        for name in list(self._held):
            self.release(name)


def _configure(connection: Any, _record: object) -> None:
    connection.execute("PRAGMA journal_mode=WAL")
    connection.execute("PRAGMA synchronous=FULL")  # a broker is told that what is committed is safe
    connection.execute("PRAGMA foreign_keys=ON")
