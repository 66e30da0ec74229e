"""Bring everything that is derived for a station in line with its readings and the site file."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

from ...analytics.holding import LONGEST_SPACING
from ...analytics.station import StationSetup
from ...model.assets import Channel
from ...model.site.schema import Site
from ...model.times import ALL_TIME, DAY, HOUR, INTERVAL, Millis, Span, joined, to_datetime
from ...storage import decisions, progress, writing
from ...storage.readings import StationReadings
from ..workspace import Workspace
from .deriving import bearing, reach
from .facts import Facts, digest, fingerprint
from .fast_pass import Pass, fast_pass
from .folding import plan_fold
from .slow_pass import BASELINE_CHOICES, slow_pass

log = logging.getLogger(__name__)

_LONGEST_HOLD = max(LONGEST_SPACING, 7 * DAY)


def catch_up(
    workspace: Workspace,
    station: str,
    *,
    watching: bool = False,
    on_progress: Callable[[float], None] = lambda share: None,
) -> bool:
    """Costs little when nothing has changed.

    `watching` is for the running service: it returns False rather than wait while another process works
    on the station.
    """
    with caught_up(workspace, station, watching, on_progress) as held:
        return held


@contextmanager
def caught_up(
    workspace: Workspace, station: str, watching: bool, on_progress: Callable[[float], None]
) -> Iterator[bool]:
    """As `catch_up`, and nobody else works on the station until it is left."""
    with workspace.database.lock(f"station {station}", wait=not watching) as held:
        while held and _one_round(workspace, workspace.site, station, watching, on_progress):
            pass
        yield held


def _one_round(
    workspace: Workspace, site: Site, station: str, watching: bool, on_progress: Callable[[float], None]
) -> bool:
    """True if what was learned calls for another."""
    database, now = workspace.database, workspace.clock()
    with database.reading() as connection:
        facts = Facts.load(connection, station)
        before = facts.stored()
        store = StationReadings(connection, station)
        marks = progress.stale_marks(connection, station)
        channels = {number: channel for channel, number in store.channels.items()}
        arrivals = store.arrivals(facts.recent_id)
        facts.survey(store, {channels[mark.channel_id] for mark in marks}, now)
        facts.note_arrivals(store, arrivals, now)
        setup = facts.setup(connection, site, station)

        changes = [(channels[mark.channel_id], mark.span) for mark in marks]
        changes += [(one, Span(int(new.times[0]), int(new.times[-1]) + 1)) for one, new in arrivals.items()]
        if any(span.start < facts.frozen_until for _, span in changes):
            _warn_of_frozen_time(facts, station, now, repeat=bool(marks))
        renewed = (settings := fingerprint(setup)) != facts.fingerprint
        if renewed:
            with database.writing() as other:  # until this ends, the stored rows match no fingerprint
                progress.save(other, station, before | {"fingerprint": ""}, [])
        spans = [ALL_TIME] if renewed else _touched(store, setup, facts, changes)
        thawed = [span.cut_to(facts.thawed) for span in spans if span.end > facts.frozen_until]

        # Whichever process gets to live readings first, what they raise is news. An import's past is not.
        fresh = [int(new.times[0]) for new in arrivals.values()]
        fresh += [time for time in (facts.held_from, facts.slow_from) if time and facts.live_since]
        run = Pass(database, setup, now, min(fresh, default=None), facts.frozen_until, on_progress)
        outlooks = [fast_pass(run, store, span, _covered(facts, now)) for span in thawed]
        facts.held_from = now if any(one.holding for one in outlooks) else None
        facts.verdict_at = min((time for one in outlooks for time in one.verdicts), default=None)
        facts.fingerprint, facts.recent_id = settings, max([facts.recent_id, *store.unfolded.ids[-1:]])
        # The slow rules need only intervals, so new settings take them through frozen time too.
        replayed = _plan_slow_rules(connection, facts, station, spans if renewed else thawed)
        replayed = replayed or renewed or bool(marks)

    # While readings arrive, the latest interval may still change, and the slow rules have no hurry.
    settled = now // INTERVAL * INTERVAL - INTERVAL
    again = False
    if facts.slow_from is not None and (replayed or facts.slow_ran_until != settled or not watching):
        until = settled if facts.held_from or (watching and arrivals) else ALL_TIME.end
        for asset in site.assets(station):
            slow_pass(run, asset, Span(min(facts.slow_from, until), until))
        facts.slow_from, facts.slow_ran_until = until if until == settled else None, settled
        with database.reading() as connection:
            again = facts.learn_solo_sizes(connection, setup)

    fold_through = plan_fold(store.unfolded, facts, now)
    if marks or renewed or fold_through or facts.stored() != before:
        with database.writing() as connection:
            progress.save(connection, station, facts.stored(), marks)
            if fold_through:
                writing.fold(connection, station, fold_through)
    return again


def _touched(
    store: StationReadings, setup: StationSetup, facts: Facts, changes: list[tuple[Channel, Span]]
) -> list[Span]:
    """The whole intervals that these changes can bear on."""
    together = defaultdict(list)
    for channel, span in changes:
        together[span].append(channel)
    reached = [one for span, channels in together.items() for one in reach(store, channels, span)]
    reached += [Span(facts.held_from, facts.held_from + _LONGEST_HOLD)] if facts.held_from else []
    return joined(bearing(store, setup, span) for span in joined(reached))


def _warn_of_frozen_time(facts: Facts, station: str, now: Millis, repeat: bool) -> None:
    """A device with a wrong clock would have it said every second."""
    if repeat or now - facts.warned_at >= HOUR:
        facts.warned_at = now
        log.warning(
            'New or changed readings of "%s" reach back before %s (UTC). The readings of that time have '
            "expired, so its intervals and alarms stay as they were.",
            station,
            to_datetime(facts.frozen_until).date(),
        )


def _plan_slow_rules(connection: Connection, facts: Facts, station: str, spans: list[Span]) -> bool:
    """Note where the slow rules must take up. True if somebody has changed a baseline."""
    choices = digest([(one.id, one.span) for one in decisions.find(connection, station, BASELINE_CHOICES)])
    changed, facts.baseline_choices = choices != facts.baseline_choices, choices
    starts = [span.start for span in spans] + [ALL_TIME.start] * changed
    facts.slow_from = min([*starts, facts.slow_from] if facts.slow_from is not None else starts, default=None)
    return changed


def _covered(facts: Facts, now: Millis) -> Span:
    """All the time that any reading can stand for."""
    extents = [sensor.extent for sensors in facts.sensors.values() for sensor in sensors.values()]
    if not extents:
        return Span(ALL_TIME.start, ALL_TIME.start)
    last = max(extent.end for extent in extents)
    end = last + _LONGEST_HOLD if last > now + 1 else min(last + _LONGEST_HOLD, now + 1)
    return Span(min(extent.start for extent in extents), end).whole_intervals()
