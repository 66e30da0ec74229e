"""People's decisions. One that is taken back is marked, not deleted."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import Connection, insert, select, update

from ..model.assets import Asset
from ..model.decisions import Decision, Kind
from ..model.times import Span
from .tables import decisions
from .turns import take_turn

_PLAIN = ("kind", "details", "note", "by", "made_at", "revoked_at")


def add(connection: Connection, decision: Decision) -> int:
    values = (
        {name: getattr(decision, name) for name in _PLAIN}
        | decision.asset._asdict()
        | decision.span._asdict()
    )
    return connection.execute(insert(decisions).values(values).returning(decisions.c.id)).scalar_one()


def change(connection: Connection, decision_id: int, **values: Any) -> None:
    connection.execute(update(decisions).filter_by(id=decision_id).values(values))


def find(
    connection: Connection,
    station: str | None = None,
    kinds: Collection[Kind] | None = None,
    revoked: bool = False,
) -> list[Decision]:
    take_turn(connection, "decisions")  # one for all stations, as people decide seldom
    query = select(decisions).order_by(decisions.c.id)
    if station is not None:
        query = query.filter_by(station=station)
    if kinds is not None:
        query = query.where(decisions.c.kind.in_(kinds))
    if not revoked:
        query = query.filter_by(revoked_at=None)
    return [
        Decision(
            id=row.id,
            asset=Asset(row.station, row.pump),
            span=Span(row.start, row.end),
            **{name: getattr(row, name) for name in _PLAIN},
        )
        for row in connection.execute(query)
    ]
