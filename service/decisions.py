"""What engineers decide about an asset: a meter was wrong, a pump is out of service. All can be undone."""

import math
from datetime import datetime
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Connection

from ..model.assets import Asset, Channel
from ..model.decisions import Decision, Kind
from ..model.errors import InputError, NotFoundError
from ..model.language import tr
from ..model.signals import COUNTERS, known_signal
from ..model.times import ALL_TIME, Span, to_datetime
from ..storage import catalog, decisions, progress
from .alarms import required_text
from .pipeline.catching_up import catch_up
from .workspace import Workspace


class DecisionView(BaseModel):
    id: int
    asset: str
    kind: Kind
    start: datetime | None
    end: datetime | None
    """Each is null where the span is open."""
    details: dict[str, Any]
    note: str
    by: str
    made_at: datetime
    undone_at: datetime | None


def list_decisions(workspace: Workspace, within: Asset | None = None) -> list[DecisionView]:
    with workspace.database.reading() as connection:
        found = decisions.find(connection, within.station if within else None, revoked=True)
    return [_view(one) for one in found if within is None or within.contains(one.asset)]


def correct(
    workspace: Workspace,
    channel: Channel,
    span: Span,
    scale: float | None,
    offset: float,
    by: str,
    reason: str,
) -> DecisionView:
    """Analyse with value × scale + offset or, if `scale` is None, without the signal."""
    asset, signal = channel.asset, known_signal(channel.signal)
    if not (math.isfinite(offset) and (scale is None or 0 < abs(scale) < math.inf)):
        raise InputError(tr("The scale and the offset must be numbers, and the scale not zero."))
    if offset and signal in COUNTERS:
        raise InputError(
            tr("{signal} is a counter, so an offset would change nothing. Give a scale.", signal=signal)
        )
    with workspace.database.reading() as connection:
        stored = catalog.channel_ids(connection, asset.station)
    if channel not in stored:
        owners = [str(other.asset) for other in stored if other.signal == signal]
        raise NotFoundError(
            tr("{asset} has no {signal} of its own.", asset=asset, signal=signal)
            + tr(" These have: {owners}.", owners=", ".join(owners)) * bool(owners)
        )
    details = {"signal": signal, "scale": scale, "offset": offset}
    return decide(workspace, asset, "correction", span, by, required_text(reason, "reason"), details)


def take_out_of_service(workspace: Workspace, asset: Asset, span: Span, by: str, reason: str) -> DecisionView:
    """Its alarms are still recorded, but nobody is told. Without a start, from now."""
    span = span if span.start > ALL_TIME.start else Span(workspace.clock(), span.end)
    if span.end <= span.start:
        raise InputError(tr("That would end before now. For a time in the past, give its start too."))
    return decide(workspace, asset, "out_of_service", span, by, required_text(reason, "reason"))


def return_to_service(workspace: Workspace, asset: Asset, by: str) -> list[DecisionView]:
    now, by = workspace.clock(), required_text(by, "name")
    with workspace.database.writing() as connection:
        outages = decisions.find(connection, asset.station, ["out_of_service"])
        ended = [one.id for one in outages if one.asset == asset and one.span.holds(now)]
        for number in ended:
            decisions.change(connection, number, end=now, details={"ended_by": by})
    if not ended:
        raise InputError(tr("{asset} has not been taken out of service.", asset=asset))
    return [one for one in list_decisions(workspace, asset) if one.id in ended]


def undo_decision(workspace: Workspace, number: int) -> DecisionView:
    with workspace.database.writing() as connection:
        decision = next((one for one in decisions.find(connection) if one.id == number), None)
        if decision is None:
            raise NotFoundError(
                tr('There is no decision {number} in force. "pumpwatch decisions" lists them.', number=number)
            )
        decisions.change(connection, number, revoked_at=workspace.clock())
        _mark_what_it_touches(connection, decision)
    return _in_effect(workspace, decision.asset, number)


def decide(
    workspace: Workspace,
    asset: Asset,
    kind: Kind,
    span: Span,
    by: str,
    note: str,
    details: dict[str, Any] | None = None,
) -> DecisionView:
    """Store a decision, and derive again whatever it changes."""
    decision = Decision(
        asset=asset,
        kind=kind,
        span=span,
        details=details or {},
        note=note and required_text(note, "note"),
        by=required_text(by, "name"),
        made_at=workspace.clock(),
    )
    with workspace.database.writing() as connection:
        number = decisions.add(connection, decision)
        _mark_what_it_touches(connection, decision)
    return _in_effect(workspace, asset, number)


def _mark_what_it_touches(connection: Connection, decision: Decision) -> None:
    if decision.kind == "correction":
        channel = catalog.channel_id(connection, Channel(decision.asset, decision.details["signal"]))
        progress.mark_stale(connection, decision.asset.station, channel, decision.span)


def _in_effect(workspace: Workspace, asset: Asset, number: int) -> DecisionView:
    if asset.station in workspace.site.stations:
        catch_up(workspace, asset.station)
    return next(one for one in list_decisions(workspace, asset) if one.id == number)


def _view(decision: Decision) -> DecisionView:
    start, end = (None if edge in ALL_TIME else to_datetime(edge) for edge in decision.span)
    return DecisionView(
        id=decision.id,
        asset=str(decision.asset),
        kind=decision.kind,
        start=start,
        end=end,
        details=decision.details,
        note=decision.note,
        by=decision.by,
        made_at=to_datetime(decision.made_at),
        undone_at=to_datetime(decision.revoked_at) if decision.revoked_at else None,
    )
