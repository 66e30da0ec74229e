"""A database on a PostgreSQL server. Writes run side by side, except where they take turns."""

import math
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import cast

import psycopg
from sqlalchemy import URL, Connection, Table, create_engine, func, select, text
from sqlalchemy.exc import DBAPIError

from ..turns import TAKES_TURNS
from . import postgres_link
from .base import BUSY_SECONDS, Backend, Locks
from .postgres_link import APPLICATION, Link, connect, failure
from .postgres_locks import AdvisoryLocks, has_ended

_VIEW = "ISOLATION LEVEL REPEATABLE READ READ ONLY"
_WRITE = "ISOLATION LEVEL READ COMMITTED"  # so that it sees what was done while it waited for its turn
_OTHERS = text(
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
    " AND application_name = :ours AND pid <> pg_backend_pid()"
).bindparams(ours=APPLICATION)


class Postgres(Backend):
    def __init__(self, url: URL) -> None:
        self._url = url
        self._engine = create_engine(
            "postgresql+psycopg://",
            creator=lambda: connect(url),
            pool_pre_ping=True,  # the server may have been restarted
            max_overflow=-1,  # live readings must not queue behind pages
            hide_parameters=True,
            use_native_hstore=False,
        )
        self._spare_links: SimpleQueue[Link] = SimpleQueue()

    def reading(self) -> AbstractContextManager[Connection]:
        return self._transaction(_VIEW, BUSY_SECONDS, 4 * BUSY_SECONDS)

    def writing(self, patience: float | None) -> AbstractContextManager[Connection]:
        patience = patience or BUSY_SECONDS
        return self._transaction(_WRITE, patience, max(4 * patience, postgres_link.ANSWER_SECONDS))

    def altering(self) -> AbstractContextManager[Connection]:
        return self._transaction(_WRITE, BUSY_SECONDS, None)

    def empty(self, connection: Connection, tables: Sequence[Table]) -> None:
        names = map(connection.dialect.identifier_preparer.format_table, tables)
        connection.exec_driver_sql(f"TRUNCATE {', '.join(names)}")

    def locks(self) -> Locks:
        with suppress(Empty):
            while has_ended(link := self._spare_links.get_nowait()):
                pass
            return AdvisoryLocks(self._url, link, self._spare_links.put)
        try:
            return AdvisoryLocks(self._url, connect(self._url), self._spare_links.put)
        except psycopg.Error as error:
            raise failure(self._url, error) from error

    def in_use(self) -> bool:
        self.close()
        with self.reading() as connection:
            for _ in range(20):  # the server takes a moment to forget a connection that has closed
                if not connection.scalar(_OTHERS):
                    return False
                connection.execute(select(func.pg_sleep(0.025), func.pg_stat_clear_snapshot()))
        return True

    def last_id(self, connection: Connection, table: Table) -> int:
        last = f"SELECT last_value - (NOT is_called)::int FROM {_sequence(connection, table)}"
        return connection.exec_driver_sql(last).scalar_one()

    def set_last_id(self, connection: Connection, table: Table, last: int) -> None:
        # Unlike setval, this is undone if the transaction fails.
        connection.exec_driver_sql(f"ALTER SEQUENCE {_sequence(connection, table)} RESTART WITH {last + 1}")

    def close(self) -> None:
        self._engine.dispose()
        with suppress(Empty):
            while True:
                self._spare_links.get_nowait().close()

    @contextmanager
    def _transaction(self, kind: str, patience: float, longest: float | None) -> Iterator[Connection]:
        """The seconds to wait for others, and that one statement may take."""
        try:
            with self._engine.begin() as connection:
                link = cast(Link, connection.connection.dbapi_connection)
                connection.info[TAKES_TURNS] = kind == _WRITE
                connection.exec_driver_sql(
                    f"BEGIN {kind}; SET LOCAL lock_timeout = {math.ceil(patience * 1000)};"
                    f" SET LOCAL statement_timeout = {math.ceil((longest or 0) * 1000)}"
                )
                usual, link.answer_within = link.answer_within, longest + 1 if longest else math.inf
                try:
                    yield connection
                finally:
                    link.answer_within = usual
        except DBAPIError as error:
            raise failure(self._url, error.orig or error) from error
        except psycopg.Error as error:
            raise failure(self._url, error) from error


def _sequence(connection: Connection, table: Table) -> str:
    named = func.pg_get_serial_sequence(table.name, table.primary_key.columns.keys()[0])
    return connection.execute(select(named)).scalar_one()
