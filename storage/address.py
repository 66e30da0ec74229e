"""Where a database is. No message repeats an address as it was written, since it may hold a password."""

from pathlib import Path
from typing import TypeAlias

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from ..model.errors import InputError

Address: TypeAlias = Path | URL
"""An SQLite file, or a database on a PostgreSQL server."""


def parse_address(text: str, folder: Path) -> Address:
    """A relative path is taken from `folder`."""
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        url = None
    if url and url.database and "\0" not in url.database:
        if url.drivername == "sqlite" and url.database != ":memory:":
            return folder.absolute() / url.database
        if url.drivername in ("postgresql", "postgres", "postgresql+psycopg"):
            if text.count("@") > 1:  # the end of a password would be taken for the host, and shown
                raise InputError("In the database's address, write an @ in the user or the password as %40.")
            return url.set(drivername="postgresql")
    raise InputError(
        "The database must be an SQLite file, written like sqlite:///pumpwatch.db, "
        "or PostgreSQL, written like postgresql://user@host/pumpwatch."
    )


def name_of(address: Address) -> str:
    """For people, and without any secret."""
    if isinstance(address, Path):
        return str(address)
    return str(URL.create("postgresql", host=address.host, port=address.port, database=address.database))
