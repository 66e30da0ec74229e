"""Stored alarms. None is ever deleted. Writes that read or change a station's alarms take turns."""

from collections.abc import Collection, Iterable
from dataclasses import fields
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, func, insert, select, tuple_, update

from ..model.alarms import Alarm, AlarmFilter, Finding
from ..model.assets import Asset
from ..model.times import ALL_TIME, Millis, Span
from .tables import alarm_events, alarms
from .turns import take_turn, takes_turns

_DERIVED = [field.name for field in fields(Finding) if field.name != "asset"]
_STORED = [field.name for field in fields(Alarm) if field.name != "asset"]
_OPEN = alarms.c.cleared_at.is_(None)
_UNSEEN = alarms.c.live & alarms.c.acknowledged_at.is_(None) & alarms.c.shelved_until.is_(None)


class Event(NamedTuple):
    time: Millis
    kind: str
    by: str | None = None
    text: str | None = None


def find(
    connection: Connection,
    within: Asset | None = None,
    span: Span = ALL_TIME,
    *,
    rules: Collection[str] | None = None,
    only_open: bool = False,
    withdrawn: bool = False,
) -> list[Alarm]:
    """The alarms that stood at some time in the span, oldest first. A station's include its pumps'."""
    _take_turn(connection, *([within.station] if within else []))
    conditions = _conditions(within, span, rules, withdrawn) + [_OPEN] * only_open
    order = (alarms.c[name] for name in ("raised_at", "station", "pump", "rule", "subject", "id"))
    return [_alarm(row) for row in connection.execute(select(alarms).where(*conditions).order_by(*order))]


def newest(
    connection: Connection, wanted: AlarmFilter, assets: Collection[Asset], page: slice
) -> tuple[list[Alarm], int]:
    """A page of those of these assets, and how many there are in all."""
    conditions = _conditions(wanted.within, wanted.span, [wanted.rule] if wanted.rule else None, False)
    if wanted.priority:
        conditions.append(alarms.c.priority == wanted.priority)
    if wanted.active:
        conditions.append(_OPEN | _UNSEEN)
    having = connection.execute(select(alarms.c.station, alarms.c.pump).distinct())
    if gone := [tuple(row) for row in having if Asset(*row) not in assets]:
        conditions.append(tuple_(alarms.c.station, alarms.c.pump).not_in(gone))
    query = select(alarms).where(*conditions).order_by(alarms.c.raised_at.desc(), alarms.c.id.desc())
    rows = connection.execute(query.slice(page.start, page.stop)).all()
    total = connection.execute(select(func.count()).select_from(alarms).where(*conditions)).scalar_one()
    return [_alarm(row) for row in rows], total


def returned_unacknowledged(connection: Connection) -> list[Alarm]:
    """The latest 100."""
    query = select(alarms).where(_UNSEEN, ~_OPEN, alarms.c.withdrawn_at.is_(None))
    return [_alarm(row) for row in connection.execute(query.order_by(alarms.c.id.desc()).limit(100))]


def _conditions(
    within: Asset | None, span: Span, rules: Collection[str] | None, withdrawn: bool
) -> list[ColumnElement[bool]]:
    conditions = [alarms.c.raised_at < span.end, _OPEN | (alarms.c.cleared_at >= span.start)]
    if within:
        conditions.append(alarms.c.station == within.station)
    if within and within.pump:
        conditions.append(alarms.c.pump == within.pump)
    if rules is not None:
        conditions.append(alarms.c.rule.in_(rules))
    if not withdrawn:
        conditions.append(alarms.c.withdrawn_at.is_(None))
    return conditions


def to_announce(connection: Connection) -> list[Alarm]:
    query = select(alarms).filter_by(live=True, announced=False).order_by(alarms.c.raised_at, alarms.c.id)
    return [_alarm(row) for row in connection.execute(query)]


def mark_announced(connection: Connection, ended: Collection[Alarm]) -> None:
    """Unless it has been reopened meanwhile."""
    _take_turn(connection, *(alarm.asset.station for alarm in ended))
    for alarm in ended:
        unchanged = {"id": alarm.id, "cleared_at": alarm.cleared_at, "withdrawn_at": alarm.withdrawn_at}
        connection.execute(update(alarms).filter_by(**unchanged).values(announced=True))


def get(connection: Connection, alarm_id: int) -> Alarm | None:
    if not 0 < alarm_id < 2**63:
        return None
    if takes_turns(connection) and (station := station_of(connection, alarm_id)):
        _take_turn(connection, station)
    row = connection.execute(select(alarms).filter_by(id=alarm_id)).first()
    return _alarm(row) if row else None


