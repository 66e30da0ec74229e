"""What monitoring has measured of a pump, as the input of a duty point or a selection."""

from typing import Any

import numpy as np

from ...analytics.diagnosis.baseline import Baseline
from ...analytics.figures import CurveDeviation
from ...analytics.station import StationSetup
from ...analytics.unknowns import known_median
from ...model.assets import Asset
from ...model.errors import InputError
from ...model.intervals import Intervals
from ...model.language import tr
from ...model.site.fields import in_effect
from ...model.times import DAY, INTERVAL, Millis, Span
from ..baselines import SystemCurve, baseline_view
from ..formats import some_of
from ..pipeline.slow_pass import current_state
from ..records import StationRecord, station_record
from ..workspace import Workspace
from .stored_pump import alarm_notes, alarms_since, usage
from .working import Result

# No gauge is better than this, however well the hours agree.
_LEAST_DOUBT = 0.01
# A station's flow over its pump's, from which other pumps are usually running too.
_SHARED = 1.1
_SAME_FLOW, _SAME_STATION_FLOW, _SAME_HEAD = 0.05, 0.1, 0.05
_LATELY = 30 * DAY
# Intervals. Any more, and a pump that has just worn would pass for what it was.
_A_DAYS_RUNNING = DAY // INTERVAL


class StartingPoint(Result):
    """Plain keyword arguments in default units. What was not measured is left out, and `notes` says so."""

    duty: dict[str, Any]
    """For `duty_point`."""
    assets: list[str]
    """The monitored pump that each of its `pumps` is."""
    selection: dict[str, Any]
    """For `select_pumps`."""
    notes: list[str]


def starting_point(workspace: Workspace, asset: Asset, static_head_given: bool = False) -> StartingPoint:
    """The system is the baseline's. The present set is as in its last 24 hours of steady running."""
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
        recent, flow = Span(extent.end - _LATELY, extent.end), baseline.flow * baseline.speed
        lately, used = record.intervals(asset, recent), usage(record, asset, extent.end)
        standing = alarms_since(record, asset, Span(record.now, record.now + 1))
        shared = baseline.main_flow > _SHARED * flow
        together = _usually_together(record, asset, baseline, recent) if shared else {}
    view = baseline_view(setup, asset, baseline)
    system, about_system = _system(baseline, view.system)
    pumps = {
        str(one): described | ({"relative_speed": speed} if "drive" in described else {})
        for one, speed in (together or {asset: baseline.speed}).items()
        if (described := _described(setup, one, record.now))
    }
    notes = [] if static_head_given else [about_system]
    notes.append(_about_its_curve(bool(pumps), view.against_catalogue))
    if together:
        notes.append(
            tr(
                "It usually runs beside {others}, so a duty point is of them all, for this pump's hours. A "
                "selection is for its own flow at the usual head.",
                others=some_of([setup.site.title(one) for one in together if one != asset]),
            )
        )
    elif shared:  # the system was fitted to the station's flow, and this pump alone would run out on it
        system["point"]["flow"] = flow
        notes.append(
            tr(
                "It usually gives {share:.0%} of the station's flow, but the pumps' curves, flows or heads "
                "do not allow working them out together. So the system is scaled to its share, as if all "
                "their flows rose and fell alike. A selection is for its own flow at the usual head.",
                share=flow / baseline.main_flow,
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
    common = {"specific_gravity": setup.pump(asset).specific_gravity, **used}
    return StartingPoint(
        duty=_plain({"pumps": list(pumps.values()), "system": system, **common}),
        assets=list(pumps),
        selection=_plain({"flow": flow, **asked, "present": present, **common}),
        notes=notes + alarm_notes(setup.site, standing),
    )


def installed_pump(workspace: Workspace, asset: Asset) -> dict[str, Any]:
    """As one of a duty point's `pumps`. Empty if the site file has no curve for it."""
    with station_record(workspace, asset.station) as record:
        return _plain(_described(record.setup, asset, record.now))


def _described(setup: StationSetup, asset: Asset, now: Millis) -> dict[str, Any]:
    pump = setup.pump(asset)
    if not (curve := in_effect(pump.curve, setup.site.zone, now)):
        return {}
    # Such as a 60 Hz curve on 50 Hz mains: off the curve's speed, yet without a drive's losses.
    ratings = [(getattr(pump.motor, key), getattr(curve, key)) for key in ("speed", "frequency")]
    off_speed = any(own and tested and own != tested for own, tested in ratings)
    return {
        "name": setup.site.title(asset),
        "curve": curve.model_dump(exclude_defaults=True, exclude={"since"}),
        "motor": pump.motor.model_dump(exclude_defaults=True),
        **({"drive": "vfd"} if setup.has_drive(asset) else {"drive": "direct"} if off_speed else {}),
    }


def _usually_together(
    record: StationRecord, asset: Asset, baseline: Baseline, span: Span
) -> dict[Asset, float]:
    """The speeds of the pumps that most often give the station's usual flow with this one, itself first.

    Empty unless all have curves, work at one head, and account for that flow.
    """
    everyone = [asset, *(one for one in record.setup.pumps if one != asset)]
    recorded = (record.intervals(one, span) for one in everyone)
    steady = [one.select(one["steady_s"] > 0) for one in recorded]
    times = steady[0].starts[np.abs(steady[0]["main_flow"] / baseline.main_flow - 1) <= _SAME_STATION_FLOW]
    if not len(times):
        return {}
    running = np.array([np.isin(times, one.starts) for one in steady]).T
    sets, counts = np.unique(running, axis=0, return_counts=True)
    times = times[(running == sets[counts.argmax()]).all(axis=1)]
    then = {
        pump: part
        for pump, own in zip(everyone, steady, strict=True)
        if len(part := own.select(np.isin(own.starts, times)))
    }
    flows, heads, speeds = (
        np.array([known_median(one[name]) for one in then.values()]) for name in ("flow", "head", "speed")
    )
    in_parallel = (
        len(then) > 1
        and all(_described(record.setup, pump, record.now) for pump in then)
        and abs(flows.sum() / baseline.main_flow - 1) <= _SAME_STATION_FLOW
        and np.all((np.abs(heads / heads[0] - 1) <= _SAME_HEAD) & (speeds > 0))
    )
    return dict(zip(then, speeds.tolist(), strict=True)) if in_parallel else {}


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


def _about_its_curve(has_one: bool, deviation: CurveDeviation | None) -> str:
    if not has_one:
        return tr(
            "The site file has no curve for this pump. A duty point needs one: a pump test measures it."
        )
    if not deviation or deviation.head is None:
        return tr("The pump's curve is that of the site file. Its baseline cannot be held against it.")
    return tr(
        "The pump's curve is that of the site file. Its baseline's head differs from it by {off:+z.1%}.",
        off=deviation.head,
    )


def _present(lately: Intervals) -> tuple[dict[str, Any], bool]:
    """At its middle flow only, as candidates are judged at one flow. And whether it mostly runs at others."""
    steady = lately.select((lately["power"] > 0) & (lately["flow"] > 0) & (lately["steady_s"] > 0))
    if not len(steady):
        return {}, False
    steady = steady.select(np.arange(len(steady)) >= len(steady) - _A_DAYS_RUNNING)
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
