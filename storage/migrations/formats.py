"""Which format a database is in. Every start asks, so this does without Alembic, which is slow to import."""

from pathlib import Path
from uuid import uuid4

from sqlalchemy import Column, Connection, MetaData, String, Table, delete, insert, inspect, select

from ...model.errors import StorageError
from ..tables import about

REVISIONS = Path(__file__).with_name("versions")
EMPTY, UNSTAMPED = "empty", "unstamped"
"""The formats that are no revision: no tables at all, and those from before formats had numbers."""

IDENTITY = "installation"
"""Its key in `about`. The release without format numbers wants "identity", and so stops at once."""

stamp = Table("pumpwatch_format", MetaData(), Column("version_num", String(32), primary_key=True))


def known() -> list[str]:
    """Oldest first."""
    return sorted(path.name.partition("_")[0] for path in REVISIONS.glob("[0-9]*.py"))


def latest() -> str:
    return known()[-1]


def format_of(connection: Connection, name: str) -> str:
    """Refuses one that this release does not know."""
    tables = inspect(connection).get_table_names()
    if stamp.name not in tables:
        return UNSTAMPED if {"about", "channels", "blocks"} <= set(tables) else EMPTY
    if (found := connection.scalar(select(stamp))) not in known():
        raise StorageError(
            f"{name} is from a newer release of pumpwatch: its format is {found}, and this release knows "
            f"those up to {latest()}. Nothing was changed. Upgrade pumpwatch, or restore an older backup "
            "into an empty database."
        )
    return found


def stamp_latest(connection: Connection) -> None:
    stamp.create(connection)
    connection.execute(insert(stamp).values(version_num=latest()))


def identity_of(connection: Connection) -> str:
    return connection.execute(select(about.c.value).filter_by(key=IDENTITY)).scalar_one()


def edition_of(connection: Connection) -> str | None:
    """Changes with each upgrade and restore, after which the ids that a process remembers may be wrong."""
    return connection.exec_driver_sql("SELECT value FROM about WHERE key = 'edition'").scalar()


def new_edition(connection: Connection) -> None:
    connection.execute(delete(about).filter_by(key="edition"))
    connection.execute(insert(about).values(key="edition", value=uuid4().hex))
