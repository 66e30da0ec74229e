"""A catalogue at a glance."""

import numpy as np

from ...analytics.curves import PumpCurve
from ...analytics.engineering.running_pump import RunningPump
from ...analytics.unknowns import or_none
from ...model.engineering.catalogue import CataloguePump
from .catalogue import Catalogue
from .working import Result


class ListedPump(Result):
    """With its best-efficiency point, which is null unless the curve's points go past it on both sides."""

    name: str
    note: str | None
    speed_rpm: float
    impeller_m: float | None
    min_impeller_m: float | None
    best_flow_m3_h: float | None
    best_head_m: float | None
    best_pump_efficiency: float | None
    specific_speed: float | None


class CatalogueList(Result):
    pumps: list[ListedPump]
    engines: list[str]


def catalogue_list(catalogue: Catalogue) -> CatalogueList:
    return CatalogueList(pumps=list(map(_listed, catalogue.pumps.values())), engines=list(catalogue.engines))


def _listed(model: CataloguePump) -> ListedPump:
    pump = RunningPump.of(model, PumpCurve(model.curve, model.motor, has_drive=False, specific_gravity=1))
    best = pump.best_flow or np.nan
    return ListedPump(
        name=pump.name,
        note=model.note,
        speed_rpm=model.speed,
        impeller_m=model.impeller,
        min_impeller_m=model.min_impeller,
        best_flow_m3_h=pump.best_flow,
        best_head_m=or_none(pump.head(best)),
        best_pump_efficiency=or_none(pump.curve.pump_efficiency(best)),
        specific_speed=pump.specific_speed,
    )