def station_of(connection: Connection, alarm_id: int) -> str | None:
    return connection.scalar(select(alarms.c.station).filter_by(id=alarm_id))


def reconcile(
    connection: Connection,
    stored: list[Alarm],
    findings: Iterable[Finding],
    now: Millis,
    live_since: Millis | None,
) -> None:
    """Make these stored alarms say what the findings do.

    A finding takes the identity of an alarm of its kind that overlaps it in time, even a withdrawn one.
    Alarms left over are withdrawn. New ones raised from `live_since` on are marked as news.
    """
    unclaimed: dict[object, list[Alarm]] = {}
    for alarm in sorted(stored, key=lambda alarm: alarm.withdrawn_at is not None):
        unclaimed.setdefault(alarm.key, []).append(alarm)
    for finding in findings:
        candidates = unclaimed.get(finding.key, [])
        overlapping = (alarm for alarm in candidates if _stood_with(alarm, finding))
        if alarm := min(overlapping, key=lambda alarm: alarm.raised_at != finding.raised_at, default=None):
            candidates.remove(alarm)
            revise(connection, alarm, finding, now)
        else:
            add(connection, finding, now, live=live_since is not None and finding.raised_at >= live_since)
    for alarm in (alarm for left in unclaimed.values() for alarm in left if alarm.withdrawn_at is None):
        change(connection, alarm.id, Event(now, "withdrawn"), withdrawn_at=now)


def _stood_with(alarm: Alarm, finding: Finding) -> bool:
    """One that was withdrawn while it was open never clears, yet what is raised after that is news."""
    later = alarm.withdrawn_at is not None and finding.raised_at > max(alarm.withdrawn_at, alarm.raised_at)
    return alarm.overlaps(finding) and not later


def add(connection: Connection, finding: Finding, now: Millis, live: bool) -> Alarm:
    """A repeat of a shelved alarm is shelved with it."""
    shelvings = [alarm.shelved_until or 0 for alarm in shelved_like(connection, finding, now)]
    values = finding.asset._asdict() | {name: getattr(finding, name) for name in _DERIVED}
    values |= {"live": live, "recorded_at": now, "shelved_until": max(shelvings, default=None)}
    alarm = _alarm(connection.execute(insert(alarms).values(values).returning(alarms)).one())
    change(connection, alarm.id, Event(now, "raised", text=finding.cause))
    if finding.cleared_at is not None:
        change(connection, alarm.id, Event(now, "cleared"))
    return alarm


def shelved_like(connection: Connection, finding: Finding, now: Millis) -> list[Alarm]:
    _take_turn(connection, finding.asset.station)
    alike = select(alarms).filter_by(**finding.asset._asdict(), rule=finding.rule, subject=finding.subject)
    return [_alarm(row) for row in connection.execute(alike.where(alarms.c.shelved_until > now))]


def revise(connection: Connection, alarm: Alarm, finding: Finding, now: Millis) -> None:
    changed = {name: value for name in _DERIVED if (value := getattr(finding, name)) != getattr(alarm, name)}
    if changed:
        _take_turn(connection, alarm.asset.station)
        connection.execute(update(alarms).filter_by(id=alarm.id).values(changed))
    if alarm.withdrawn_at is not None:
        change(connection, alarm.id, Event(now, "reinstated"), withdrawn_at=None, announced=False)
    if "cause" in changed:
        change(connection, alarm.id, Event(now, "relabelled", text=finding.cause))
    if (alarm.cleared_at is None) != (finding.cleared_at is None):
        event = Event(now, "reopened" if finding.cleared_at is None else "cleared")
        change(connection, alarm.id, event, announced=False)


def change(connection: Connection, alarm_id: int, event: Event, **values: Any) -> None:
    """Record an event in an alarm's history, together with what it changes."""
    station = station_of(connection, alarm_id)
    if station and values:
        _take_turn(connection, station)
        connection.execute(update(alarms).filter_by(station=station, id=alarm_id).values(values))
    connection.execute(insert(alarm_events).values(station=station, alarm_id=alarm_id, **event._asdict()))


def history(connection: Connection, alarm_id: int) -> list[Event]:
    query = select(*(alarm_events.c[name] for name in Event._fields)).filter_by(alarm_id=alarm_id)
    return [Event(*row) for row in connection.execute(query.order_by(alarm_events.c.id))]


def _take_turn(connection: Connection, *stations: str) -> None:
    take_turn(connection, *(f"alarms of {station}" for station in stations))


def _alarm(row: Row[Any]) -> Alarm:
    return Alarm(asset=Asset(row.station, row.pump), **{name: getattr(row, name) for name in _STORED})
