"""`alarms`, and what can be done with one."""

from datetime import tzinfo
from typing import TYPE_CHECKING, Annotated

import typer

from ..model.times import parse_duration
from ..service.formats import local, number, percent
from .options import AsJson, By, ForOrAll, From, SitePath, To, author, opened, up_to_date
from .output import print_json, print_table, say

if TYPE_CHECKING:
    from ..service.alarms import AlarmDetail

commands = typer.Typer()
one_alarm = typer.Typer(no_args_is_help=True, help="Show, acknowledge, shelve or comment on one alarm.")
commands.add_typer(one_alarm, name="alarm")

Id = Annotated[int, typer.Argument(metavar="ID", help='As "pumpwatch alarms" lists it.')]


@commands.command()
def alarms(
    site: SitePath,
    asset: ForOrAll = None,
    start: From = None,
    end: To = None,
    only_open: Annotated[bool, typer.Option("--open", help="Only those that have not cleared.")] = False,
    withdrawn: Annotated[bool, typer.Option("--withdrawn", help="Also those that were disproved.")] = False,
    as_json: AsJson = False,
) -> None:
    """List alarms, oldest first."""
    from ..service.alarms import list_alarms

    with opened(site) as workspace:
        span, within = workspace.span(start, end), up_to_date(workspace, asset)
        found = list_alarms(workspace, within, span, only_open=only_open, withdrawn=withdrawn)
    if as_json:
        return print_json(found)
    if not found:
        return say("No alarms.")
    zone = workspace.site.zone
    standing = sum(not (alarm.cleared_at or alarm.withdrawn_at) for alarm in found)
    for alarm in found:
        stood = f"to {local(alarm.cleared_at, zone)}" if alarm.cleared_at else "and still open"
        stood = f"and withdrawn {local(alarm.withdrawn_at, zone)}" if alarm.withdrawn_at else stood
        kind = f"{alarm.rule}: {alarm.cause}" if alarm.cause else alarm.rule
        say(f"#{alarm.id}  {alarm.asset}  {kind}  ({alarm.priority}, {alarm.state.replace('_', ' ')})")
        began = f"; began about {local(alarm.began_at, zone)}" if alarm.cause else ""
        print_table(
            None, [("  ", f"Raised {local(alarm.raised_at, zone)} {stood}{began}.\n{alarm.message}\n")]
        )
    say(f"{len(found):,} in all, {standing:,} open. Times are in {zone}.")


@commands.command()
def alarm_stats(
    site: SitePath, asset: ForOrAll = None, start: From = None, end: To = None, as_json: AsJson = False
) -> None:
    """Alarm rate, floods, chatter and standing alarms."""
    from ..service.alarm_load import alarm_load

    with opened(site) as workspace:
        load = alarm_load(workspace, up_to_date(workspace, asset), workspace.span(start, end))
    if as_json:
        return print_json(load)
    zone = workspace.site.zone
    say(f"From {local(load.start, zone)} to {local(load.end, zone)} ({zone})\n")
    print_table(
        ("", "Measured", "Aim"),
        [
            ("Alarms raised", load.raised, ""),
            ("A day", number(load.per_day, 2), ""),
            ("In ten minutes, on average", number(load.per_ten_minutes, 4), "at most 1"),
            ("In the worst ten minutes", load.most_in_ten_minutes, "at most 10"),
            ("Time in flood", percent(load.share_in_flood, 2), "none"),
            ("Chattering", len(load.chattering), "none"),
            ("Standing over a day", len(load.standing), "few"),
        ],
    )
    for flood in load.floods:
        say(f"Flood: {flood.alarms} alarms from {local(flood.start, zone)} to {local(flood.end, zone)}.")
    for one in load.chattering:
        say(f"Chattering: {one.rule} on {one.asset}, {one.count} times.")
    for alarm in load.standing:
        say(f"Standing: #{alarm.id}, {alarm.rule} on {alarm.asset}, since {local(alarm.raised_at, zone)}.")
    if load.most_frequent:
        say()
        print_table(
            ("Most frequent", "On", "Count"), ((one.rule, one.asset, one.count) for one in load.most_frequent)
        )


@one_alarm.command()
def show(site: SitePath, alarm_id: Id, as_json: AsJson = False) -> None:
    """An alarm with its whole history."""
    from ..service.alarms import alarm_detail

    with opened(site) as workspace:
        _print_detail(alarm_detail(workspace, alarm_id), workspace.site.zone, as_json)


@one_alarm.command()
def ack(
    site: SitePath,
    alarm_id: Id,
    comment: Annotated[str | None, typer.Option(metavar="TEXT")] = None,
    by: By = None,
    as_json: AsJson = False,
) -> None:
    """Acknowledge it, which stops its escalation."""
    from ..service.alarms import acknowledge

    with opened(site, ("acknowledge", alarm_id), by) as workspace:
        _print_detail(acknowledge(workspace, alarm_id, author(by), comment), workspace.site.zone, as_json)


@one_alarm.command()
def shelve(
    site: SitePath,
    alarm_id: Id,
    length: Annotated[str, typer.Option(metavar="8h", help="For how long; 30 days at most.")],
    reason: Annotated[str, typer.Option(metavar="TEXT")],
    by: By = None,
    as_json: AsJson = False,
) -> None:
    """Silence it, and any repeat of it, for a time."""
    from ..service.alarms import shelve

    with opened(site, ("shelve", alarm_id), by) as workspace:
        alarm = shelve(workspace, alarm_id, author(by), parse_duration(length), reason)
        _print_detail(alarm, workspace.site.zone, as_json)


@one_alarm.command()
def unshelve(site: SitePath, alarm_id: Id, by: By = None, as_json: AsJson = False) -> None:
    """End its shelving now."""
    from ..service.alarms import unshelve

    with opened(site, ("unshelve", alarm_id), by) as workspace:
        _print_detail(unshelve(workspace, alarm_id, author(by)), workspace.site.zone, as_json)


@one_alarm.command()
def comment(
    site: SitePath,
    alarm_id: Id,
    text: Annotated[str, typer.Argument(metavar="TEXT")],
    by: By = None,
    as_json: AsJson = False,
) -> None:
    """Add a comment to its history."""
    from ..service.alarms import comment

    with opened(site, ("comment", alarm_id), by) as workspace:
        _print_detail(comment(workspace, alarm_id, author(by), text), workspace.site.zone, as_json)


def _print_detail(alarm: "AlarmDetail", zone: tzinfo, as_json: bool) -> None:
    if as_json:
        return print_json(alarm)
    state = alarm.state.replace("_", " ")
    facts = {
        f"Alarm {alarm.id}": alarm.message,
        "Rule": f"{alarm.rule} on {alarm.asset}, {alarm.priority} priority",
        "Cause": alarm.cause and ", or else ".join([alarm.cause, *alarm.alternatives]),
        "State": f"{state} until {local(alarm.shelved_until, zone)}" if alarm.state == "shelved" else state,
        "Began": local(alarm.began_at, zone),
        "Raised": local(alarm.raised_at, zone),
        "Cleared": alarm.cleared_at and local(alarm.cleared_at, zone),
    }
    print_table(None, (fact for fact in facts.items() if fact[1]))
    say()
    print_table(
        ("Recorded", "Event", "By", ""),
        ((local(one.time, zone), one.kind, one.by or "", one.text or "") for one in alarm.history),
    )
