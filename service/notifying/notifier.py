"""From alarms to the outbox, and from the outbox to people. A restart at any point loses no message."""

import logging
from collections import defaultdict
from collections.abc import Collection

from ...model.alarms import Alarm, Finding
from ...model.errors import StorageError
from ...model.phrases import Phrase, retold
from ...model.readers import written_for
from ...model.site.notifications import Route
from ...model.times import Millis, to_datetime
from ...storage import alarms, decisions, outbox
from ...storage.outbox import Message
from ..alarms import state_of
from ..formats import some_of
from ..wording import message
from ..workspace import Workspace
from .courier import Courier
from .delivery import check_targets, deliver
from .messages import alarm_message, digest_message
from .routing import News, has_ended, news_for, on_duty

log = logging.getLogger(__name__)


class Notifier:
    def __init__(self, workspace: Workspace, stations: Collection[str]) -> None:
        check_targets(workspace.site)
        self._workspace, self._stations = workspace, stations
        self._gathering_since: dict[str, Millis] = {}
        self._courier = Courier(workspace)

    def round(self) -> None:
        """One worker at a time writes letters, and one sends them. A worker with no station does neither."""
        database = self._workspace.database
        try:
            self._courier.record()
            if not self._stations:
                return
            with database.lock("announcing", wait=False) as held:
                if held:
                    self._post_alarms()
                    for name, route in self._workspace.site.notifications.items():
                        self._post_digest(name, route)
            with database.lock("outbox", wait=False) as held:
                if held:
                    self._courier.send()
        except StorageError:
            self._courier.wait_afresh()
            raise

    def announce(self, title: Phrase, finding: Finding) -> None:
        """Tell those on duty at once, with no retry: for when the database, and so the outbox, is away."""
        site = self._workspace.site
        # Each worker tells of its own outage.
        whose = f" ({some_of(sorted(self._stations))})" if len(self._stations) < len(site.stations) else ""
        for name, route in site.notifications.items():
            concerned = route.alarms and not route.after and any(map(route.covers, self._stations))
            if not (concerned and on_duty(route, self._workspace.clock(), site.zone)):
                continue
            with written_for(site.display.reader(route.language)):
                news = Message("failure", retold(title) + whose, message(site, finding))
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
