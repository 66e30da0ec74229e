"""The whole site at a glance: every pump, ranked by what it loses."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

from ..model.alarms import Alarm
from ..model.assessments import Assessment
from ..model.assets import Asset
from ..model.site.rules import URGENCY
from ..model.snapshots import Snapshot
from ..model.times import ALL_TIME, DAY, Span
from ..storage import intervals
from .alarms import CALLING, Standing
from .series import DERIVED
from .state import LiveState, assessments, live_snapshots, live_state
from .workspace import Workspace

Showing: TypeAlias = Literal["all", "attention", "running", "stopped", "silent", "unjudged"]

RECENT = 28 * DAY


class Loss(NamedTuple):
    """What a diagnosis says is wasted in a day. A difference that raises none may be noise."""

    kwh: float
    money: float | None
    currency: str


@dataclass(frozen=True)
class Member:
    """A pump, or a station that has none described."""

    asset: Asset
    name: str
    snapshot: Snapshot | None
    condition: Assessment | None
    alarms: list[Standing]
    """Its own and its station's, the most urgent first."""
    loss: Loss | None

    @cached_property
    def live(self) -> LiveState:
        """Made only for the few that are shown."""
        return live_state(self.snapshot)

    @property
    def urgency(self) -> int:
        return max((URGENCY[alarm.priority] for alarm, state in self.alarms if state in CALLING), default=0)

    @property
    def in_trouble(self) -> bool:
        """Then how it ran in its latest steady hours says little of how it runs now."""
        return self.urgency == URGENCY["high"]

    @property
    def efficiencies(self) -> tuple[float, float] | None:
        """Measured, and by the baseline. A diagnosis's own come first, so that a page agrees with itself."""
        seen = _diagnosed([alarm for alarm, _ in self.alarms])
        if "efficiency" in seen and "expected_efficiency" in seen:
            return seen["efficiency"], seen["expected_efficiency"]
        now = self.condition
        return (
            (now.efficiency, now.expected_efficiency)
            if now and now.efficiency and now.expected_efficiency
            else None
        )

    @cached_property
    def among(self) -> set[Showing]:
        running = self.snapshot.values.get("running") if self.snapshot else None
        groups: set[Showing] = {"all", "silent" if running is None else "running" if running else "stopped"}
        if self.urgency:
            groups.add("attention")
        if not self.condition or self.condition.state == "cannot_judge":
            groups.add("unjudged")
        return groups


@dataclass(frozen=True)
class Fleet:
    members: list[Member]
    """Those that lose most come first, and then those with the most urgent alarms."""
    calling: list[Standing]
    """The alarms that are neither shelved nor out of service: unacknowledged first, by priority."""
    power_kw: float | None
    power_estimated: bool
    stations_without_power: int
    peak_hours: bool

    @property
    def money_lost(self) -> dict[str, float]:
        """In a day, by currency."""
        totals: dict[str, float] = defaultdict(float)
        for loss in (member.loss for member in self.members if member.loss and member.loss.money):
            totals[loss.currency] += loss.money or 0
        return totals

    @property
    def kwh_lost(self) -> float:
        return sum(member.loss.kwh for member in self.members if member.loss)


def fleet(workspace: Workspace, alarms: list[Standing], station: str | None = None) -> Fleet:
    """`alarms` are the open ones, which a page needs for its menu too."""
    standing = sorted(
        (one for one in alarms if station in (None, one.alarm.asset.station)),
        key=lambda one: (one.state not in CALLING, -URGENCY[one.alarm.priority], -one.alarm.raised_at),
    )
    by_station: dict[str, list[Standing]] = defaultdict(list)
    for one in standing:
        by_station[one.alarm.asset.station].append(one)

    site, members = workspace.site, []
    snapshots, conditions = live_snapshots(workspace, station), assessments(workspace, station)
    names = [station] if station else list(site.stations)
    for name in names:
        now = snapshots[name].assets if name in snapshots else {}
        for asset in list(site.pumps(name)) or [Asset(name)]:
            own = [one for one in by_station.get(name, ()) if one.alarm.asset.contains(asset)]
            condition = (conditions.get(asset) or Assessment()) if asset.pump else None
            loss = _loss([alarm for alarm, _ in own])
            members.append(Member(asset, site.title(asset), now.get(asset.pump), condition, own, loss))
    wholes = [snapshots[name].assets[""] for name in names if name in snapshots]
    powers = [whole.values["power_kw"] for whole in wholes if "power_kw" in whole.values]
    return Fleet(
        members=_ranked(members),
        calling=sorted(
            (one for one in standing if one.state in CALLING), key=lambda one: one.state != "unacknowledged"
        ),
        power_kw=sum(powers) if powers else None,
        power_estimated=any("power" in whole.estimated for whole in wholes),
        stations_without_power=len(names) - len(powers),
        peak_hours=any(snapshots[name].peak for name in names if name in snapshots),
    )


def _diagnosed(alarms: list[Alarm]) -> dict[str, Any]:
    return next((alarm.params for alarm in alarms if alarm.rule == "diagnosis"), {})


def _loss(alarms: list[Alarm]) -> Loss | None:
    params = _diagnosed(alarms)
    if params.get("kwh_per_day", 0) < 0.5:
        return None
    return Loss(params["kwh_per_day"], params.get("cost_per_day"), params.get("currency", ""))


def recent_efficiencies(workspace: Workspace, members: list[Member]) -> dict[Asset, list[float]]:
    """Of the four weeks up to each one's last reading, by the day. NaN where it did not run."""
    efficiency, found = DERIVED["efficiency"], {}
    with workspace.database.reading() as connection:
        for member in members:
            stored = None if member.live.signals else intervals.extent(connection, member.asset)
            # Whole days, since a part of one has its own pattern of use.
            end = min((stored or ALL_TIME).end, workspace.clock()) // DAY * DAY
            (station, pump), span = member.asset, Span(end - RECENT, end)
            sums = intervals.sums(connection, [station], pump, span, DAY, efficiency.made_of)
            found[member.asset] = efficiency.formula(*sums.values()).tolist()
    return found


def _ranked(members: list[Member]) -> list[Member]:
    """Where some losses are not priced, or not in one currency, energy is their only common measure."""
    losses = [member.loss for member in members if member.loss]
    priced = all(loss.money for loss in losses) and len({loss.currency for loss in losses}) == 1

    def lost(member: Member) -> float:
        return ((member.loss.money or 0) if priced else member.loss.kwh) if member.loss else 0

    return sorted(members, key=lambda member: (-lost(member), -member.urgency))
