"""Every row from one database into another of either kind, a few rows at a time."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from sqlalchemy import Connection, MetaData, Table, func, insert, select

from ..model.errors import StorageError
from .backends.base import Backend

Progress: TypeAlias = Callable[[str, float], None]

_ROWS_AT_ONCE = 500


class Side(NamedTuple):
    backend: Backend
    connection: Connection


def copy_rows(tables: MetaData, source: Side, target: Side, on_progress: Progress) -> dict[str, int]:
    """Into empty tables, with the same ids, and the same ids to come. Returns the rows of each table."""
    copied = dict.fromkeys(sorted(tables.tables), 0)
    for done, table in enumerate(tables.sorted_tables):
        with source.connection.execute(select(table).execution_options(yield_per=_ROWS_AT_ONCE)) as result:
            for rows in result.mappings().partitions():
                target.connection.execute(insert(table), [dict(row) for row in rows])
                copied[table.name] += len(rows)
                on_progress(f"Copying {table.name}", done / len(copied))
        if (arrived := count_rows(target.connection, table)) != copied[table.name]:
            raise StorageError(f"{arrived} of the {copied[table.name]} rows of {table.name} have arrived.")
        if table.autoincrement_column is not None:
            last = source.backend.last_id(source.connection, table)
            target.backend.set_last_id(target.connection, table, last)
    return copied


def count_rows(connection: Connection, table: Table) -> int:
    return connection.execute(select(func.count()).select_from(table)).scalar_one()
