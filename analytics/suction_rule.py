"""The rule on a pump that is close to cavitating."""

from collections.abc import Iterator

import numpy as np

from ..model.assets import Asset
from ..model.readings import Floats
from ..model.site.fields import spans_of
from ..model.site.rules import Rules
from .hydraulics import velocity_head
from .latch import Condition, rounded
from .npsh import atmospheric_head, npsh_available
from .operation import Operation
from .station import StationSetup
from .timeline import Timeline

# In m: about what the weather moves it by.
_HYSTERESIS = 0.3


def judges_npsh(setup: StationSetup, asset: Asset) -> bool:
    """A level will not do for a gauge, since the pump's own level and the suction losses are not known."""
    return setup.has(asset, "suction_pressure") and any(curve.has_npsh for _, curve in setup.curves(asset))


def npsh_margin(timeline: Timeline, asset: Asset, rules: Rules, operation: Operation) -> Iterator[Condition]:
    if not judges_npsh(timeline.setup, asset):
        return
    settings = rules.npsh_margin
    flow = np.where(operation.flow.comparable, operation.flow.values, np.nan)
    available = _available(timeline, asset, flow, settings.suction_gauge_height)
    required, at_least = timeline.unknown(), timeline.unknown()
    for span, curve in timeline.setup.curves(asset):
        part = timeline.within(span)
        speed = operation.speed[part]
        required[part] = curve.npsh_required(flow[part], speed)
        # Past the curve's end a pump needs more than at that end, which can raise but never clear.
        at_least[part] = curve.npsh_required(np.minimum(flow[part], curve.flow_span[1] * speed), speed)
    yield Condition(
        asset=asset,
        rule="npsh_margin",
        settings=settings,
        bad=(operation.running == 1) & (available - at_least < settings.below),
        good=operation.steady & (available - required >= settings.below + _HYSTERESIS),
        fresh=timeline.fresh(asset, "suction_pressure"),
        clear_delay=settings.delay,
        code="npsh_margin",
        params=lambda at: {
            "available": rounded(available, at),
            "required": rounded(at_least, at),
            "margin": settings.below,
            "flow": rounded(flow, at),
        },
    )


def _available(timeline: Timeline, asset: Asset, flow: Floats, gauge_height: float) -> Floats:
    setup = timeline.setup
    pump, station = setup.pump(asset), setup.site.stations[setup.name]
    gauge = timeline.values(asset, "suction_pressure")
    gauge = np.where(gauge > -atmospheric_head(station.altitude), gauge, np.nan)  # less is a broken gauge
    suction = gauge / pump.specific_gravity + gauge_height
    for span, head in spans_of(pump.head, setup.site.zone):
        if head.suction_diameter:
            part = timeline.within(span)
            suction[part] += velocity_head(flow[part], head.suction_diameter)
    return npsh_available(suction, station.altitude, station.water_temperature, pump.specific_gravity)
