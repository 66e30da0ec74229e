"""Which stations no worker is watching."""

from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from ....model.errors import StorageError
from ....model.times import SECOND, Millis
from ....storage import workers
from ....storage.workers import Holding
from ...workspace import Workspace

GONE_AFTER = 20 * SECOND
"""Without a heartbeat."""


class Unwatched(NamedTuple):
    abandoned: list[str]
    """Their worker has died or hangs, or is cut off from the database."""
    unassigned: list[str]
    """They have had no worker, or it was stopped, which may well be meant."""


def is_alive(holding: Holding | None, now: Millis) -> bool:
    return holding is not None and holding.seen_at is not None and holding.seen_at >= now - GONE_AFTER


def unwatched(workspace: Workspace, held_here: Collection[str]) -> Unwatched:
    """While the database cannot be read, no other worker is known to be watching."""
    others = [name for name in workspace.site.stations if name not in held_here]
    if not others:
        return Unwatched([], [])
    noted: dict[str, Holding] = {}
    with suppress(StorageError), workspace.database.reading() as connection:
        noted = workers.by_station(connection)
    found, now = Unwatched([], []), workspace.clock()
    for name in others:
        if not is_alive(holding := noted.get(name), now):
            (found.abandoned if holding and holding.name else found.unassigned).append(name)
    return found
