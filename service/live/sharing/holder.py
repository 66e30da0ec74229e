"""Takes the stations of this worker's list that no other holds, by a lock for each."""

import logging
import os
import socket
import threading
import time
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from uuid import uuid4

from ....model.errors import StorageError
from ....model.times import MINUTE, SECOND, Millis
from ....storage import workers
from ....storage.backends.base import Locks
from ....storage.workers import Holding
from ...formats import some_of
from ...workspace import Workspace
from ..plan import Plan
from .client_ids import choose_client_ids, lock_of_client, usual_client_id
from .coverage import is_alive

log = logging.getLogger(__name__)

HEAD_START = 5 * SECOND
"""How long a station is left to the worker that had it before an outage, or that polls its gateway."""
_OLD_LOCKS_LINGER = MINUTE
_TURN = "taking stations"
_TRIES_FOR_A_TURN, _BETWEEN_TRIES = 600, 0.05


class Holder:
    """While its locks are lost it keeps its stations, so that polling goes on, but is not `sure` of them."""

    def __init__(self, workspace: Workspace, plan: Plan, stations: list[str] | None) -> None:
        self.id, self.name = uuid4().hex, f"{socket.gethostname()}:{os.getpid()}"
        self.usual_client_id = usual_client_id(workspace.database.identity, stations)
        self.held: Mapping[str, str | None] = {}
        """By station, its MQTT client id. It is replaced with each change, and after each outage."""
        self._workspace, self._plan = workspace, plan
        self._locks = workspace.database.locks()
        self._left_alone: set[str] = set()
        self._left_until: Millis = 0
        self._blocked_since: Millis | None = None
        self._awaited: list[str] = []
        self._one_caller = threading.Lock()
        self._closed = False
        try:
            self._settle(self._locks, {})
        except BaseException:
            self._locks.close()
            raise

    @property
    def sure(self) -> bool:
        return not self._locks.lost()

    def may_connect(self, client_id: str) -> bool:
        return self.sure and client_id in self.held.values()

    def want(self, plan: Plan) -> None:
        """Go by this version of the site file from now on."""
        with self._one_caller:
            new, self._plan = plan.site.stations.keys() - self._plan.site.stations.keys(), plan
            listening = {name for name, client_id in self.held.items() if client_id}
            if {*self.held, *self._awaited} == plan.site.stations.keys() and (
                listening == plan.listening & self.held.keys()
            ):
                return  # without the database, which may be away
            if new and self._awaited:
                theirs = plan.links_of(self._awaited)
                self._leave_alone({name for name in new if not self.held or plan.links_of([name]) & theirs})
            if self.sure:
                self._settle(self._locks, self.held)

    def round(self) -> None:
        with self._one_caller:
            if self._closed:
                return
            if not self.sure:
                self._regain()
            elif self._awaited:
                self._settle(self._locks, self.held)

    def close(self) -> None:
        self._closed = True
        if not self._one_caller.acquire(timeout=1):
            return  # the database hangs, and the locks end with the process
        try:
            for client_id in filter(None, set(self.held.values())):
                self._locks.release(lock_of_client(client_id))
            # Others watch the first, and must find the rest free by then.
            for station in sorted(self.held, reverse=True):
                self._locks.release(_lock_of(station))
            self._locks.close()
        finally:
            self._one_caller.release()

    def _leave_alone(self, stations: set[str]) -> None:
        self._left_alone, self._left_until = stations, self._workspace.clock() + HEAD_START

    def _regain(self) -> None:
        locks = self._workspace.database.locks()
        self._leave_alone(self._plan.site.stations.keys() - self.held.keys())
        try:
            self._settle(locks, {})
        except BaseException:
            locks.close()
            raise
        lost, self._locks, self._blocked_since = self._locks, locks, None
        lost.close()

    def _settle(self, locks: Locks, locked: Mapping[str, str | None]) -> None:
        wanted, before = self._plan.site.stations, self.held
        with self._workspace.database.reading() as connection:
            noted = workers.by_station(connection)
        stations = {name for name in locked if name in wanted}
        candidates = wanted.keys() - stations
        if self._workspace.clock() < self._left_until:
            candidates -= self._left_alone
        with _turn(locks):
            stations |= self._take(locks, candidates, noted)
            self._wait_for_old_locks((before.keys() & candidates) - stations, noted)
            held = choose_client_ids(locks, self._plan, stations, locked, noted, self.usual_client_id)
        if held != before or locks is not self._locks:
            self.held = held
        for station in locked.keys() - stations:
            locks.release(_lock_of(station))
        self._tell(before.keys(), [name for name in wanted if name not in held], noted)

    def _take(self, locks: Locks, candidates: set[str], noted: Mapping[str, Holding]) -> set[str]:
        """A living worker's stations come free together, so one of them is enough to try."""
        now, by_holder = self._workspace.clock(), defaultdict[object, list[str]](list)
        for name in sorted(candidates):
            by_holder[noted[name].worker if is_alive(noted.get(name), now) else (name,)].append(name)
        taken: set[str] = set()
        trying = {names[0] for names in by_holder.values()}
        if any(name in self.held for name in candidates):
            trying = candidates
        # Again until there is no more, since a death frees its locks one by one.
        while gained := {name for name in trying if locks.take(_lock_of(name))}:
            taken |= gained
            trying = candidates - taken
        return taken

    def _wait_for_old_locks(self, missing: set[str], noted: Mapping[str, Holding]) -> None:
        """The server may not know yet that our last connection is dead. That is no reason to stop polling."""
        if any(noted[name].worker == self.id for name in missing & noted.keys()):
            now = self._workspace.clock()
            self._blocked_since = self._blocked_since or now
            if now - self._blocked_since < _OLD_LOCKS_LINGER:
                raise StorageError(f"{self._workspace.database.name}: the lost locks are not free yet.")

    def _tell(self, before: Collection[str], awaited: list[str], noted: Mapping[str, Holding]) -> None:
        gained, was_awaited = [name for name in self.held if name not in before], set(self._awaited)
        if over := [name for name in gained if name in was_awaited and name in noted]:
            earlier = {worker for name in over if (worker := noted[name].name)}
            source = some_of(sorted(earlier)) or "a worker that has stopped"
            log.warning("Taking over %s from %s.", some_of(over), source)
        if new := sorted(set(gained) - set(over)):
            log.info("This worker, %s, holds %s.", self.name, some_of(new))
        if taken := [name for name in awaited if name in before]:
            log.warning("Letting go of %s, which another worker took during the outage.", some_of(taken))
        if new := sorted(set(awaited) - was_awaited):
            log.info("Standing by for %s.", some_of(new))
        self._awaited = awaited


def _lock_of(station: str) -> str:
    return f"holder of {station}"


@contextmanager
def _turn(locks: Locks) -> Iterator[None]:
    """One at a time, so that two who start together do not split a gateway. One that hangs is passed by."""
    for _ in range(_TRIES_FOR_A_TURN):
        if locks.take(_TURN):
            break
        time.sleep(_BETWEEN_TRIES)
    try:
        yield
    finally:
        locks.release(_TURN)
