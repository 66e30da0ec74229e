"""The fleet: what needs attention, and what it costs."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from fastapi import APIRouter, Response

from ...model.assets import Asset
from ...service.alarms import AlarmView, alarm_view
from ...service.fleet import Fleet, Member, Showing, fleet, recent_efficiencies
from ...service.today import Today, today
from ..charts import Axis, Chart, Trace, chart
from .paging import PageNumber, Paging, Search, matching
from .visits import Visit, Visiting

router = APIRouter()

_MOST_URGENT = 3
# So that a healthy pump's noise draws a flat line.
_LEAST_SPARK = 0.2


@dataclass
class FleetView:
    visit: Visit
    search: str
    showing: Showing
    page: int

    @cached_property
    def fleet(self) -> Fleet:
        return fleet(self.visit.workspace, self.visit.open_alarms)

    @cached_property
    def today(self) -> Today:
        return today(self.visit.workspace)

    @cached_property
    def urgent(self) -> list[AlarmView]:
        return [alarm_view(self.visit.workspace, one) for one in self.fleet.calling[:_MOST_URGENT]]

    @property
    def every(self) -> int:
        """Seconds between its redrawings. A large fleet's values are renewed seldom, and slow to gather."""
        return min(max(2, len(self.fleet.members) // 100), 10)

    @cached_property
    def totals(self) -> Counter[Showing]:
        return Counter(group for member in self.fleet.members for group in member.among)

    @cached_property
    def counts(self) -> Counter[Showing]:
        """Of those that the search finds."""
        return Counter(group for member in self._found for group in member.among)

    @cached_property
    def paging(self) -> Paging:
        return Paging.within(self.page, self.counts[self.showing])

    @cached_property
    def members(self) -> list[Member]:
        return [member for member in self._found if self.showing in member.among][self.paging.rows]

    @cached_property
    def sparks(self) -> dict[Asset, Chart]:
        return sparks(self.visit, self.members)

    @cached_property
    def _found(self) -> list[Member]:
        return matching(self.fleet.members, self.search, lambda member: f"{member.name} {member.asset}")


def sparks(visit: Visit, members: list[Member]) -> dict[Asset, Chart]:
    """Of efficiency over four weeks, for those that have any."""
    found, charts = recent_efficiencies(visit.workspace, members), {}
    for member in members:
        values = found[member.asset]
        if not (known := [value for value in values if math.isfinite(value)]):
            continue
        low, high = min(known), max(known)
        margin = max(_LEAST_SPARK - (high - low), 0.02) / 2
        changed = member.condition and member.condition.state == "changed"
        traces = [Trace("", range(len(values)), values, "warning" if changed else "data")]
        charts[member.asset] = chart(
            "", Axis("", 0, len(values) - 1, []), Axis("", low - margin, high + margin, []), traces
        )
    return charts


@router.get("/")
def fleet_page(visit: Visiting, q: Search = "", show: Showing = "all", page: PageNumber = 1) -> Response:
    return visit.page("fleet", FleetView(visit, q, show, page))
