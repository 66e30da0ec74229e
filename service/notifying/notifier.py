"""From alarms to the outbox, and from the outbox to people. A restart at any point loses no message."""

import logging
from collections import defaultdict
from collections.abc import Collection

from ...model.alarms import Alarm, Finding
from ...model.phrases import Phrase, retold
from ...model.readers import written_for
from ...model.site.notifications import Route
from ...model.times import MINUTE, SECOND, Millis, to_datetime
from ...storage import alarms, decisions, outbox
from ...storage.outbox import Letter, Message
from ..alarms import state_of
from ..wording import message
from ..workspace import Workspace
from .delivery import check_targets, deliver
from .messages import alarm_message, digest_message
from .routing import News, has_ended, news_for, on_duty

log = logging.getLogger(__name__)

_FIRST_RETRY, _LONGEST_RETRY = 15 * SECOND, 10 * MINUTE


class Notifier:
    def __init__(self, workspace: Workspace, stations: Collection[str]) -> None:
        check_targets(workspace.site)
        self._workspace, self._stations = workspace, stations
        self._gathering_since: dict[str, Millis] = {}

    def round(self) -> None:
        # Other workers on the same database would send the same letters.
        with self._workspace.database.lock("outbox", wait=False) as held:
            if held:
                self._post_alarms()
                for name, route in self._workspace.site.notifications.items():
                    self._post_digest(name, route)
                self._send()

    def announce(self, title: Phrase, finding: Finding) -> None:
        """Tell those on duty at once, with no retry: for when the database, and so the outbox, is away."""
        site = self._workspace.site
        for name, route in site.notifications.items():
            concerned = route.alarms and not route.after and any(map(route.covers, self._stations))
            if not (concerned and on_duty(route, self._workspace.clock(), site.zone)):
                continue
            with written_for(site.display.reader(route.language)):
                news = Message("failure", retold(title), message(site, finding))
            for url in route.to:
                if error := deliver(url, news):
                    log.warning('A notification for "%s" was not sent: %s', name, error)

    def _post_alarms(self) -> None:
        database, site, now = self._workspace.database, self._workspace.site, self._workspace.clock()
        with database.reading() as connection:
            pending = [
                alarm for alarm in alarms.to_announce(connection) if alarm.asset.station in self._stations
            ]
            outages, told = decisions.find(connection, kinds=["out_of_service"]), outbox.told(connection)
        news: dict[str, list[News]] = defaultdict(list)
        finished: list[Alarm] = []
        for alarm in pending:
            state, untold = state_of(alarm, outages, now), False
            for name, route in site.notifications.items():
                if item := news_for(route, alarm, state, told.get((alarm.id, name)), now, site.zone):
                    news[name].append(item)
                    untold = True
            finished += [alarm] * (has_ended(alarm) and not untold)

        duty = [name for name in news if on_duty(site.notifications[name], now, site.zone)]
        self._gathering_since = {name: self._gathering_since.get(name, now) for name in duty}
        ready = [
            name for name in duty if now >= self._gathering_since[name] + site.notifications[name].group_for
        ]
        if not (ready or finished):
            return
        with database.writing() as connection:
            alarms.mark_announced(connection, finished)
            for name in ready:
                route = site.notifications[name]
                with written_for(site.display.reader(route.language)):
                    outbox.post(connection, name, len(route.to), alarm_message(site, news[name]), now)
                for item in news[name]:
                    outbox.note_told(connection, item.alarm.id, name, item.told)
                    alarms.change(connection, item.alarm.id, alarms.Event(now, "notified", text=name))
                del self._gathering_since[name]

    def _post_digest(self, name: str, route: Route) -> None:
        workspace = self._workspace
        now = to_datetime(workspace.clock()).astimezone(workspace.site.zone)
        if route.digest is None or now.hour * 60 + now.minute < route.digest:
            return
        key = f"digest {now.date()} {name}"
        with workspace.database.reading() as connection:
            if outbox.was_posted(connection, key):
                return
        with written_for(workspace.site.display.reader(route.language)):
            digest = digest_message(workspace, route, now.date())
        with workspace.database.writing() as connection:
            outbox.post(connection, name, len(route.to), digest, workspace.clock(), key)

    def _send(self) -> None:
        """In order for each target. One that fails holds up no other for more than one attempt."""
        with self._workspace.database.reading() as connection:
            letters = outbox.waiting(connection)
        blocked = set()
        for letter in letters:
            target = letter.route, letter.target
            if (
                target in blocked
                or (letter.due_at or 0) > self._workspace.clock()
                or not self._attempt(letter)
            ):
                blocked.add(target)

    def _attempt(self, letter: Letter) -> bool:
        workspace = self._workspace
        route = workspace.site.notifications.get(letter.route)
        if route is None or letter.target >= len(route.to):
            outcome = {"due_at": None, "error": "The site file no longer has this address."}
        elif error := deliver(route.to[letter.target], Message(letter.kind, letter.title, letter.body)):
            if error != letter.error:
                log.warning('A notification for "%s" will be tried again: %s', letter.route, error)
            pause = min(_FIRST_RETRY * 2 ** min(letter.attempts, 16), _LONGEST_RETRY)
            outcome = {"due_at": workspace.clock() + pause, "error": error}
        else:
            outcome = {"due_at": None, "error": None, "sent_at": workspace.clock()}
        with workspace.database.writing() as connection:
            outbox.change(connection, letter.id, attempts=letter.attempts + 1, **outcome)
        return outcome["due_at"] is None
