"""The field audit, of a visit's readings or of a monitored pump's own."""

from functools import cached_property
from typing import Any

from fastapi import APIRouter, Response

from ....model.assets import Asset
from ....model.engineering.quantities import DAYS_A_YEAR
from ....model.language import tr
from ....model.site.fields import in_effect
from ....model.site.pipes import Pipe
from ....model.site.pumps import Head
from ....service.engineering.audit import audit
from ....service.engineering.audit_pump import audit_pump
from ....service.engineering.audit_results import Audit, PumpAudit
from ....service.engineering.pump_points import HeadPoint
from ....service.labels import signal_kind, signal_name, signal_unit
from ...charts import Chart
from ..visits import Visiting
from .groups import cost_group, pipe_fields
from .plots import head_chart, head_trace
from .sheets import Field, Group
from .views import ToolView

router = APIRouter()

_HYDRAULIC = (
    "flow",
    "discharge_pressure",
    "suction_pressure",
    "well_depth",
    "suction_level",
    "discharge_level",
    "head",
)
_ELECTRICAL = ("power", "reactive_power", "power_factor", "voltage", "current")


class AuditView(ToolView):
    own: PumpAudit | None = None

    def groups(self) -> list[Group]:
        def readings(signals: tuple[str, ...]) -> list[Field]:
            return [
                Field(f"readings.{one}", signal_name(one), signal_kind(one) or signal_unit(one))
                for one in signals
            ]

        drives = [("", ""), ("direct", tr("Direct")), ("vfd", tr("Variable speed"))]
        motor = [
            Field("motor.power", tr("Rated power"), "kW"),
            Field("motor.efficiency", tr("Efficiency, in per cent")),
            Field("drive", tr("Drive"), choices=drives),
            Field("cable.length", tr("Cable's length"), "m"),
            Field("cable.section_mm2", tr("Its section, in mm²")),
        ]
        gauges = [
            Field("head.gauge_height", tr("Gauge's height"), "m"),
            Field("head.suction_diameter", tr("Suction bore"), "mm"),
            Field("head.discharge_diameter", tr("Discharge bore"), "mm"),
        ]
        main = [
            Field("main.lift", tr("Lift"), "m"),
            Field("readings.main_flow", tr("Flow of all pumps"), "flow"),
        ]
        return [
            Group(tr("Hydraulic readings"), readings(_HYDRAULIC)),
            Group(tr("Electrical readings"), readings(_ELECTRICAL)),
            Group(tr("From the pump to the gauge"), gauges, ("head.pipes", pipe_fields()), folded=True),
            Group(tr("The main, from the gauge on"), main, ("main.pipes", pipe_fields()), folded=True),
            Group(tr("Motor and cable"), motor, folded=True),
            cost_group(self.visit, Field("hours_per_day", tr("Hours a day"))),
        ]

    def example(self) -> dict[str, Any]:
        """La Fresera's well in Honduras, as its own flow meter showed it."""
        return {
            "readings": {
                "flow": 63.36,
                "discharge_pressure": 51.3,
                "well_depth": 42,
                "power": 29,
                "reactive_power": 18,
            },
            "head": {"pipes": [{"length": 96.4, "diameter": 0.1, "c": 140, "k": 3.15}]},
            "main": {"lift": 45.3, "pipes": [{"length": 1726.6, "diameter": 0.15, "c": 140, "k": 30.8}]},
            "hours_per_day": 18,
            "energy_price": 0.17,
            "currency": "USD",
        }

    def from_pump(self, pump: Asset) -> dict[str, Any]:
        """With its own readings, for a portable instrument's to be typed over."""
        self.own = own = audit_pump(self.visit.workspace, pump=str(pump))
        settings = self.visit.site.pump(pump)
        head = in_effect(settings.head, self.visit.site.zone, self.visit.now) or Head()
        given = head.model_dump(exclude_unset=True)
        yearly = own.energy_kwh_per_year
        return {
            "readings": {key: given.get(key) for key in _HYDRAULIC} | own.readings,
            "head": given | {"pipes": list(map(_typed, head.pipes))},
            "main": settings.main
            and {"lift": settings.main.lift, "pipes": list(map(_typed, settings.main.pipes))},
            "motor": settings.motor.model_dump(),
            "drive": settings.drive,
            "specific_gravity": settings.specific_gravity,
            "hours_per_day": yearly and own.power_kw and round(yearly / own.power_kw / DAYS_A_YEAR, 1),
            "energy_price": yearly and own.cost_per_year and own.cost_per_year / yearly,
            "currency": own.currency,
        }

    def work_out(self, given: dict[str, Any]) -> Audit:
        return self.own or audit(**dict[str, Any](readings={}) | given)

    @cached_property
    def main_chart(self) -> Chart | None:
        result: Audit = self.result
        if not result.main_curve:
            return None

        def predicted(side: int) -> list[HeadPoint]:
            return [
                HeadPoint(flow_m3_h=one.flow_m3_h, head_m=one.pressure_m + side * one.tolerance_m)
                for one in result.main_curve
            ]

        read = [HeadPoint(flow_m3_h=result.main_flow_m3_h or 0, head_m=result.discharge_pressure_m)]
        traces = [
            head_trace(tr("What the main predicts"), predicted(0)),
            *(head_trace(tr("Tolerance") * (side > 0), predicted(side), "reference") for side in (1, -1)),
            head_trace(tr("As read"), read, "accent" if result.consistent else "warning", "ring"),
        ]
        return head_chart(signal_name("discharge_pressure"), traces)


def _typed(pipe: Pipe) -> dict[str, Any]:
    return pipe.model_dump(exclude_unset=True) | {"k": pipe.total_k}


@router.get("/audit")
def audit_page(visit: Visiting) -> Response:
    return visit.page("tools/audit", AuditView(visit))
