"""Derive a stretch of time again: store its intervals, and run the fast rules over it."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import NamedTuple

from ...analytics.fast_rules import FAST_RULES, conditions
from ...analytics.latch import follow, verdict_at
from ...analytics.station import StationSetup
from ...model.alarms import Alarm, Finding
from ...model.times import ALL_TIME, DAY, SECOND, Millis, Span
from ...storage import alarms, intervals
from ...storage.database import Database
from ...storage.readings import StationReadings
from .deriving import derive

# How long after a delay has ended the reading that settles it may still be on its way.
_AWAITED = 5 * SECOND


class Pass(NamedTuple):
    """What one run of the pipeline works with."""

    database: Database
    setup: StationSetup
    now: Millis
    news_since: Millis | None
    """Alarms raised from then on are happening rather than history."""
    frozen_until: Millis
    on_progress: Callable[[float], None]


class Outlook(NamedTuple):
    holding: bool
    """Whether a reading holds up to the present."""
    verdicts: list[Millis]
    """When the delays that are running will end."""


def fast_pass(run: Pass, store: StationReadings, span: Span, data: Span) -> Outlook:
    """`data` bounds all that the readings can cover."""
    database, setup = run.database, run.setup
    assets = list(setup.site.assets(setup.name))
    work = planned = span.cut_to(data)
    beside = Span(span.start, min(work.start, span.end)), Span(work.end, span.end)
    with database.reading() as connection:
        emptied = [
            one for one in beside if one.start < one.end and intervals.any_within(connection, assets, one)
        ]
        stored = alarms.find(
            connection, setup.asset, Span(span.start, ALL_TIME.end), rules=FAST_RULES, withdrawn=True
        )
    believed = [alarm for alarm in stored if alarm.withdrawn_at is None]
    findings = [_reopened(alarm) for alarm in believed if alarm.open_at(span.start)]

    holding, verdicts, judged = False, [], set()
    for empty in emptied:  # where there are no readings any more
        with database.writing() as connection:
            intervals.replace(connection, assets, empty, [])
    while True:
        for derived in derive(store, setup, work, run.now):
            rows = intervals.as_rows(derived.intervals())
            with database.writing() as connection:
                intervals.replace(connection, assets, derived.span, rows)
            standing = {finding.key: finding for finding in findings if finding.cleared_at is None}
            for condition in conditions(derived.timeline, derived.operations):
                key = condition.asset, condition.rule, condition.subject
                judged.add(key)
                findings += follow(derived.timeline, condition, derived.span, standing.get(key))
                if derived.span.end > run.now - _AWAITED:
                    time = verdict_at(derived.timeline, condition)
                    verdicts += [time] if time and time > run.now - _AWAITED else []
            holding |= derived.still_holding
            run.on_progress(min(1, (derived.span.end - planned.start) / (planned.end - planned.start or 1)))
        # What follows stands as it is, once the same alarms are open here as were before.
        were_open = {alarm.key: alarm for alarm in believed if alarm.open_at(work.end)}
        are_open = {finding.key: finding for finding in findings if finding.cleared_at is None}
        if work.end >= data.end or were_open.keys() == are_open.keys():
            break
        work = Span(work.end, work.end + max(DAY, 2 * (work.end - work.start))).cut_to(data)

    if span.start == run.frozen_until and planned.start < planned.end:
        # An alarm from frozen time cannot be withdrawn, and a rule that has gone would never clear it.
        for key in are_open.keys() - judged:
            are_open[key].cleared_at = span.start
    if work.end < data.end:
        stored = [alarm for alarm in stored if alarm.raised_at < work.end]
        for key, finding in are_open.items():
            finding.cleared_at = were_open[key].cleared_at
    if stored or findings:
        with database.writing() as connection:
            alarms.reconcile(connection, stored, findings, run.now, run.news_since)
    return Outlook(holding, verdicts)


def _reopened(alarm: Alarm) -> Finding:
    return replace(
        Finding(**{field.name: getattr(alarm, field.name) for field in fields(Finding)}), cleared_at=None
    )
