"""The duty point of pumps on a system."""

from functools import cached_property
from typing import Any

from fastapi import APIRouter, Response

from ....model.assets import Asset
from ....model.errors import InputError
from ....model.language import tr
from ....service.engineering.catalogue import Catalogue, site_catalogue
from ....service.engineering.duty import DutyResult, duty_point
from ....service.engineering.monitored import installed_pump, starting_point
from ....service.engineering.pump_points import GroupPoint, HeadPoint
from ...charts import Chart, Shade
from ..visits import Visiting
from .groups import as_typed, cost_group, system_groups
from .plots import end_label, head_chart, head_trace
from .sheets import Field, Group
from .views import ToolView

router = APIRouter()

# In front of a monitored pump's key, where a model's name would stand.
_INSTALLED = "/"


class DutyView(ToolView):
    @cached_property
    def catalogue(self) -> Catalogue:
        return site_catalogue(self.visit.workspace)

    def groups(self) -> list[Group]:
        site = self.visit.site
        beside = [one for one in site.pumps(self.pump.station) if site.pump(one).curve] if self.pump else []
        models = [
            ("", ""),
            *((f"{_INSTALLED}{one}", site.title(one)) for one in beside),
            *((name, name) for name in self.catalogue.pumps),
        ]
        pump = [
            Field("model", tr("Pump"), choices=models),
            Field("count", tr("How many")),
            Field("relative_speed", tr("Speed"), "%"),
            Field("relative_impeller", tr("Impeller"), "%"),
        ]
        together = [
            Field("arrangement", tr("Arrangement"), choices=[("", tr("Parallel")), ("series", tr("Series"))]),
            Field("wanted_flow", tr("Wanted flow"), "flow"),
        ]
        return [
            Group(tr("Pumps"), together, ("pumps", pump)),
            *system_groups(),
            cost_group(self.visit, Field("hours_per_year", tr("Hours a year"))),
        ]

    def example(self) -> dict[str, Any]:
        return {
            "pumps": [{"model": "Mark DY", "count": 2}],
            "system": {
                "static_head": [35, 40],
                "pipes": [{"length": 1200, "diameter": 0.25, "c": 130, "k": 7}],
            },
            "wanted_flow": 250,
            "hours_per_year": 6000,
            "energy_price": 0.69,
            "currency": "BRL",
        }

    def from_pump(self, pump: Asset) -> dict[str, Any]:
        start = starting_point(self.visit.workspace, pump)
        self.notes = start.notes
        pumps = zip(start.duty.get("pumps", ()), start.assets, strict=True)
        return as_typed(start.duty) | {"pumps": [one | {"model": _INSTALLED + asset} for one, asset in pumps]}

    def work_out(self, given: dict[str, Any]) -> DutyResult:
        if not given.get("pumps"):
            raise InputError(tr("Choose a pump."))
        pumps = [self._with_its_curve(one) for one in given["pumps"]]
        duty: dict[str, Any] = {"system": {}, **given, "pumps": pumps}
        return duty_point(**duty, catalogue=self.catalogue)

    @cached_property
    def chart(self) -> Chart:
        result: DutyResult = self.result
        alone = len(result.pumps) == 1 and result.pumps[0].count == 1
        singles = [] if alone else [head_trace("", one.curve, "reference") for one in result.pumps]
        traces = [
            *singles,
            head_trace(result.pumps[0].name if alone else tr("Together"), result.combined_curve),
        ]
        for case in result.cases:
            control = case.control
            traces.append(head_trace(tr("System curve"), case.system_curve, "system"))
            if control:
                traces.append(head_trace(tr("With speed control"), control.speed_controlled_curve, "faint"))
                traces.append(
                    head_trace(
                        tr("At the wanted flow"),
                        _at(control.throttled, control.speed_controlled),
                        "newest",
                        "dots",
                    )
                )
            traces.append(head_trace(tr("Duty point"), _at(case.point), "accent", "ring"))
        labels = [
            label
            for one, trace in zip(result.pumps, singles, strict=False)
            for label in end_label(one.name, trace)
        ]
        scale, preferred = self.visit.reader.unit("flow").scale, result.pumps[0].preferred_flow_m3_h
        shades = (
            [Shade(preferred[0] * scale, preferred[1] * scale, tr("Preferred region"))]
            if alone and preferred
            else []
        )
        return head_chart(tr("Head"), traces, labels, shades)

    def _with_its_curve(self, chosen: dict[str, Any]) -> dict[str, Any]:
        if not (model := chosen.get("model", "")).startswith(_INSTALLED):
            return chosen
        asset = self.visit.site.find_pump(model.removeprefix(_INSTALLED))
        return chosen | {"model": None} | installed_pump(self.visit.workspace, asset)


def _at(*points: GroupPoint | None) -> list[HeadPoint]:
    return [HeadPoint(flow_m3_h=one.flow_m3_h, head_m=one.head_m) for one in points if one]


@router.get("/duty")
def duty_page(visit: Visiting) -> Response:
    return visit.page("tools/duty", DutyView(visit))
