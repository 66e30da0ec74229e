"""One station: its pumps side by side, its load against its contract, its bill, and what to do."""

from functools import cached_property
from typing import Annotated, NamedTuple

import numpy as np
from fastapi import APIRouter, Query, Response

from ...model.assets import Asset
from ...model.errors import InputError
from ...model.language import tr
from ...model.readings import Floats
from ...model.times import DAY, INTERVAL, Span, to_datetime
from ...service.advice import Advice, advise
from ...service.bills import Bill, bill
from ...service.fleet import Member, fleet
from ...service.formats import local, number
from ...service.labels import signal_name
from ...service.load_profile import load_profile
from ...service.state import LiveState, StationState, station_states
from ..charts import Chart, Shade, Trace, chart, number_axis, time_axis
from ..dependencies import STATION, Range, TheStation
from .assets import AssetView
from .fleet import sparks
from .trends import Last, Window
from .visits import Visiting

router = APIRouter()

# Past this, the quarters of an hour that demand is charged by are too many to draw.
_LONGEST_PROFILE = 32 * DAY
_OWN_SIGNALS = ["flow", "discharge_pressure", "zone_pressure", "critical_pressure", "discharge_level"]


class Billing(NamedTuple):
    bill: Bill | None
    problem: str | None = None

    def month(self, later: int) -> str:
        assert self.bill
        year, month = divmod(int(self.bill.month[:4]) * 12 + int(self.bill.month[5:]) - 1 + later, 12)
        return f"{year}-{month + 1:02}"


class StationView(AssetView):
    month: str | None = None

    @cached_property
    def state(self) -> StationState:
        return station_states(self.visit.workspace, self.asset.station)[0]

    @property
    def present(self) -> LiveState:
        return self.state.live

    @cached_property
    def pumps(self) -> list[Member]:
        """In the order of the site file, as they stand in the station."""
        found = fleet(self.visit.workspace, self.visit.open_alarms, self.asset.station)
        members = {member.asset: member for member in found.members}
        return [members[asset] for asset in self.visit.site.pumps(self.asset.station)]

    @cached_property
    def sparks(self) -> dict[Asset, Chart]:
        return sparks(self.visit, self.pumps)

    @property
    def trends(self) -> list[Chart]:
        span = self.window.span
        if span.end - span.start > _LONGEST_PROFILE:
            # Levels are kept only as readings, which take long to read.
            return self.window.charts(["power", "power_factor", *_OWN_SIGNALS[:-1]])
        if self.window.step < INTERVAL:
            return self.window.charts(["power", "power_factor", *_OWN_SIGNALS])
        return [*self._load(span), *self.window.charts(_OWN_SIGNALS)]

    @cached_property
    def billing(self) -> Billing:
        if not self.visit.site.tariff(self.asset.station):
            return Billing(None)
        try:
            return Billing(bill(self.visit.workspace, self.asset, self.month))
        except InputError as error:
            return Billing(None, str(error))

    @cached_property
    def advice(self) -> Advice:
        return advise(self.visit.workspace, self.asset)

    def _load(self, span: Span) -> list[Chart]:
        load, zone = load_profile(self.visit.workspace, self.asset, span), self.visit.site.zone
        peaks = [Shade(*hours, tr("Peak hours")) for hours in load.peak_hours]
        edges = np.column_stack([load.starts, load.starts + INTERVAL]).ravel().clip(*span).tolist()

        def stairs(
            title: str, unit: str, values: Floats, limit: str, limits: Floats, room: list[float]
        ) -> list[Chart]:
            if np.isnan(values).all():
                return []
            traces = [
                Trace(limit, edges, limits.repeat(2).tolist(), "reference"),
                Trace("", edges, values.repeat(2).tolist()),
            ]
            readout = [
                (start + INTERVAL / 2, f"{local(to_datetime(start), zone)} · {number(value)} {unit}")
                for start, value in zip(load.starts.tolist(), values.tolist(), strict=True)
            ]
            up = number_axis(unit, [*values, *limits, *room])
            return [
                chart(
                    title,
                    time_axis(*span, zone),
                    up,
                    traces,
                    shades=peaks,
                    marks=self.window.marks,
                    readout=readout,
                )
            ]

        return [
            *stairs(
                tr("Load profile"), "kW", load.power_kw, tr("Contracted demand"), load.contracted_kw, [0]
            ),
            *stairs(
                signal_name("power_factor"),
                "",
                load.power_factor,
                tr("The tariff's limit"),
                load.least_power_factor,
                [0.8, 1],
            ),
        ]


@router.get(STATION)
def station_page(
    visit: Visiting,
    station: TheStation,
    span: Range,
    last: Last = "7d",
    month: Annotated[str | None, Query()] = None,
) -> Response:
    view = StationView(visit, station, Window.of(visit, station, span, last))
    view.month = month
    return visit.page("station", view)
