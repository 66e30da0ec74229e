"""A pump's baseline: what it holds, and how it compares with the catalogue and the recommended minimum."""

from datetime import datetime

import numpy as np
from pydantic import BaseModel

from ..analytics.diagnosis.assessment import assess
from ..analytics.diagnosis.baseline import Aspect, Baseline, Normal, Origin
from ..analytics.diagnosis.plain_rules import CATALOGUE_TOLERANCE
from ..analytics.figures import CurveDeviation
from ..analytics.hydraulics import wire_to_water_efficiency
from ..analytics.minimum_efficiency import minimum_efficiency
from ..analytics.station import StationSetup
from ..analytics.unknowns import or_none
from ..model.assessments import Assessment
from ..model.assets import Asset
from ..model.language import tr
from ..model.readings import Floats
from ..model.times import Millis, to_datetime
from .formats import percent
from .pipeline.slow_pass import current_state
from .records import station_record
from .workspace import Workspace

# The uncertainty, as a share of head, past which friction counts as unknown.
_KNOWN_FRICTION = 0.1


class DutyPoint(BaseModel):
    flow_m3_h: float
    head_m: float | None
    power_kw: float | None
    efficiency: float | None
    """Wire to water."""


class SystemCurve(BaseModel):
    """Head = static + friction × (the station's flow / `flow_m3_h`)², at the usual inlet level."""

    static_m: float
    friction_m: float
    flow_m3_h: float
    assumed: bool
    """Whether the split between the two is only a usual one, as no stop or change of flow has shown it."""


class BaselineView(BaseModel):
    origin: Origin
    firm: bool
    first: datetime
    last: datetime
    hours: int
    """Steady running hours, or commissioning readings."""
    usual: DutyPoint
    speed: float
    """The usual one, as a ratio to the curve's or the motor's."""
    speeds: tuple[float, float]
    curve: list[DutyPoint]
    """At the usual speed, over the flows that were seen."""
    system: SystemCurve | None
    inlet_m: float | None
    scatter: dict[Aspect, float]
    """Of an hour, as a share of the usual head or power."""
    against_catalogue: CurveDeviation | None
    minimum_efficiency: tuple[float, float] | None
    """The recommended band for the motor's size."""
    remarks: list[str]
    retired_at: datetime | None = None
    retired_by: str | None = None


class Baselines(BaseModel):
    asset: str
    condition: Assessment
    current: BaselineView | None
    earlier: list[BaselineView]


def baselines(workspace: Workspace, asset: Asset) -> Baselines:
    with station_record(workspace, asset.station) as record:
        setup, state = record.setup, current_state(record.connection, record.setup, asset, record.now)
    watch = state.watch
    return Baselines(
        asset=str(asset),
        condition=assess(setup, asset, watch, diagnosed=bool(state.latches.standing("diagnosis"))),
        current=watch.baseline and baseline_view(setup, asset, watch.baseline),
        earlier=[
            baseline_view(setup, asset, old.baseline).model_copy(
                update={"retired_at": to_datetime(old.at), "retired_by": old.reason}
            )
            for old in watch.retired
        ],
    )


def baseline_view(setup: StationSetup, asset: Asset, baseline: Baseline) -> BaselineView:
    learned_at: Millis = baseline.last if baseline.origin == "readings" else baseline.last - 1
    pump, curve = setup.pump(asset), setup.curve_at(asset, learned_at)
    normal, speed = Normal(baseline, curve), baseline.speed
    flows = speed * np.append(np.unique(np.linspace(*baseline.flows, 7)), baseline.flow)
    head = normal.head(flows, speed) if "head" in baseline.fits else flows * np.nan
    power = normal.power(flows, speed) if "power" in baseline.fits else flows * np.nan
    *points, usual = duty_points(flows, head, power, pump.specific_gravity)
    off = curve and curve.deviation(flows[-1], head[-1], power[-1], speed)
    view = BaselineView(
        origin=baseline.origin,
        firm=baseline.firm,
        first=to_datetime(baseline.first),
        last=to_datetime(baseline.last),
        hours=baseline.hours,
        usual=usual,
        speed=speed,
        speeds=baseline.speeds,
        curve=points,
        system=system_curve(baseline),
        inlet_m=or_none(baseline.inlet),
        scatter={aspect: fitted.scatter for aspect, fitted in baseline.fits.items()},
        against_catalogue=off
        and CurveDeviation(**{name: or_none(getattr(off, name)) for name in CurveDeviation.model_fields}),
        minimum_efficiency=minimum_efficiency(pump.motor.power or baseline.power / speed**3),
        remarks=[],
    )
    view.remarks = _remarks(view, setup.whole_head(asset, learned_at))
    return view


def duty_points(flows: Floats, heads: Floats, powers: Floats, specific_gravity: float) -> list[DutyPoint]:
    efficiencies = wire_to_water_efficiency(flows, heads, powers, specific_gravity)
    return [
        DutyPoint(
            flow_m3_h=flow, head_m=or_none(head), power_kw=or_none(power), efficiency=or_none(efficiency)
        )
        for flow, head, power, efficiency in np.column_stack([flows, heads, powers, efficiencies]).tolist()
    ]


def system_curve(baseline: Baseline) -> SystemCurve | None:
    if "system" not in baseline.fits:
        return None
    level, friction = np.multiply(baseline.fits["system"].coefficients, baseline.head).tolist()
    doubt = baseline.fits["system"].covariance[1][1] ** 0.5
    total = baseline.outlet + level - (or_none(baseline.inlet) or 0)
    return SystemCurve(
        static_m=total - friction,
        friction_m=friction,
        flow_m3_h=baseline.main_flow,
        assumed=doubt > _KNOWN_FRICTION,
    )


def _remarks(view: BaselineView, whole_head: bool) -> list[str]:
    """A pump may have been bad from the first day, which no change from its baseline would show."""
    remarks, efficiency = [], view.usual.efficiency
    if efficiency and not whole_head:
        return [tr("Its head lacks the pipes' losses, so its efficiency reads low and is not graded.")]
    if view.against_catalogue and (change := view.against_catalogue.efficiency) is not None:
        remarks.append(_against_the_catalogue(change))
    if efficiency and view.minimum_efficiency:
        remarks.append(_against_the_minimum(efficiency, *view.minimum_efficiency))
    return remarks


def _against_the_catalogue(change: float) -> str:
    beyond = abs(change) > CATALOGUE_TOLERANCE
    verdict = (
        tr("beyond a new pump's tolerance: check the meters") if beyond else tr("as a new pump's may be")
    )
    if change < 0:
        return tr(
            "The baseline's efficiency is {by:.1%} under the catalogue's, {verdict}.",
            by=-change,
            verdict=verdict,
        )
    return tr(
        "The baseline's efficiency is {by:.1%} over the catalogue's, {verdict}.", by=change, verdict=verdict
    )


def _against_the_minimum(efficiency: float, low: float, high: float) -> str:
    band = percent(low) if low == high else tr("{low} to {high}", low=percent(low), high=percent(high))
    words = {"efficiency": efficiency, "band": band}
    if efficiency < low:
        return tr(
            "The baseline's {efficiency:.0%} is under the recommended minimum for its size, {band}.", **words
        )
    return tr("The baseline's {efficiency:.0%} meets the recommended minimum for its size, {band}.", **words)
