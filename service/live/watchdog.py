"""The no-data alarm: the one rule that runs on the clock, since silence brings no reading to run on."""

from collections.abc import Mapping
from typing import NamedTuple

from ...collector.health import DeviceHealth
from ...model.alarms import Alarm, Finding
from ...model.phrases import Phrase, stored
from ...model.site.modbus import ModbusDevice
from ...model.site.schema import Site, Wire
from ...model.times import Millis
from ...storage import alarms
from ..workspace import Workspace
from .allowances import Allowances
from .arrivals import Tap
from .intake import Intake
from .silence import Evidence
from .sources import Source, sources_of

RULE = "no_data"
_NO_REASON = Phrase("nothing has arrived. Check its power and its connection.")


class _Watched(NamedTuple):
    site: Site
    health: Mapping[str, DeviceHealth]
    wires: list[Wire]
    delays: dict[Tap, Millis]


class Watchdog:
    """A dead gateway is one alarm, and so is a dead device, whatever number of signals they carry."""

    def __init__(
        self, workspace: Workspace, site: Site, health: Mapping[str, DeviceHealth], intake: Intake
    ) -> None:
        self._workspace, self._intake = workspace, intake
        self._awaited_since: dict[Tap, Millis] = {}
        self._links_working_at: dict[str, Millis] = {}
        self._open: list[Alarm] = []
        self._watched = _Watched(site, health, [], {})
        self.follow(site, health)
        self._take_up(self._watched)

    def follow(self, site: Site, health: Mapping[str, DeviceHealth]) -> None:
        """Watch this site from the next round on. Safe from any thread."""
        rules = {asset: site.rules(asset).no_data for asset in site.assets()}
        wires = [wire for wire in site.wires() if rules[wire.channel.asset].enabled]
        delays: dict[Tap, Millis] = {}
        for wire in wires:
            tap, delay = (wire.device, wire.point), rules[wire.channel.asset].delay
            delays[tap] = min(delay, delays.get(tap, delay))
        self._awaited_since |= dict.fromkeys(delays.keys() - self._watched.delays, self._workspace.clock())
        self._watched = _Watched(site, health, wires, delays)

    def wait_from(self, time: Millis) -> None:
        """For a clock that is about to be moved on, which would make every device seem silent."""
        self._awaited_since |= dict.fromkeys(self._watched.delays, time)

    def round(self) -> None:
        watched, now = self._watched, self._workspace.clock()
        if watched is not self._taken_up:
            self._take_up(watched)
        evidence = self._evidence(watched, now)
        silent = evidence.silent(self._sources)
        if recovered := evidence.standing.keys() - silent.keys():
            # What they carry needs time to be heard again.
            self._awaited_since |= dict.fromkeys(evidence.still_unheard(self._sources, recovered), now)
            silent = evidence.silent(self._sources)
        if silent.keys() != evidence.standing.keys():
            self._record(watched, silent, evidence)
        devices = watched.site.devices
        self.allowances.remember(
            tap for tap in watched.delays if not isinstance(devices[tap[0]], ModbusDevice)
        )

    def _take_up(self, watched: _Watched) -> None:
        """Stations come with the alarms that another worker raised, and go without theirs being cleared."""
        with self._workspace.database.reading() as connection:
            found = alarms.find(connection, rules=[RULE], only_open=True)
        removed = {alarm.asset.station for alarm in self._open} - self._workspace.site.stations.keys()
        ours = watched.site.stations.keys() | removed
        self._open = [alarm for alarm in found if alarm.asset.station in ours]
        self.allowances = Allowances(self._workspace.database, self._intake.arrivals)
        self._sources = sources_of(watched.site, watched.wires, {alarm.subject for alarm in self._open})
        self._taken_up = watched

    def _evidence(self, watched: _Watched, now: Millis) -> Evidence:
        devices, arrivals = watched.site.devices, self._intake.arrivals
        for link in (source for source in self._sources if source.kind in ("gateway", "broker")):
            if any(_vouches(watched, name, now) for name in link.devices):
                self._links_working_at[link.subject] = now
        if outage := self._intake.writer.latest:
            # While nothing is acknowledged, brokers hold their messages back and posts are refused.
            for tap in watched.delays:
                if not isinstance(devices[tap[0]], ModbusDevice):
                    self._awaited_since[tap] = max(self._awaited_since[tap], outage.ended or now)
        return Evidence(
            now=now,
            heard={tap: arrivals.rhythms[tap].heard for tap in watched.delays if tap in arrivals.rhythms},
            awaited_since=self._awaited_since,
            allowances={tap: self.allowances.of(tap, devices[tap[0]]) for tap in watched.delays},
            delays=watched.delays,
            deaths=dict(arrivals.deaths),
            links_working_at=self._links_working_at,
            standing={alarm.subject: alarm.raised_at for alarm in self._open},
        )

    def _record(self, watched: _Watched, silent: Mapping[str, Source], evidence: Evidence) -> None:
        now, still_open = evidence.now, [alarm for alarm in self._open if alarm.subject in silent]
        with self._workspace.database.writing() as connection:
            for alarm in self._open:
                if alarm.subject not in silent:
                    alarms.change(connection, alarm.id, alarms.Event(now, "cleared"), cleared_at=now)
            for source in (one for subject, one in silent.items() if subject not in evidence.standing):
                # A worker that was just losing the station may have raised it.
                raised = alarms.find(connection, source.asset, rules=[RULE], only_open=True)
                still_open += [alarm for alarm in raised if alarm.subject == source.subject] or [
                    alarms.add(connection, _finding(watched, source, evidence), now, live=True)
                ]
        self._open = still_open


def _vouches(watched: _Watched, device: str, now: Millis) -> bool:
    """Whether this device shows its link to be working."""
    health, settings = watched.health[device], watched.site.devices[device]
    if not isinstance(settings, ModbusDevice):
        return health.link_up
    # A gateway may take connections while its serial side is dead.
    return health.link_up and health.last_seen is not None and now - health.last_seen <= settings.every


def _finding(watched: _Watched, source: Source, evidence: Evidence) -> Finding:
    first = source.wires[0]
    errors = (watched.health[name].error for name in source.devices)
    params = {
        "source": stored(source.name),
        "devices": len(source.devices),
        "reason": stored(next(filter(None, errors), _NO_REASON)),
    }
    if source.kind == "point":
        params |= {"source": first.device, "signal": first.channel.signal}
    return Finding(
        asset=source.asset,
        rule=RULE,
        subject=source.subject,
        priority=watched.site.rules(first.channel.asset).no_data.priority,
        began_at=evidence.sign_of_life(source) or min(evidence.awaited_since[tap] for tap in source.taps),
        raised_at=evidence.now,
        code=f"{source.kind}_silent",
        params=params,
    )
