"""Flow and power for pumps with no meter of their own: a share of the station's, or from the curve."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..model.assets import Asset
from ..model.intervals import Intervals
from ..model.readings import Floats, Times
from .head import heads
from .metering import FLOW_SIGNALS, POWER_SIGNALS, Metered
from .station import StationSetup
from .steadiness import settled
from .timeline import Timeline
from .unknowns import first_known, ratio

Quantity: TypeAlias = Literal["flow", "power"]

METERS: dict[Quantity, tuple[str, ...]] = {"flow": FLOW_SIGNALS, "power": POWER_SIGNALS}
# A pump's size is taken from this many of its first intervals alone, so that it soon stops changing.
_LESSONS = (512, 128, 32, 8)
_TYPICAL_LOAD = 0.8


class Metering(NamedTuple):
    """What is known of a pump before its head is worked out."""

    flow: Metered
    power: Metered
    speed: Floats
    running: Floats


def share(
    timeline: Timeline, quantity: Quantity, total: Metered, pumps: Mapping[Asset, Metering]
) -> dict[Asset, Metered]:
    """Give what the station's meter shows, less the metered pumps' part, to the pumps without a meter."""
    own: dict[Asset, Metered] = {asset: getattr(pump, quantity) for asset, pump in pumps.items()}
    unmetered = np.array([~meter.fitted for meter in own.values()]) & total.fitted
    if not unmetered.any():
        return own
    running = np.array([pump.running for pump in pumps.values()])
    metered = np.where(unmetered, 0, [meter.values for meter in own.values()])
    rest = total.values - np.where(np.isnan(metered) & (running == 0), 0, metered).sum(axis=0)
    weights = np.where(unmetered & (running != 0), running * _weights(timeline, quantity, pumps), 0)
    sharing = (weights != 0).sum(axis=0)
    spacing = timeline.spacing(timeline.setup.asset, *METERS[quantity])

    result = {}
    for index, (asset, meter) in enumerate(own.items()):
        values = np.where(
            running[index] == 0, 0 * total.values, rest * ratio(weights[index], weights.sum(axis=0))
        )
        values = np.where((running[index] == 1) & (sharing == 1) | (unmetered.sum(axis=0) == 1), rest, values)
        others_stopped = np.all(np.delete(running, index, axis=0) == 0, axis=0)
        alone = settled(timeline, others_stopped.astype(float), spacing)
        guessed = total.estimated | ~others_stopped & (running[index] != 0)
        result[asset] = Metered(
            values=np.where(unmetered[index], values, meter.values),
            estimated=np.where(unmetered[index], guessed, meter.estimated),
            comparable=np.where(unmetered[index], alone & total.comparable, meter.comparable),
            fitted=meter.fitted | unmetered[index],
        )
    return result


def flow_from_curve(timeline: Timeline, asset: Asset, pump: Metering) -> Metered:
    """Where no meter sees a pump's flow. It is never comparable: the curve would only agree with itself."""
    if pump.flow.fitted.all():
        return pump.flow
    flow, head = timeline.unknown(), _rough_head(timeline, asset)
    for span, curve in timeline.setup.curves(asset):
        part = timeline.within(span)
        speed = pump.speed[part]
        by_head = curve.flow_at_head(head[part], speed, steep_only=True)
        found = first_known(by_head, curve.flow_at_power(pump.power.values[part], speed))
        flow[part] = np.select([pump.running[part] == 1, pump.running[part] == 0], [found, 0], np.nan)
    missing = ~pump.flow.fitted
    return pump.flow._replace(
        values=np.where(missing, flow, pump.flow.values), estimated=pump.flow.estimated | missing & (flow > 0)
    )


def solo_size(setup: StationSetup, asset: Asset, quantity: Quantity, intervals: Intervals) -> float | None:
    """The pump's flow or power while it ran alone, over what its curve or speed suggests; to 2%."""
    shape = _shape(
        setup, asset, quantity, intervals.starts, intervals["head"], intervals["speed"], intervals["flow"]
    )
    sizes = ratio(intervals[quantity], shape)
    sizes = sizes[sizes > 0]
    count = next((count for count in _LESSONS if count <= len(sizes)), None)
    return count and 1.02 ** round(math.log(np.median(sizes[:count]), 1.02))


def _weights(timeline: Timeline, quantity: Quantity, pumps: Mapping[Asset, Metering]) -> Floats:
    """What each pump would deliver or draw. If that is not known of all, they share by their motors."""
    setup = timeline.setup
    sizes, shapes = [], []
    for asset, pump in pumps.items():
        rated = setup.pump(asset).motor.power
        by_curve = any(quantity == "flow" or curve.has_power for _, curve in setup.curves(asset))
        stated = 1 if by_curve else _TYPICAL_LOAD * rated if rated and quantity == "power" else None
        sizes.append(setup.solo_sizes.get((asset, quantity), stated))
        shapes.append(
            _shape(
                setup,
                asset,
                quantity,
                timeline.starts,
                _rough_head(timeline, asset),
                pump.speed,
                pump.flow.values,
            )
        )
    if all(size or setup.has(asset, *METERS[quantity]) for size, asset in zip(sizes, pumps, strict=True)):
        return np.array([(size or 1) * shape for size, shape in zip(sizes, shapes, strict=True)])
    ratings = [setup.pump(asset).motor.power or 0 for asset in pumps]
    speeds = np.nan_to_num([pump.speed for pump in pumps.values()], nan=1)
    return np.array(ratings if all(ratings) else [1] * len(ratings))[:, None] * speeds ** (
        1 if quantity == "flow" else 3
    )


def _shape(
    setup: StationSetup,
    asset: Asset,
    quantity: Quantity,
    times: Times,
    head: Floats,
    speed: Floats,
    flow: Floats,
) -> Floats:
    speed = np.nan_to_num(speed, nan=1)
    shape = speed ** (1 if quantity == "flow" else 3)
    for span, curve in setup.curves(asset):
        part = slice(*np.searchsorted(times, span))
        expected = first_known(curve.flow_at_head(head[part], speed[part]), curve.duty_flow * speed[part])
        if quantity == "flow":
            shape[part] = expected
        elif curve.has_power:
            shape[part] = curve.input_power(first_known(flow[part], expected), speed[part])
    return shape


def _rough_head(timeline: Timeline, asset: Asset) -> Floats:
    """With the pipes' losses taken at the pump's usual flow, as the true one is not known yet."""
    return heads(timeline, asset, timeline.setup.full_flow(asset, timeline.starts)).total
