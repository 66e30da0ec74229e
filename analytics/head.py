"""A pump's total head, from whichever gauges and levels it has.

Head is the outlet side less the inlet side, plus what lies between them: the gauge's height, the
difference of velocity heads and the losses in the pipes. Gauges, levels and wells are all that one sum.
"""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import NamedTuple

from ..model.assets import Asset
from ..model.readings import Floats, Values
from ..model.site.fields import spans_of
from ..model.site.pumps import Head
from ..model.times import ALL_TIME, Span
from .hydraulics import pipe_loss, velocity_head
from .timeline import Timeline

OUTLET_SIGNALS = ("discharge_pressure", "discharge_level")
INLET_SIGNALS = ("suction_pressure", "well_depth", "suction_level")
HEAD_SIGNALS = ("head", *OUTLET_SIGNALS, *INLET_SIGNALS)
_NO_SETTINGS = Head()


class HeadMethod(NamedTuple):
    """What stands for each side: a measured signal, a fixed setting of the same name, or nothing."""

    outlet: str | None
    inlet: str | None

    @property
    def complete(self) -> bool:
        return self.outlet in ("head", "discharge_pressure") or None not in self


def head_method(settings: Head, measured: Callable[[str], bool]) -> HeadMethod:
    def has(signal: str) -> bool:
        return measured(signal) or getattr(settings, signal, None) is not None

    if measured("head"):
        return HeadMethod("head", None)
    if has("discharge_pressure"):
        # A level's datum may be sea level, so it pairs with a gauge only once the gauge's height is given.
        same_datum = "gauge_height" in settings.model_fields_set
        inlets = INLET_SIGNALS if same_datum else INLET_SIGNALS[:2]
        return HeadMethod("discharge_pressure", next(filter(has, inlets), None))
    outlet = "discharge_level" if has("discharge_level") else None
    return HeadMethod(outlet, next(filter(has, INLET_SIGNALS[::-1]), None))


class HeadTerms(NamedTuple):
    outlet: Values
    inlet: Values
    """Upwards positive."""
    gauge_height: float
    velocity_heads: Values
    losses: Values

    @property
    def total(self) -> Values:
        return self.outlet - self.inlet + self.gauge_height + self.velocity_heads + self.losses


def head_terms(settings: Head, method: HeadMethod, measured: Mapping[str, Values], flow: Values) -> HeadTerms:
    """The parts of the sum, for a method that is complete."""

    def side(signal: str | None) -> Values:
        return 0 if signal is None else measured[signal] if signal in measured else getattr(settings, signal)

    gauged, velocity_heads = method.outlet == "discharge_pressure", 0
    if gauged and settings.discharge_diameter:
        velocity_heads = velocity_head(flow, settings.discharge_diameter)
    if method.inlet == "suction_pressure" and settings.suction_diameter:
        velocity_heads = velocity_heads - velocity_head(flow, settings.suction_diameter)
    return HeadTerms(
        outlet=side(method.outlet),
        inlet=-side(method.inlet) if method.inlet == "well_depth" else side(method.inlet),
        gauge_height=settings.gauge_height if gauged else 0,
        velocity_heads=velocity_heads,
        losses=pipe_loss(flow, settings.pipes),
    )


class Heads(NamedTuple):
    total: Floats
    inlet: Floats
    """The measured inlet side, upwards positive; NaN where it is fixed or absent."""
    outlet_gauge: Floats
    """The discharge gauge or the head signal; NaN where head comes from levels."""


def heads(timeline: Timeline, asset: Asset, flow: Floats) -> Heads:
    setup = timeline.setup
    result = Heads(timeline.unknown(), timeline.unknown(), timeline.unknown())
    versions = list(spans_of(setup.pump(asset).head, setup.site.zone))
    values = {signal: timeline.values(asset, signal) for signal in HEAD_SIGNALS if setup.has(asset, signal)}
    fitted = {
        signal: [setup.fitted[channel] for channel in setup.sources(asset, signal)] for signal in values
    }
    spans = [
        ALL_TIME,
        *(span for span, _ in versions),
        *(span for spans in fitted.values() for span in spans),
    ]
    for start, end in pairwise(sorted({edge for span in spans for edge in span})):
        part = timeline.within(Span(start, end))
        if part.start == part.stop:
            continue
        settings = next((version for span, version in versions if span.holds(start)), _NO_SETTINGS)
        measured = {
            signal: values[signal][part]
            for signal in values
            if any(span.holds(start) for span in fitted[signal])
        }
        method = head_method(settings, measured.__contains__)
        if method.outlet is None or not method.complete:
            continue
        if method.outlet != "discharge_level":
            result.outlet_gauge[part] = measured[method.outlet]
        terms = head_terms(settings, method, measured, flow[part])
        result.total[part] = terms.total
        if method.inlet in measured:
            result.inlet[part] = terms.inlet
    return result
