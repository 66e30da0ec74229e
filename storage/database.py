"""The database: its transactions, and locks between processes."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from contextvars import ContextVar
from pathlib import Path
from uuid import uuid4

from sqlalchemy import Connection, insert, inspect, select

from ..model.errors import StorageError
from .address import Address, name_of
from .backends.base import Backend, Locks
from .backends.sqlite import Sqlite
from .tables import about, metadata

_IDENTITY = select(about.c.value).filter_by(key="identity")
_RETRY_SECONDS = 0.05


class Database:
    def __init__(self, address: Address, state_folder: Path = Path()) -> None:
        """Open it, creating it if need be. `state_folder` takes the local files of one on a server."""
        self.address, self.name = address, name_of(address)
        self._state_folder = state_folder
        self._relied_on: ContextVar[tuple[Locks, ...]] = ContextVar("locks", default=())
        self.backend = _backend(address)
        with self.reading() as connection:
            complete = set(metadata.tables) <= set(inspect(connection).get_table_names())
        if not complete:
            with self.lock("schema"), self.backend.altering() as connection:
                metadata.create_all(connection)
                if not connection.scalar(_IDENTITY):
                    connection.execute(insert(about).values(key="identity", value=uuid4().hex))
        with self.reading() as connection:
            self.identity: str = connection.execute(_IDENTITY).scalar_one()
            """Tells this installation from any other, wherever it is moved."""

    def reading(self) -> AbstractContextManager[Connection]:
        """One consistent view, which blocks no writer."""
        return self.backend.reading()

    @contextmanager
    def writing(self, patience: float | None = None) -> Iterator[Connection]:
        """Keep it short: live polling waits for it. `patience` is the seconds to wait for other writers.

        On PostgreSQL others write meanwhile, so whatever checks before it writes must `take_turn`.
        """
        with self.backend.writing(patience) as connection:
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

    def close(self) -> None:
        self.backend.close()


def _backend(address: Address) -> Backend:
    if isinstance(address, Path):
        return Sqlite(address)
    from .backends.postgres import Postgres  # its driver is slow to import

    return Postgres(address)
