"""Which workers there are, what each holds, and how its devices are doing."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, delete, insert, select, update

from ..model.times import Millis
from .tables import device_reports, holdings, workers
from .turns import take_turn


class Holding(NamedTuple):
    worker: str
    name: str | None
    """None, as `seen_at` is, once the worker has taken its leave or been forgotten."""
    seen_at: Millis | None
    client_id: str | None


def check_in(connection: Connection, worker: str, name: str, now: Millis) -> None:
    if not connection.execute(update(workers).filter_by(id=worker).values(seen_at=now)).rowcount:
        connection.execute(insert(workers).values(id=worker, name=name, seen_at=now))


def check_out(connection: Connection, worker: str) -> None:
    connection.execute(delete(workers).filter_by(id=worker))


def forget(connection: Connection, before: Millis) -> None:
    take_turn(connection, "holdings")
    connection.execute(delete(workers).where(workers.c.seen_at < before))


def seen_since(connection: Connection, time: Millis, other_than: str) -> bool:
    query = select(workers.c.id).where(workers.c.seen_at >= time, workers.c.id != other_than)
    return connection.scalar(query.limit(1)) is not None


def by_station(connection: Connection) -> dict[str, Holding]:
    query = select(holdings, workers.c.name, workers.c.seen_at).outerjoin(
        workers, workers.c.id == holdings.c.worker
    )
    return {
        row.station: Holding(row.worker, row.name, row.seen_at, row.client_id)
        for row in connection.execute(query)
    }


def note_holdings(connection: Connection, worker: str, client_ids: Mapping[str, str | None]) -> None:
    """By station, all that it holds now."""
    take_turn(connection, "holdings")
    connection.execute(update(holdings).filter_by(worker=worker).values(worker=""))
    if rows := [{"station": name, "worker": worker, "client_id": one} for name, one in client_ids.items()]:
        connection.execute(delete(holdings).where(holdings.c.station == bindparam("station")), rows)
        connection.execute(insert(holdings), rows)


def save_reports(connection: Connection, worker: str, reports: Mapping[tuple[str, str], Any]) -> None:
    """By station and device."""
    if keys := [{"station": station, "device": device} for station, device in reports]:
        take_turn(connection, "device reports")
        same = {name: bindparam(name) for name in ("station", "device")}
        connection.execute(delete(device_reports).filter_by(**same), keys)
        rows = zip(keys, reports.values(), strict=True)
        connection.execute(
            insert(device_reports), [key | {"worker": worker, "report": one} for key, one in rows]
        )


def withdraw_reports(connection: Connection, worker: str) -> None:
    take_turn(connection, "device reports")
    connection.execute(delete(device_reports).filter_by(worker=worker))


def reports(connection: Connection, since: Millis) -> dict[str, tuple[str, Any]]:
    """By device, a worker's name and its report, if it still holds the station and has been seen since."""
    its_holding = (holdings.c.station == device_reports.c.station) & (
        holdings.c.worker == device_reports.c.worker
    )
    query = (
        select(device_reports.c.device, workers.c.name, device_reports.c.report)
        .join_from(device_reports, holdings, its_holding)
        .join(workers, workers.c.id == holdings.c.worker)
        .where(workers.c.seen_at >= since)
        .order_by(device_reports.c.station)
    )
    return {device: (name, report) for device, name, report in connection.execute(query)}
