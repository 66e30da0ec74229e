"""A connection to PostgreSQL that never waits for ever, whatever becomes of the server or the network."""

import time
from collections.abc import Generator
from typing import Any

import psycopg
from psycopg.conninfo import make_conninfo
from psycopg.types.numeric import FloatLoader
from sqlalchemy import URL

from ...model.errors import StorageError
from ..address import name_of

APPLICATION = "pumpwatch"
ANSWER_SECONDS = 10.0

# This end gives up on a silent network after 15 s and the server after 30, so a worker learns that it has
# lost its locks before another can be given them.
_OUR_END = {
    "connect_timeout": 5,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 5,
    "tcp_user_timeout": 15_000,
}
_THEIR_END = """
    SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 5;
    SET tcp_user_timeout = 30000;
    SET idle_in_transaction_session_timeout = 0; SET extra_float_digits = 3;
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'
"""
_ADVICE = {
    "no password supplied": " Give it in PGPASSWORD or ~/.pgpass.",
    "permission denied for schema": " The user must own the database, as after createdb --owner.",
}


class Link(psycopg.Connection[Any]):
    """The server's own timeouts are no help when it is the server that hangs."""

    answer_within: float = ANSWER_SECONDS

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        return super().wait(self._with_deadline(gen), *arguments, **options)

    def _with_deadline(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        heard = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    heard = time.monotonic()
                elif time.monotonic() - heard > self.answer_within:
                    self.pgconn.finish()
                    raise psycopg.OperationalError("the server does not answer")
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value


def connect(url: URL) -> Link:
    """Transactions are begun by hand. The address may change the timeouts of this end."""
    given = url.translate_connect_args(username="user", database="dbname") | dict(url.query)
    options: dict[str, Any] = _OUR_END | given | {"application_name": APPLICATION, "client_encoding": "UTF8"}
    link = Link.connect(make_conninfo(**options), autocommit=True)
    link.adapters.register_loader("numeric", FloatLoader)  # a sum of big integers would come as a Decimal
    link.execute(_THEIR_END)
    return link


def failure(url: URL, error: BaseException) -> StorageError:
    """Only the first line, since the details can quote a row."""
    if isinstance(error, psycopg.errors.LockNotAvailable):
        return StorageError(f"{name_of(url)}: database is locked.")
    reason = str(error).partition("\n")[0].rpartition("failed: ")[2].removeprefix("FATAL:").strip(" .")
    advice = next((advice for sign, advice in _ADVICE.items() if sign in reason), "")
    return StorageError(f"{name_of(url)}: {reason}.{advice}")
