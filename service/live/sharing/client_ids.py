"""Which MQTT client id each station is heard under. Brokers keep messages by it, and allow it one client."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import chain, count

from ....storage.backends.base import Locks
from ....storage.workers import Holding
from ...pipeline.facts import digest
from ..plan import Plan


def usual_client_id(identity: str, stations: list[str] | None) -> str:
    """The same from run to run."""
    return "pumpwatch-" + digest(identity, sorted(stations or []))[:8]


def lock_of_client(client_id: str) -> str:
    return f"client {client_id}"


def choose_client_ids(
    locks: Locks,
    plan: Plan,
    stations: set[str],
    in_use: Mapping[str, str | None],
    noted: Mapping[str, Holding],
    usual: str,
) -> dict[str, str | None]:
    """By station, in the plan's order, and None for one without MQTT. Each id is locked, as a station is.

    An id is inherited only with all its stations, or the others' messages would be taken and thrown away.
    """
    members: dict[str, set[str]] = defaultdict(set)
    for name, holding in noted.items():
        if holding.client_id and name in plan.whole_site.stations:
            members[holding.client_id].add(name)
    inherited = {name: one for one, names in members.items() if names <= stations for name in names}

    def choose(station: str) -> str:
        spares = ("pumpwatch-" + digest(usual, number)[:8] for number in count())
        options = chain([in_use.get(station), inherited.get(station), usual], spares)
        return next(one for one in options if one and locks.take(lock_of_client(one)))

    chosen = {
        name: choose(name) if name in plan.listening else None
        for name in plan.site.stations
        if name in stations
    }
    for unused in filter(None, set(in_use.values()) - set(chosen.values())):
        locks.release(lock_of_client(unused))
    return chosen
