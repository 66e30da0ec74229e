"""Alarms and their lifecycle."""

from typing import Annotated

from fastapi import APIRouter, Query

from ..model.times import parse_duration
from ..service import alarms
from ..service.alarm_load import AlarmLoad, alarm_load
from ..service.alarms import AlarmDetail, AlarmView
from ..service.notifying.inspection import OutboxEntry, outbox_entries
from .access.signing import Sign
from .dependencies import AssetOrAll, Body, Open, Range

router = APIRouter(prefix="/alarms", tags=["alarms"])


class Signed(Body):
    by: str | None = None
    """Who does this. Needed only where there are no accounts; a token's name is added to it."""


class Acknowledgement(Signed):
    comment: str | None = None


class Shelving(Signed):
    length: str
    """Like 8h; 30 days at most."""
    reason: str


class Comment(Signed):
    text: str


@router.get("")
def list_alarms(
    workspace: Open,
    asset: AssetOrAll,
    span: Range,
    only_open: Annotated[bool, Query(alias="open", description="Only those that have not cleared.")] = False,
    withdrawn: Annotated[bool, Query(description="Also those that were disproved.")] = False,
) -> list[AlarmView]:
    """Oldest first."""
    return alarms.list_alarms(workspace, asset, span, only_open=only_open, withdrawn=withdrawn)


@router.get("/stats")
def alarm_stats(workspace: Open, asset: AssetOrAll, span: Range) -> AlarmLoad:
    return alarm_load(workspace, asset, span)


@router.get("/outbox")
def outbox(workspace: Open) -> list[OutboxEntry]:
    """The notifications that are waiting, and the latest that were sent."""
    return outbox_entries(workspace)


@router.get("/{alarm_id}")
def get_alarm(workspace: Open, alarm_id: int) -> AlarmDetail:
    return alarms.alarm_detail(workspace, alarm_id)


@router.post("/{alarm_id}/acknowledge")
def acknowledge(workspace: Open, sign: Sign, alarm_id: int, body: Acknowledgement) -> AlarmDetail:
    return alarms.acknowledge(workspace, alarm_id, sign(body.by), body.comment)


@router.post("/{alarm_id}/shelve")
def shelve(workspace: Open, sign: Sign, alarm_id: int, body: Shelving) -> AlarmDetail:
    return alarms.shelve(workspace, alarm_id, sign(body.by), parse_duration(body.length), body.reason)


@router.post("/{alarm_id}/unshelve")
def unshelve(workspace: Open, sign: Sign, alarm_id: int, body: Signed) -> AlarmDetail:
    return alarms.unshelve(workspace, alarm_id, sign(body.by))


@router.post("/{alarm_id}/comments")
def comment(workspace: Open, sign: Sign, alarm_id: int, body: Comment) -> AlarmDetail:
    return alarms.comment(workspace, alarm_id, sign(body.by), body.text)
