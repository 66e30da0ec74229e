"""A catalogue's pumps, ranked for a duty."""

from functools import cached_property
from typing import Any

from fastapi import APIRouter, Response

from ....model.assets import Asset
from ....model.errors import InputError
from ....model.language import tr
from ....service.engineering.catalogue import site_catalogue
from ....service.engineering.monitored import starting_point
from ....service.engineering.pump_points import HeadPoint
from ....service.engineering.selection import SelectionResult, select_pumps
from ...charts import Chart
from ..visits import Visiting
from .groups import as_typed, cost_group, system_groups
from .plots import end_label, head_chart, head_trace
from .sheets import Field, Group
from .views import ToolView

router = APIRouter()

_PLOTTED = 5


class SelectionView(ToolView):
    def groups(self) -> list[Group]:
        ways = [("", tr("Any")), ("trim", tr("Trim")), ("speed", tr("Speed")), ("throttle", tr("Valve"))]
        duty = [
            Field("flow", tr("Flow"), "flow"),
            Field("head", tr("Head, or a system below"), "pressure"),
            Field("count", tr("How many")),
            Field("adjustments", tr("Adjusted by"), choices=ways),
            Field("motor_class", tr("Motor class"), choices=[("", "IE3"), ("IE2", "IE2"), ("IE4", "IE4")]),
        ]
        present = [Field("present.power", tr("Power"), "kW"), Field("present.flow", tr("Flow"), "flow")]
        return [
            Group(tr("Duty"), duty),
            *system_groups(),
            Group(tr("The present set"), present, folded=True),
            cost_group(self.visit, Field("hours_per_year", tr("Hours a year"))),
        ]

    def example(self) -> dict[str, Any]:
        return {
            "flow": 130,
            "system": {"static_head": [42.5], "point": {"flow": 140, "head": 49}},
            "suction": {"level": -3, "altitude": 760},
            "present": {"power": 36},
            "hours_per_year": 7300,
            "energy_price": 0.69,
            "currency": "BRL",
        }

    def from_pump(self, pump: Asset) -> dict[str, Any]:
        start = starting_point(self.visit.workspace, pump)
        self.notes = start.notes
        return as_typed(start.selection)

    def work_out(self, given: dict[str, Any]) -> SelectionResult:
        if "flow" not in given:
            raise InputError(tr("Give the flow."))
        return select_pumps(**given, catalogue=site_catalogue(self.visit.workspace))

    @cached_property
    def chart(self) -> Chart:
        result: SelectionResult = self.result
        traces, labels = (
            [head_trace(tr("System curve"), one.curve, "system") for one in result.system_curves],
            [],
        )
        for rank, one in enumerate(result.candidates[:_PLOTTED]):
            together = [
                point.model_copy(update={"flow_m3_h": point.flow_m3_h * one.setting.count})
                for point in one.setting.curve
            ]
            traces.append(head_trace("", together, "reference" if rank else "data"))
            labels += end_label(f"{rank + 1}. {one.name}", traces[-1])
        duty = [HeadPoint(flow_m3_h=result.flow_m3_h, head_m=result.head_m)]
        return head_chart(tr("Head"), [*traces, head_trace(tr("Duty"), duty, "accent", "ring")], labels)


@router.get("/selection")
def selection_page(visit: Visiting) -> Response:
    return visit.page("tools/selection", SelectionView(visit))
