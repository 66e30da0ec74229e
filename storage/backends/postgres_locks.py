"""Named locks as PostgreSQL's advisory locks, which last as long as their connection."""

import selectors
import threading
from collections.abc import Callable
from contextlib import suppress

import psycopg
from sqlalchemy import URL

from ...model.errors import StorageError
from ..turns import lock_number
from .base import Locks
from .postgres_link import Link, failure


class AdvisoryLocks(Locks):
    def __init__(self, url: URL, link: Link, give_back: Callable[[Link], None]) -> None:
        self._url, self._give_back = url, give_back
        self._link: Link | None = link
        self._held: set[str] = set()
        self._one_caller = threading.RLock()

    def take(self, name: str) -> bool:
        with self._one_caller:
            if (name in self._held and not self.lost()) or self._ask("pg_try_advisory_lock", name):
                self._held.add(name)
            return name in self._held

    def release(self, name: str) -> None:
        with self._one_caller, suppress(StorageError):
            if name in self._held:
                self._held.remove(name)
                self._ask("pg_advisory_unlock", name)

    def lost(self) -> bool:
        if not self._one_caller.acquire(blocking=False):  # whoever is asking the server will find out
            return self._link is None or self._link.closed
        try:
            return self._link is None or has_ended(self._link)
        finally:
            self._one_caller.release()

    def close(self) -> None:
        with self._one_caller:
            for name in list(self._held):
                self.release(name)
            if self._link:
                self._give_back(self._link)
            self._link = None

    def _ask(self, function: str, name: str) -> bool:
        if self._link is None:
            raise failure(self._url, psycopg.OperationalError("the locks have been closed"))
        try:
            query = f"SELECT {function}(%s::bigint)".encode()
            return self._link.execute(query, [lock_number("lock", name)]).fetchall()[0][0]
        except psycopg.Error as error:
            self._link.close()  # since nobody knows what it holds now
            raise failure(self._url, error) from error


def has_ended(idle: Link) -> bool:
    """Without a word to the server: a farewell, or the failure of keepalives, makes the socket readable."""
    try:
        with selectors.DefaultSelector() as selector:
            selector.register(idle.fileno(), selectors.EVENT_READ)
            if selector.select(0):
                idle.execute("SELECT 1")
    except psycopg.Error:
        idle.close()
    return idle.closed
