"""Alarms as people see them, and what people can do about them (after ISA-18.2)."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal, NamedTuple, TypeAlias

from pydantic import BaseModel
from sqlalchemy import Connection

from ..model.alarms import Alarm, AlarmFilter, Cause
from ..model.assets import Asset
from ..model.decisions import Decision
from ..model.errors import InputError, NotFoundError
from ..model.language import tr, translatable
from ..model.site.rules import URGENCY, Priority
from ..model.times import ALL_TIME, DAY, Millis, Span, to_datetime
from ..storage import alarms, decisions
from ..storage.alarms import Event
from .wording import message
from .workspace import Workspace

State: TypeAlias = Literal[
    "unacknowledged",
    "acknowledged",
    "returned_unacknowledged",
    "normal",
    "shelved",
    "suppressed",
    "out_of_service",
    "withdrawn",
]

CALLING: tuple[State, ...] = ("unacknowledged", "acknowledged")
"""Open, and neither shelved nor out of service."""

LONGEST_SHELVING = 30 * DAY
MAX_TEXT = 2000
_WRONG_LENGTH = {
    "name": translatable('The name ("by") must have 1 to {most:,} characters.'),
    "reason": translatable("The reason must have 1 to {most:,} characters."),
    "comment": translatable("The comment must have 1 to {most:,} characters."),
    "note": translatable("The note must have 1 to {most:,} characters."),
}


class AlarmView(BaseModel):
    id: int
    asset: str
    rule: str
    subject: str
    """Tells apart the alarms of one rule on one asset, such as two limits."""
    priority: Priority
    state: State
    began_at: datetime
    """The estimated onset."""
    raised_at: datetime
    """When it was detected."""
    cleared_at: datetime | None
    message: str
    cause: Cause | None
    """Set on diagnoses alone."""
    alternatives: list[Cause]
    """Other causes that the readings cannot rule out."""
    code: str
    params: dict[str, Any]
    acknowledged_at: datetime | None
    acknowledged_by: str | None
    shelved_until: datetime | None
    withdrawn_at: datetime | None


class Standing(NamedTuple):
    """An alarm that is not put into words yet, which takes most of the time."""

    alarm: Alarm
    state: State


class AlarmCounts(NamedTuple):
    calling: int
    unacknowledged: int
    """Of those."""
    returned: int
    """Cleared before anybody had acknowledged them. Only the latest 100 are counted."""
    shelved: int
    worst: Priority | None


class EventView(BaseModel):
    time: datetime
    kind: str
    by: str | None
    text: str | None


class AlarmDetail(AlarmView):
    history: list[EventView]


def state_of(alarm: Alarm, outages: Iterable[Decision], now: Millis) -> State:
    if alarm.withdrawn_at is not None:
        return "withdrawn"
    at = now if alarm.cleared_at is None else alarm.raised_at
    if any(outage.asset.contains(alarm.asset) and outage.span.holds(at) for outage in outages):
        return "out_of_service"
    if alarm.cleared_at is not None:
        if alarm.params.get("ended_by") == "diagnosis":
            return "suppressed"
        shelved = alarm.shelved_until is not None and alarm.cleared_at <= alarm.shelved_until
        # What cleared before anyone was watching waits for nobody.
        return (
            "returned_unacknowledged" if alarm.live and not (alarm.acknowledged_at or shelved) else "normal"
        )
    if alarm.shelved_until is not None and alarm.shelved_until > now:
        return "shelved"
    return "acknowledged" if alarm.acknowledged_at else "unacknowledged"


def list_alarms(
    workspace: Workspace,
    within: Asset | None = None,
    span: Span = ALL_TIME,
    *,
    only_open: bool = False,
    withdrawn: bool = False,
) -> list[AlarmView]:
    """Oldest first, of the assets that the site file has."""
    with workspace.database.reading() as connection:
        found = alarms.find(connection, within, span, only_open=only_open, withdrawn=withdrawn)
        standing = _standing(workspace, connection, found)
    return [alarm_view(workspace, one) for one in standing]


def search_alarms(workspace: Workspace, wanted: AlarmFilter, page: slice) -> tuple[list[AlarmView], int]:
    """Newest first. With them, how many there are in all."""
    with workspace.database.reading() as connection:
        found, total = alarms.newest(connection, wanted, set(workspace.site.assets()), page)
        standing = _standing(workspace, connection, found)
    return [alarm_view(workspace, one) for one in standing], total


def open_alarms(workspace: Workspace) -> list[Standing]:
    """Oldest first."""
    with workspace.database.reading() as connection:
        return _standing(workspace, connection, alarms.find(connection, only_open=True))


def alarm_counts(workspace: Workspace, standing: list[Standing]) -> AlarmCounts:
    """`standing` is what `open_alarms` gave."""
    calling = [one for one in standing if one.state in CALLING]
    worst = max((one.alarm for one in calling), key=lambda alarm: URGENCY[alarm.priority], default=None)
    with workspace.database.reading() as connection:
        returned = _standing(workspace, connection, alarms.returned_unacknowledged(connection))
    return AlarmCounts(
        calling=len(calling),
        unacknowledged=sum(one.state == "unacknowledged" for one in calling),
        returned=sum(one.state == "returned_unacknowledged" for one in returned),
        shelved=sum(one.state == "shelved" for one in standing),
        worst=worst.priority if worst else None,
    )


def alarm_detail(workspace: Workspace, alarm_id: int) -> AlarmDetail:
    with workspace.database.reading() as connection:
        alarm = _existing(connection, alarm_id)
        outages = decisions.find(connection, alarm.asset.station, ["out_of_service"])
        events = alarms.history(connection, alarm_id)
    history = [
        EventView(time=to_datetime(one.time), kind=one.kind, by=one.by, text=one.text) for one in events
    ]
    view = alarm_view(workspace, Standing(alarm, state_of(alarm, outages, workspace.clock())))
    return AlarmDetail(**dict(view), history=history)


def acknowledge(workspace: Workspace, alarm_id: int, by: str, comment: str | None = None) -> AlarmDetail:
    """The first to acknowledge stays on record."""
    now = workspace.clock()
    with workspace.database.writing() as connection:
        first = _existing(connection, alarm_id).acknowledged_at is None
        values = {"acknowledged_at": now, "acknowledged_by": by} if first else {}
        alarms.change(connection, alarm_id, _event(now, "acknowledged", by, comment), **values)
    return alarm_detail(workspace, alarm_id)


def shelve(workspace: Workspace, alarm_id: int, by: str, length: Millis, reason: str) -> AlarmDetail:
    """Silence it, and any repeat of it, for a time."""
    if not 0 < length <= LONGEST_SHELVING:
        raise InputError(
            tr("Shelving lasts from a moment to 30 days. For longer, take the pump out of service.")
        )
    now = workspace.clock()
    with workspace.database.writing() as connection:
        _existing(connection, alarm_id)
        event = _event(now, "shelved", by, required_text(reason, "reason"))
        alarms.change(connection, alarm_id, event, shelved_until=now + length)
    return alarm_detail(workspace, alarm_id)


def unshelve(workspace: Workspace, alarm_id: int, by: str) -> AlarmDetail:
    now = workspace.clock()
    with workspace.database.writing() as connection:
        alarm = _existing(connection, alarm_id)
        if (alarm.shelved_until or 0) <= now:
            raise InputError(tr("Alarm {alarm_id} is not shelved.", alarm_id=alarm_id))
        for twin in alarms.shelved_like(connection, alarm, now):
            alarms.change(connection, twin.id, _event(now, "unshelved", by), shelved_until=now)
    return alarm_detail(workspace, alarm_id)


def comment(workspace: Workspace, alarm_id: int, by: str, text: str) -> AlarmDetail:
    with workspace.database.writing() as connection:
        _existing(connection, alarm_id)
        alarms.change(
            connection, alarm_id, _event(workspace.clock(), "comment", by, required_text(text, "comment"))
        )
    return alarm_detail(workspace, alarm_id)


def required_text(text: str, what: Literal["name", "reason", "comment", "note"]) -> str:
    if not text.strip() or len(text) > MAX_TEXT:
        raise InputError(tr(_WRONG_LENGTH[what], most=MAX_TEXT))
    return text


def _event(now: Millis, kind: str, by: str, text: str | None = None) -> Event:
    return Event(now, kind, required_text(by, "name"), text and required_text(text, "comment"))


def _existing(connection: Connection, alarm_id: int) -> Alarm:
    if alarm := alarms.get(connection, alarm_id):
        return alarm
    raise NotFoundError(tr("There is no alarm {alarm_id}.", alarm_id=alarm_id))


def _standing(workspace: Workspace, connection: Connection, found: Iterable[Alarm]) -> list[Standing]:
    """Of the assets that the site file has."""
    outages, now = decisions.find(connection, kinds=["out_of_service"]), workspace.clock()
    return [Standing(one, state_of(one, outages, now)) for one in found if workspace.site.has(one.asset)]


def alarm_view(workspace: Workspace, standing: Standing) -> AlarmView:
    alarm, state = standing
    fields = {
        name: getattr(alarm, name) for name in AlarmView.model_fields if name not in ("state", "message")
    }
    fields |= {
        name: to_datetime(time) for name, time in fields.items() if time and name.endswith(("_at", "_until"))
    }
    text = message(workspace.site, alarm)
    return AlarmView.model_validate(fields | {"asset": str(alarm.asset), "state": state, "message": text})
