"""How often each published point has been arriving, so that a restart need not learn it again."""

import json

from sqlalchemy import Connection, delete, insert, select

from ..model.times import Millis
from .tables import about
from .turns import take_turn

_PREFIX = "spacings of "


def load(connection: Connection) -> dict[str, dict[str, Millis]]:
    """By device, then point."""
    rows = connection.execute(select(about).where(about.c.key.startswith(_PREFIX)))
    return {row.key.removeprefix(_PREFIX): json.loads(row.value) for row in rows}


def save(connection: Connection, device: str, spacings: dict[str, Millis]) -> None:
    take_turn(connection, "spacings")
    connection.execute(delete(about).filter_by(key=_PREFIX + device))
    connection.execute(insert(about).values(key=_PREFIX + device, value=json.dumps(spacings)))
