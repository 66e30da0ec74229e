"""The text of notifications."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from ...model.assets import Asset
from ...model.language import tr, translatable, trn
from ...model.site.notifications import Route
from ...model.site.rules import URGENCY
from ...model.site.schema import Site
from ...model.times import DAY, Span, to_datetime, to_millis
from ...storage.outbox import Message
from ..alarms import list_alarms
from ..formats import day, local, number, percent
from ..labels import cause_name, in_sentence, priority_name, rule_name, state_name
from ..reports import report
from ..wording import message
from ..workspace import Workspace
from .routing import News, has_ended

# Beyond this a message only counts the rest, so that a flood does not become a wall of text.
MOST_LISTED = 20

_LEADS = {
    "raised": translatable("Alarm"),
    "unacknowledged": translatable("Still unacknowledged"),
    "passed": translatable("Raised and cleared"),
    "relabelled": translatable("New cause"),
    "cleared": translatable("Cleared"),
    "withdrawn": translatable("Withdrawn, as later data disproved it"),
}


def alarm_message(site: Site, news: Sequence[News]) -> Message:
    """What is open comes first, by priority."""
    ordered = sorted(news, key=lambda one: (has_ended(one.alarm), -URGENCY[one.alarm.priority]))
    first = ordered[0].alarm
    what = (
        tr("{cause} fault", cause=in_sentence(cause_name(first.cause)))
        if first.cause
        else in_sentence(rule_name(first.rule))
    )
    title = f"{tr(_LEADS[ordered[0].kind]).partition(',')[0]}: {site.title(first.asset)}, {what}"
    paragraphs = [
        tr(
            "{lead} (#{id}, {priority} priority, raised {time}): {message}",
            lead=tr(_LEADS[kind]),
            id=alarm.id,
            priority=in_sentence(priority_name(alarm.priority)),
            time=local(to_datetime(alarm.raised_at), site.zone),
            message=message(site, alarm),
        )
        for alarm, kind in ordered
    ]
    return Message(
        kind="success" if has_ended(first) else "failure" if first.priority == "high" else "warning",
        title=title + tr(", and {count} more", count=len(news) - 1) * (len(news) > 1),
        body="\n\n".join(_shortened(paragraphs)),
    )


def digest_message(workspace: Workspace, route: Route, today: date) -> Message:
    site, now = workspace.site, workspace.clock()
    lately = list_alarms(workspace, span=Span(now - DAY, now + 1))
    ours = [alarm for alarm in lately if route.covers(alarm.asset.partition("/")[0])]
    standing = sorted(
        (alarm for alarm in ours if not alarm.cleared_at), key=lambda alarm: -URGENCY[alarm.priority]
    )
    yesterday = Span(
        *(to_millis(datetime.combine(today - timedelta(back), time(), site.zone)) for back in (1, 0))
    )
    sections = {
        tr("Open:"): [
            f"#{one.id} ({in_sentence(priority_name(one.priority))}, {in_sentence(state_name(one.state))}): "
            + one.message
            for one in standing
        ],
        tr("Cleared in the last 24 hours:"): [f"#{one.id}: {one.message}" for one in ours if one.cleared_at],
        tr("Yesterday:"): [
            _use(workspace, Asset(name), yesterday) for name in site.stations if route.covers(name)
        ],
    }
    body = "\n\n".join("\n".join([name, *_shortened(lines)]) for name, lines in sections.items() if lines)
    count = (
        trn("{count} open alarm", "{count} open alarms", len(standing)) if standing else tr("no open alarms")
    )
    return Message("info", tr("Pumps on {day}: {alarms}", day=day(today), alarms=count), body)


def _use(workspace: Workspace, station: Asset, span: Span) -> str:
    use, name = report(workspace, station, span), workspace.site.title(station)
    if not use.coverage:
        return tr("{name}: no readings.", name=name)
    figures = [(use.energy_kwh, "kWh"), (use.volume_m3, "m³")]
    parts = [f"{number(value, 0)} {unit}" for value, unit in figures if value is not None]
    parts += [tr("{efficiency} efficient", efficiency=percent(use.efficiency))] * (use.efficiency is not None)
    parts += [tr("readings for {coverage} of the day", coverage=percent(use.coverage))] * (
        use.coverage < 0.99 or not parts
    )
    parts += [tr("in part estimated")] * bool(use.estimated)
    return f"{name}: {', '.join(parts)}."


def _shortened(lines: list[str]) -> list[str]:
    return lines[:MOST_LISTED] + [tr("And {count} more.", count=len(lines) - MOST_LISTED)] * (
        len(lines) > MOST_LISTED
    )
