"""A backup is one SQLite file, whichever kind the database is."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Column, Connection, ForeignKeyConstraint, Index, MetaData, Table, UniqueConstraint
from sqlalchemy.exc import DBAPIError

from ..model.errors import InputError, StorageError
from .backends.base import Backend
from .backends.sqlite import Sqlite
from .copying import Progress, Side, copy_rows
from .migrations import formats
from .migrations.upgrading import upgrade
from .tables import metadata
from .tables.common import id_column

_SQLITE = b"SQLite format 3\0"


def write_backup(backend: Backend, path: Path, on_progress: Progress = lambda stage, share: None) -> None:
    """Of one moment, while others write. The file gets its name only when it is whole, and on the disk."""
    try:
        with tempfile.TemporaryDirectory(prefix=f"{path.name}.unfinished-", dir=path.parent) as folder:
            draft = Path(folder) / path.name
            draft.touch(0o600)  # it holds all that the database does
            if isinstance(backend, Sqlite):
                backend.copy_to(draft)
            else:
                _copy_from_server(backend, draft, on_progress)
            _sync(draft)
            draft.replace(path)
        if os.name == "posix":
            _sync(path.parent)
    except OSError as error:
        raise StorageError(f"{path}: {error.strerror}.") from error


def may_be_a_backup(path: Path) -> bool:
    """Whether it is empty, or begins as an SQLite file does."""
    with path.open("rb") as file:
        return _SQLITE.startswith(file.read(len(_SQLITE)))


def is_damage(error: BaseException | None) -> bool:
    """Whether it comes of a spoiled SQLite file, and not of a lock, a full disk or the like."""
    while error and not isinstance(error, sqlite3.Error):
        error = error.__cause__
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


@contextmanager
def read_backup(path: Path) -> Iterator[Side]:
    """Checked, and in the latest format. The file itself is not changed."""
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    with closing(Sqlite(path, archive=True)) as backup, backup.reading() as connection:
        if (found := _checked_format(connection, path)) == formats.latest():
            yield Side(backup, connection)
            return
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copyfile(path, Path(folder) / path.name)
        with closing(Sqlite(copy, archive=True)) as backup:
            upgrade(backup, found)
            with backup.reading() as connection:
                yield Side(backup, connection)


def _checked_format(connection: Connection, path: Path) -> str:
    try:
        found = formats.format_of(connection, str(path)) if may_be_a_backup(path) else formats.EMPTY
        if found == formats.EMPTY:
            raise InputError(f"{path} is not a backup of pumpwatch.")
        if connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() == "ok":
            return found
    except DBAPIError as error:
        if not is_damage(error):
            raise
    raise StorageError(f"{path} is damaged. Copy it again, or use an earlier backup.")


def _copy_from_server(backend: Backend, path: Path, on_progress: Progress) -> None:
    with (
        backend.reading() as source,
        closing(Sqlite(path, archive=True)) as backup,
        backup.altering() as target,
    ):
        if formats.format_of(source, "The database") == formats.latest():
            tables = metadata
            formats.stamp_latest(target)
        else:
            tables = _as_found(source)
        tables.create_all(target)
        copy_rows(tables, Side(backend, source), Side(backup, target), on_progress)


def _as_found(connection: Connection) -> MetaData:
    """The tables of an older format, as SQLite would have them."""
    found, tables = MetaData(), MetaData(naming_convention=metadata.naming_convention)
    found.reflect(connection)
    referred = {key.referred_table for table in found.sorted_tables for key in table.foreign_key_constraints}
    for old in found.sorted_tables:
        counted = "id" in old.c and old.c.id.autoincrement is True
        columns = [id_column() if counted and one.name == "id" else _column(one, counted) for one in old.c]
        new = Table(old.name, tables, *columns, sqlite_autoincrement=counted)
        unique = [one.columns.keys() for one in old.constraints if isinstance(one, UniqueConstraint)]
        if counted and old in referred and len(old.primary_key) > 1:
            unique.append(old.primary_key.columns.keys())
        for names in unique:
            new.append_constraint(UniqueConstraint(*names))
        for key in old.foreign_key_constraints:
            targets = [one.target_fullname for one in key.elements]
            new.append_constraint(ForeignKeyConstraint(key.column_keys, targets))
        for index in old.indexes:
            Index(index.name, *(new.c[one.name] for one in index.columns), unique=index.unique)
    return tables


def _column(old: Column, counted: bool) -> Column:
    kind = type(old.type.as_generic())()  # without the server's collation
    in_key = old.primary_key and not counted
    return Column(old.name, kind, primary_key=in_key, nullable=old.nullable, autoincrement=False)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
