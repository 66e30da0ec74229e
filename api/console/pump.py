"""One pump: how it runs, what has changed, where its energy goes, and what can be decided about it."""

from functools import cached_property

from fastapi import APIRouter, Response

from ...model.times import ALL_TIME, DAY, Span, parse_time, to_datetime, to_millis
from ...service import baseline_choices, decisions
from ...service.baselines import Baselines, baselines
from ...service.decisions import DecisionView, list_decisions
from ...service.energy_path import EnergyPath, energy_path
from ...service.operating_map import OperatingMap, operating_map
from ...service.state import LiveState, PumpState, pump_state
from ..charts import Chart
from ..dependencies import PUMP, Range, ThePump
from .assets import AssetView
from .pump_curves import curve_charts
from .trends import Last, Window
from .visits import Text, Visiting

router = APIRouter()

_CLOUD = 30 * DAY


class PumpView(AssetView):
    @cached_property
    def state(self) -> PumpState:
        return pump_state(self.visit.workspace, self.asset)

    @property
    def present(self) -> LiveState:
        return self.state.live

    @cached_property
    def lately(self) -> Span:
        end = Window(self.visit, self.asset, ALL_TIME, _CLOUD).span.whole_intervals().end
        return Span(end - _CLOUD, end)

    @property
    def last_week(self) -> list[str]:
        """Its ends, as a field for a date and time holds them."""
        ends = (to_datetime(self.lately.end - back).astimezone(self.visit.site.zone) for back in (7 * DAY, 0))
        return [f"{end:%Y-%m-%dT%H:%M}" for end in ends]

    @cached_property
    def operating_map(self) -> OperatingMap:
        return operating_map(self.visit.workspace, self.asset, self.lately, self.present)

    @property
    def curves(self) -> list[Chart]:
        return curve_charts(self.operating_map)

    @property
    def trends(self) -> list[Chart]:
        return self.window.charts(["efficiency", "flow", "head", "power"])

    @cached_property
    def baselines(self) -> Baselines:
        return baselines(self.visit.workspace, self.asset)

    @cached_property
    def energy(self) -> EnergyPath | None:
        last = to_millis(self.operating_map.times[-1]) if self.operating_map.times else self.lately.start
        span = Span(last - DAY, self.lately.end)
        return energy_path(self.visit.workspace, self.asset, span, self.baselines.current)

    @property
    def decisions(self) -> list[DecisionView]:
        return [one for one in list_decisions(self.visit.workspace, self.asset) if not one.undone_at][::-1]


@router.get(PUMP)
def pump_page(visit: Visiting, pump: ThePump, span: Range, last: Last = "30d") -> Response:
    return visit.page("pump", PumpView(visit, pump, Window.of(visit, pump, span, last)))


@router.post(PUMP + "/overhaul")
def record_overhaul(visit: Visiting, pump: ThePump, at: Text = "", note: Text = "") -> Response:
    time = parse_time(at, visit.site.zone) if at else None
    baseline_choices.record_overhaul(visit.workspace, pump, time, visit.who, note)
    return visit.back()


@router.post(PUMP + "/baseline")
def accept_period(
    visit: Visiting, pump: ThePump, start: Text = "", end: Text = "", note: Text = ""
) -> Response:
    baseline_choices.accept_period(visit.workspace, pump, visit.workspace.span(start, end), visit.who, note)
    return visit.back()


@router.post("/decisions/{decision_id}/undo")
def undo_decision(visit: Visiting, decision_id: int) -> Response:
    visit.sign.may_undo(visit.workspace, decision_id)
    decisions.undo_decision(visit.workspace, decision_id)
    return visit.back()
