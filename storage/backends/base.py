"""What `Database` asks of each kind of database."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager

from sqlalchemy import Connection, Table

BUSY_SECONDS = 30
"""How long a write waits for others, unless it says otherwise."""


class Locks(ABC):
    """Named locks, held against every other `Locks` in any thread or process. Safe from any thread.

    They end with the process. Once they are lost they stay lost: close this, and ask for another.
    """

    @abstractmethod
    def take(self, name: str) -> bool:
        """Never waits. True if it is held now, even if it was before. Raises `StorageError` once lost."""

    @abstractmethod
    def release(self, name: str) -> None:
        """Harmless if it is not held, or is lost."""

    @abstractmethod
    def lost(self) -> bool:
        """Whether others may have been given them. It does not wait, and is cheap enough to ask often."""

    @abstractmethod
    def close(self) -> None:
        """Release them all."""


class Backend(ABC):
    """Whatever fails here raises `StorageError`."""

    @abstractmethod
    def reading(self) -> AbstractContextManager[Connection]: ...

    @abstractmethod
    def writing(self, patience: float | None) -> AbstractContextManager[Connection]: ...

    @abstractmethod
    def altering(self) -> AbstractContextManager[Connection]:
        """A write that may change the tables themselves, and take as long as it needs."""

    @abstractmethod
    def empty(self, connection: Connection, tables: Sequence[Table]) -> None:
        """While altering. Other writes wait until that ends."""

    @abstractmethod
    def locks(self) -> Locks: ...

    @abstractmethod
    def in_use(self) -> bool:
        """Whether another pumpwatch has it open. This one must have no transaction or lock open."""

    @abstractmethod
    def last_id(self, connection: Connection, table: Table) -> int:
        """The highest that was ever given out, though its row may be gone."""

    @abstractmethod
    def set_last_id(self, connection: Connection, table: Table, last: int) -> None: ...

    @abstractmethod
    def close(self) -> None: ...
