"""The ids of channels and of the devices that feed them."""

from typing import Any

from sqlalchemy import Connection, Table, bindparam, insert, select

from ..model.assets import Asset, Channel
from ..model.times import Millis
from .tables import channels, sources
from .turns import take_turn

PENDING, STORED, UNDONE = "pending", "stored", "undone"

_OF_STATION = select(channels.c.pump, channels.c.signal, channels.c.id).where(
    channels.c.station == bindparam("station")
)


def channel_ids(connection: Connection, station: str) -> dict[Channel, int]:
    rows = connection.execute(_OF_STATION, {"station": station}).all()
    return {Channel(Asset(station, pump), signal): number for pump, signal, number in rows}


def channel_id(connection: Connection, channel: Channel) -> int:
    """Made on first use."""
    key = {"station": channel.asset.station, "pump": channel.asset.pump, "signal": channel.signal}
    return _found_or_made(connection, channels, key)


def device_source(connection: Connection, name: str, max_age: Millis, now: Millis) -> int:
    """Made on first use. A new `max_age` makes a new source, so that it leaves the past as it was."""
    key = {"kind": "device", "name": name, "max_age": max_age}
    return _found_or_made(connection, sources, key, state=STORED, created_at=now)


def _found_or_made(connection: Connection, table: Table, key: dict[str, Any], **others: Any) -> int:
    existing = select(table.c.id).filter_by(**key)
    if found := connection.scalar(existing):
        return found
    take_turn(connection, "catalog")  # one for all stations, as it is needed only for what is new
    new = insert(table).values(key | others).returning(table.c.id)
    return connection.scalar(existing) or connection.execute(new).scalar_one()
