"""What a station is doing now."""

import math
from collections.abc import Mapping

import numpy as np

from ..model.assets import Asset, Channel
from ..model.readings import Floats, Series
from ..model.snapshots import Snapshot, StationSnapshot
from ..model.times import ALL_TIME, Millis, Span
from .electrical import power_factor
from .holding import Steps, hold_all, patience
from .metering import FLOW_SIGNALS, measured_power_factor
from .operation import Operation, operate
from .periods import rates_at
from .station import StationSetup
from .timeline import Timeline, staircases
from .unknowns import first_known, ratio


def derived_signals(operation: Operation) -> dict[str, Floats]:
    """The signals that can be worked out where they are not measured."""
    return {
        "flow": operation.flow.values,
        "head": operation.heads.total,
        "power": operation.power.values,
        "reactive_power": operation.reactive_power,
        "power_factor": power_factor(operation.power.values, operation.reactive_power),
        "running": operation.running,
    }


def present(setup: StationSetup, readings: Mapping[Channel, Series], now: Millis) -> StationSnapshot:
    """The state by the latest readings, each of which counts until a few more have been missed."""
    past = {
        channel: series if series.times[-1] <= now else series[series.times <= now]
        for channel, series in readings.items()
    }
    past = {channel: series for channel, series in past.items() if len(series)}
    steps = {channel: _awaiting_the_next(stairs) for channel, stairs in staircases(setup, past, now).items()}
    timeline = Timeline(setup, steps, Span(now, now + 1))
    at = timeline.within(Span(now, now + 1)).start

    latest = hold_all({channel: series[-16:] for channel, series in past.items()})
    expiries = {channel: int(_awaiting_the_next(stairs).ends[-1]) for channel, stairs in latest.items()}
    operations = operate(timeline)
    assets = {
        asset: _snapshot(timeline, asset, operation, at, now) for asset, operation in operations.items()
    }
    for channel, series in past.items():
        snapshot = assets[channel.asset]
        snapshot.last_reading = max(snapshot.last_reading or 0, int(series.times[-1]))
        if expiries[channel] > now:
            snapshot.signals[channel.signal] = float(series.values[-1])
    _add_up_efficiency(assets, operations, setup.asset, at)

    early = [
        int(series.times[len(past.get(channel, ()))])
        for channel, series in readings.items()
        if series.times[-1] > now
    ]
    changes = [time for time in (*expiries.values(), *early) if time > now]
    peak = rates_at(np.array([now]), setup.site.tariff(setup.name), setup.site.zone)
    return StationSnapshot(
        time=now,
        holds_until=min(changes, default=ALL_TIME.end),
        peak=bool(peak.peak[0]) if peak.period[0] else None,
        assets={asset.pump: snapshot for asset, snapshot in assets.items()},
    )


def _awaiting_the_next(steps: Steps) -> Steps:
    if not len(steps.starts) or not steps.spacings[-1]:
        return steps
    ends = steps.ends.copy()
    ends[-1] = max(ends[-1], steps.starts[-1] + patience(int(steps.spacings[-1])))
    return Steps(steps.starts, ends, steps.values, steps.spacings)


def _snapshot(timeline: Timeline, asset: Asset, operation: Operation, at: int, now: Millis) -> Snapshot:
    derived = derived_signals(operation)
    derived["power_factor"] = first_known(measured_power_factor(timeline, asset), derived["power_factor"])
    now_is = {name: float(series[at]) for name, series in derived.items()}
    flow, head, power = now_is["flow"], now_is["head"], now_is["power"]
    values = {
        "running": now_is["running"],
        "flow_m3_h": flow,
        "power_kw": power,
        "reactive_power_kvar": now_is["reactive_power"],
    }
    if now_is["running"] != 0:  # the main's static head is not a stopped pump's doing
        values |= {"head_m": head, "power_factor": now_is["power_factor"]}
        values["speed_ratio"] = float(operation.speed[at])
    if operation.steady[at]:
        values["efficiency"] = float(ratio(operation.hydraulic_power[at], power))
        values["specific_energy_kwh_m3"] = float(ratio(power, flow))
        metered = timeline.fitted(asset, *FLOW_SIGNALS)[at] or operation.flow.comparable[at]
        if metered and (curve := timeline.setup.curve_at(asset, now)):
            deviation = curve.deviation(flow, head, power, operation.speed[at])
            values |= {
                f"{name}_deviation": float(getattr(deviation, name))
                for name in ("head", "power", "efficiency")
            }
            values["catalogue_efficiency"] = float(deviation.expected_efficiency)
            values["flow_share"] = float(deviation.flow_share)
    estimated = [name for name in ("flow", "power") if getattr(operation, name).estimated[at]]
    return Snapshot(
        values={name: value for name, value in values.items() if math.isfinite(value)},
        estimated=estimated,
        steady=bool(operation.steady[at]),
    )


def _add_up_efficiency(
    assets: dict[Asset, Snapshot], operations: Mapping[Asset, Operation], station: Asset, at: int
) -> None:
    """A station with no head of its own has the efficiency of its running pumps together."""
    running = [asset for asset in assets if asset.pump and assets[asset].values.get("running") != 0]
    if running and all("efficiency" in assets[asset].values for asset in running):
        lifting = sum(operations[asset].hydraulic_power[at] for asset in running)
        assets[station].values["efficiency"] = float(
            lifting / sum(assets[asset].values["power_kw"] for asset in running)
        )
