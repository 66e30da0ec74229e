"""What monitoring has measured of a pump, as the input of a duty point or a selection."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...analytics.diagnosis.baseline import Baseline
from ...analytics.figures import CurveDeviation
from ...analytics.periods import rates_at
from ...analytics.station import StationSetup
from ...model.assets import Asset
from ...model.errors import InputError
from ...model.intervals import Intervals
from ...model.language import tr
from ...model.site.fields import in_effect
from ...model.times import DAY, HOUR, YEAR, Millis, Span
from ..baselines import SystemCurve, baseline_view
from ..pipeline.slow_pass import current_state
from ..records import station_record
from ..workspace import Workspace
from .working import Result

# No gauge is better than this, however well the hours agree.
_LEAST_DOUBT = 0.01
# A station's flow over its pump's, from which other pumps are usually running too.
_SHARED = 1.1
_SAME_FLOW = 0.05
_LATELY = 30 * DAY


class StartingPoint(Result):
    """Plain keyword arguments in default units. What was not measured is left out, and `notes` says so."""

    duty: dict[str, Any]
    """For `duty_point`."""
    selection: dict[str, Any]
    """For `select_pumps`."""
    notes: list[str]


def starting_point(workspace: Workspace, asset: Asset) -> StartingPoint:
    """The system comes from the pump's baseline, and its hours, power and price from its last 30 days."""
    with station_record(workspace, asset.station) as record:
        setup, extent = record.setup, record.extent(asset)
        baseline = current_state(record.connection, setup, asset, record.now).watch.baseline
        if not (baseline and extent and baseline.head > 0):
            raise InputError(
                tr(
                    "{pump} has no baseline of flow and head yet, so its system is not known.",
                    pump=str(asset),
                )
            )
        lately = record.intervals(asset, Span(extent.end - _LATELY, extent.end))
    view = baseline_view(setup, asset, baseline)
    system, about_system = _system(baseline, view.system)
    pumps, about_pump = _pumps(setup, asset, record.now, baseline.speed, view.against_catalogue)
    notes, flow = [about_system, about_pump], baseline.flow * baseline.speed
    if shared := system["point"]["flow"] > _SHARED * flow:
        notes.append(
            tr(
                "It usually runs beside other pumps. A duty point is of this one alone until you add them, "
                "and a selection is for its own flow at the usual head."
            )
        )
    if baseline.origin == "readings":
        notes.append(
            tr(
                "Its baseline is from a test, so the usual point is only the middle of its steps. Put the "
                "real duty in its place."
            )
        )
    if not setup.whole_head(asset, record.now):
        notes.append(tr("Its head lacks the pipes' losses, so the system's is too low."))
    present, varies = _present(lately)
    if varies:
        notes.append(tr("Its flow varies widely, so yearly figures at one flow are rough."))
    asked = {"head": baseline.head} if shared or "static_head" not in system else {"system": system}
    common = {
        "specific_gravity": setup.pump(asset).specific_gravity,
        **dict(_running(workspace, asset, lately, extent.end)),
    }
    return StartingPoint(
        duty=_plain({"pumps": pumps, "system": system, **common}),
        selection=_plain({"flow": flow, **asked, "present": present, **common}),
        notes=notes,
    )


def installed_pump(workspace: Workspace, asset: Asset) -> dict[str, Any]:
    """As one of a duty point's `pumps`. Empty if the site file has no curve for it."""
    with station_record(workspace, asset.station) as record:
        return _plain(_described(record.setup, asset, record.now))


def _described(setup: StationSetup, asset: Asset, now: Millis) -> dict[str, Any]:
    pump = setup.pump(asset)
    if not (curve := in_effect(pump.curve, setup.site.zone, now)):
        return {}
    return {
        "name": setup.site.title(asset),
        "curve": curve.model_dump(exclude_defaults=True, exclude={"since"}),
        "motor": pump.motor.model_dump(exclude_defaults=True),
        **({"drive": "vfd"} if setup.has_drive(asset) else {}),
    }


def _system(baseline: Baseline, curve: SystemCurve | None) -> tuple[dict[str, Any], str]:
    if curve and not curve.assumed:
        doubt = float(np.sqrt(baseline.fits["system"].covariance[1][1]))  # as a share of head
        point = {"flow": curve.flow_m3_h, "head": curve.static_m + max(0, curve.friction_m)}
        return {"static_head": curve.static_m, "point": point}, tr(
            "The static head is the baseline's, at the usual water levels, and is good to about "
            "{doubt:,.1f pressure}.",
            doubt=max(2 * doubt, _LEAST_DOUBT) * baseline.head,
        )
    flow = baseline.main_flow if baseline.main_flow > 0 else baseline.flow * baseline.speed
    usual = {"point": {"flow": flow, "head": baseline.head}}
    if baseline.one_speed:
        return usual, tr(
            "At one speed, the pump has shown too little of its system's curve to tell static head from "
            "losses. Only the usual point is known: give the static head."
        )
    return usual, tr(
        "The pump's head does not follow one system curve, as under a pressure set point. Only the usual "
        "point is known: give the static head."
    )


def _pumps(
    setup: StationSetup, asset: Asset, now: Millis, speed: float, deviation: CurveDeviation | None
) -> tuple[list[dict[str, Any]], str]:
    if not (own := _described(setup, asset, now)):
        return [], tr(
            "The site file has no curve for this pump. A duty point needs one: a pump test measures it."
        )
    own |= {"relative_speed": speed} if setup.has_drive(asset) else {}
    if not deviation or deviation.head is None:
        return [own], tr("The pump's curve is that of the site file. Its baseline cannot be held against it.")
    return [own], tr(
        "The pump's curve is that of the site file. Its baseline's head differs from it by {off:+z.1%}.",
        off=deviation.head,
    )


def _running(workspace: Workspace, asset: Asset, lately: Intervals, end: Millis) -> Iterator[tuple[str, Any]]:
    if (running := lately["run_s"].sum()) > 0:
        yield "hours_per_year", running / lately["state_s"].sum() * YEAR / HOUR
    tariffs, zone = workspace.site.tariff(asset.station), workspace.site.zone
    prices = rates_at(lately.starts, tariffs, zone).energy_price
    priced = np.isfinite(prices) & (lately["energy_kwh"] > 0)
    if priced.any() and (tariff := in_effect(tariffs, zone, end)):
        yield "energy_price", np.average(prices[priced], weights=lately["energy_kwh"][priced])
        yield "currency", tariff.currency


def _present(lately: Intervals) -> tuple[dict[str, Any], bool]:
    """At its middle flow only, as candidates are judged at one flow. And whether it mostly runs at others."""
    steady = lately.select((lately["power"] > 0) & (lately["flow"] > 0) & (lately["steady_s"] > 0))
    if not len(steady):
        return {}, False
    middle = np.quantile(steady["flow"], 0.5, method="nearest")
    near = steady.select(np.abs(steady["flow"] / middle - 1) <= _SAME_FLOW)
    return {name: np.mean(near[name]) for name in ("power", "flow")}, 2 * len(near) < len(steady)


def _plain(value: Any) -> Any:
    """Fit for a form or a file."""
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items() if np.isscalar(inner) or inner}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return float(f"{value:.5g}") if isinstance(value, float) else value
