"""Back up a site's database, restore it, and move it to another. Each happens whole or not at all."""

import shutil
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TypeAlias

from pydantic import BaseModel

from ..model.errors import InputError, StorageError
from ..storage import access
from ..storage.address import Address, name_of, parse_address
from ..storage.backups import is_damage, may_be_a_backup, read_backup, write_backup
from ..storage.copying import Progress, Side, count_rows
from ..storage.database import Database
from ..storage.spool import Spool
from ..storage.tables import metadata
from .access.accounts import WITHOUT_ACCOUNTS
from .workspace import SiteFile

Logins: TypeAlias = dict[tuple[str, str], tuple[str, str]]
"""By kind and name: the role, and the hash of the secret."""


class Copied(BaseModel):
    source: str
    target: str
    rows: dict[str, int]
    """By table."""
    warnings: list[str] = []


def back_up(
    site_file: SiteFile, path: Path, force: bool = False, on_progress: Progress = lambda stage, share: None
) -> Copied:
    address = _existing_address(site_file)
    if isinstance(address, Path):
        own = [Path(f"{address.resolve()}{end}") for end in ("", "-wal", "-shm", ".spool")]
        if path.resolve() in own:
            raise InputError(f"{path} is the database's own file. Give the backup another name.")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a file. Give the backup a file's name, like pumps.backup.")
    if path.exists() and not may_be_a_backup(path):
        raise InputError(f"{path} exists, and is no backup. Give the backup another name.")
    if path.exists() and not force:
        raise InputError(f"{path} exists. Give the backup another name, or add --force to replace it.")
    with closing(site_file.open_database(address)) as database:
        write_backup(database.backend, path, on_progress)
    with read_backup(path) as backup:
        rows = {name: count_rows(backup.connection, table) for name, table in sorted(metadata.tables.items())}
    return Copied(source=database.name, target=str(path), rows=rows)


def restore(
    site_file: SiteFile, path: Path, force: bool = False, on_progress: Progress = lambda stage, share: None
) -> Copied:
    address = site_file.database_address(site_file.read())
    with read_backup(path) as backup, closing(_open_to_restore(site_file, address)) as database:
        try:
            if not force:
                _must_be_idle(
                    database, "Stop it first. With --force it stores nothing until it is restarted."
                )
                _must_be_empty(database)
            before = _logins(database)
            rows = database.replace_with(backup, on_progress)
        except StorageError as error:
            raise _with_advice(error, address) if is_damage(error) else error from None
        warnings = list(_changed_logins(before, _logins(database)))
    return Copied(source=str(path), target=database.name, rows=rows, warnings=warnings)


def move(
    site_file: SiteFile, url: str, force: bool = False, on_progress: Progress = lambda stage, share: None
) -> Copied:
    """The old database is left as it is, and the site file goes on naming it."""
    address, destination = _existing_address(site_file), parse_address(url, Path())
    if address == destination:
        raise InputError(f"The site is in {name_of(address)} already.")
    with closing(site_file.open_database(address)) as source:
        _must_be_idle(source, "Stop it first, or what it stores from now on would be left behind.")
        with source.reading() as connection, closing(site_file.open_database(destination)) as target:
            _must_be_idle(target, "Stop it first.")
            if not force:
                _must_be_empty(target)
            rows = target.replace_with(Side(source.backend, connection), on_progress)
    _copy_local_files(site_file, source, target)
    warnings = []
    if Spool(spool := site_file.spool_path(target)).backlog():
        warnings.append(
            f"Readings are waiting in {spool}. Only a service with PUMPWATCH_SPOOL as it is now, set or "
            "unset, will store them."
        )
    return Copied(source=source.name, target=target.name, rows=rows, warnings=warnings)


def _existing_address(site_file: SiteFile) -> Address:
    address = site_file.database_address(site_file.read())
    if isinstance(address, Path) and not address.exists():
        raise InputError(f"There is no database {address}.")
    return address


def _open_to_restore(site_file: SiteFile, address: Address) -> Database:
    try:
        return site_file.open_database(address)
    except StorageError as error:
        raise _with_advice(error, address) from None


def _with_advice(error: StorageError, address: Address) -> StorageError:
    if not (isinstance(address, Path) and address.exists()):
        return error
    advice = "To restore in its place, first move it away, with any files that end in -wal and -shm."
    return StorageError(f"{error} {advice}")


def _logins(database: Database) -> Logins:
    with database.reading() as connection:
        accounts, tokens = access.all_accounts(connection), access.all_tokens(connection)
    found = {("account", name): (row.role, row.password_hash) for name, row in accounts.items()}
    return found | {("token", name): (row.role, row.digest) for name, row in tokens.items()}


def _changed_logins(before: Logins, after: Logins) -> Iterator[str]:
    """A backup brings back whoever has been shut out since."""
    for which, news in (
        (before.keys() - after.keys(), "Gone, as the backup does not have them"),
        (after.keys() - before.keys(), "Let in by the backup, even if removed or revoked since"),
        (
            {one for one in before if before[one] != after.get(one, before[one])},
            "With their old role and secret",
        ),
    ):
        if which:
            yield f"{news}: {', '.join(f'{kind} {name}' for kind, name in sorted(which))}."
    if any(kind == "account" for kind, _ in before) and all(kind != "account" for kind, _ in after):
        yield f"No account is left. {WITHOUT_ACCOUNTS}"


def _must_be_idle(database: Database, advice: str) -> None:
    if database.backend.in_use():
        raise InputError(f"{database.name} is in use by the service or another program. {advice}")


def _must_be_empty(database: Database) -> None:
    if database.holds_data():
        raise InputError(f"{database.name} holds data. Back it up, and add --force to replace all of it.")


def _copy_local_files(site_file: SiteFile, source: Database, target: Database) -> None:
    old, new = site_file.spool_path(source), site_file.spool_path(target)
    if old.exists() and old != new:
        shutil.copyfile(old, new)
    old, new = source.beside("births"), target.beside("births")
    if old.exists() and old != new:
        shutil.copytree(old, new, dirs_exist_ok=True)
