"""One pump's six noisy signals, and the plain table that blocks are measured against."""

import sqlite3
from contextlib import closing

import numpy as np

from pumpwatch.model.times import SECOND
from support.sites import MONDAY

from .fleet import REGISTERS, as_stored, simulate

# Unlike a fault code, each of these changes with every poll.
NOISY = REGISTERS | {"reactive_power": (0.01, "kvar")}


def noisy_readings(length, kind="integer"):
    """The times at 1 Hz, and by signal the values that registers of this kind come to once converted."""
    ((times, counts),) = simulate(MONDAY, [(length, SECOND)], NOISY)
    values = {}
    for (name, (scale, unit)), own in zip(NOISY.items(), counts.T, strict=True):
        if kind == "integer":
            values[name] = as_stored(name, own.round(), NOISY)
        else:
            values[name] = as_stored(name, (own * scale).astype(np.float32).astype(float), {name: (1, unit)})
    return times, values


def write_plain(path, times, values):
    """A row a poll, kept in the order of its key, which is the best index for reading a pump's range."""
    columns = ", ".join(f"{name} REAL" for name in values)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(
            f"CREATE TABLE polls (pump INT, time INT, {columns}, PRIMARY KEY (pump, time)) WITHOUT ROWID"
        )
        for start in range(0, len(times), 100_000):
            rows = zip(
                *(own[start : start + 100_000].tolist() for own in (times, *values.values())), strict=True
            )
            database.executemany(f"INSERT INTO polls VALUES (1, ?{', ?' * len(values)})", rows)


def read_plain(path, span):
    row = np.dtype([("time", np.int64), *((name, float) for name in NOISY)])
    query = f"SELECT {', '.join(row.names)} FROM polls WHERE pump = 1 AND time >= ? AND time < ?"
    with closing(sqlite3.connect(path)) as database:
        return np.fromiter(database.execute(query, span), row)
