"""Keeps apart writes that would spoil one another. SQLite has one writer at a time, and needs none of it."""

import hashlib

from sqlalchemy import Connection, text

TAKES_TURNS = "takes turns"
"""Set in the `info` of a connection whose write runs beside others."""

_WAIT = text("SELECT count(pg_advisory_xact_lock(number)) FROM unnest(CAST(:numbers AS bigint[])) number")


def take_turn(connection: Connection, *subjects: str) -> None:
    """Wait for the writes that have named any of these, and keep later ones waiting until this one ends.

    In a read view it does nothing. So a query that begins with it is safe to check by before writing.
    """
    if subjects and takes_turns(connection):
        # Always in one order, or two writes could each wait for the other.
        connection.execute(_WAIT, {"numbers": sorted({lock_number("turn", name) for name in subjects})})


def takes_turns(connection: Connection) -> bool:
    return connection.info.get(TAKES_TURNS, False)


def lock_number(kind: str, name: str) -> int:
    return int.from_bytes(hashlib.sha256(f"{kind} {name}".encode(errors="replace")).digest()[:8], signed=True)
