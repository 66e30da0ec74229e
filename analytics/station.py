"""Everything but the readings that the analysis of a station depends on."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..model.assets import Asset, Channel
from ..model.decisions import Decision
from ..model.readings import Floats, Times
from ..model.signals import INHERITED
from ..model.site.fields import in_effect, spans_of
from ..model.site.pumps import Curve, Pump
from ..model.site.schema import Site
from ..model.times import ALL_TIME, Millis, Span
from .curves import PumpCurve, pump_curve

_NO_PUMP = Pump()


@dataclass(frozen=True)
class StationSetup:
    site: Site
    name: str
    fitted: dict[Channel, Span]
    """When each sensor is there. Outside that it is absent, and a default may stand in; inside, a lack
    of readings is a gap."""
    usual: dict[Channel, float] = field(default_factory=dict)
    solo_sizes: dict[tuple[Asset, str], float] = field(default_factory=dict)
    """See `sharing.solo_size`."""
    corrections: tuple[Decision, ...] = ()

    @cached_property
    def asset(self) -> Asset:
        return Asset(self.name)

    @cached_property
    def pumps(self) -> list[Asset]:
        return list(self.site.pumps(self.name))

    def pump(self, asset: Asset) -> Pump:
        """A station with meters of its own is worked out like a pump of which nothing is stated."""
        return self.site.pump(asset) if asset.pump else _NO_PUMP

    def sources(self, asset: Asset, signal: str) -> list[Channel]:
        """The fitted channels that can give an asset this signal, the nearest first."""
        return self.signals_of(asset).get(signal, [])

    def signals_of(self, asset: Asset) -> dict[str, list[Channel]]:
        """The signals that it has, each with its `sources`."""
        return self._signals.get(asset, {})

    @cached_property
    def _signals(self) -> dict[Asset, dict[str, list[Channel]]]:
        found: dict[Asset, dict[str, list[Channel]]] = {}
        for channel in sorted(self.fitted, key=lambda channel: not channel.asset.pump):
            heirs = self.pumps if not channel.asset.pump and channel.signal in INHERITED else ()
            for asset in (channel.asset, *heirs):
                found.setdefault(asset, {}).setdefault(channel.signal, []).append(channel)
        return found

    def has(self, asset: Asset, *signals: str) -> bool:
        """Whether it has any of these."""
        return not self.signals_of(asset).keys().isdisjoint(signals)

    def usual_of(self, asset: Asset, *signals: str) -> float:
        """That of the first of these with a usual level, or 0. A pump without them takes the station's."""
        owner = asset if self.has(asset, *signals) else self.asset
        return next(filter(None, (self.usual.get(Channel(owner, signal)) for signal in signals)), 0)

    def has_drive(self, asset: Asset) -> bool:
        drive = self.pump(asset).drive
        return drive == "vfd" if drive else self.has(asset, "frequency", "speed", "drive_output_power")

    def rated_speed(self, asset: Asset, curve: Curve | None) -> tuple[str, float] | None:
        """The signal that tells a drive's speed, and its value at the curve's speed, if both are known."""
        for signal in ("frequency", "speed"):
            rated = getattr(curve, signal, None) or getattr(self.pump(asset).motor, signal)
            if rated and self.has(asset, signal):
                return signal, rated
        return None

    def curve_spans(self, asset: Asset) -> Iterator[tuple[Span, Curve | None]]:
        """All of time, cut where the stated curve changes."""
        spans = list(spans_of(self.pump(asset).curve, self.site.zone))
        first = spans[0][0].start if spans else ALL_TIME.end
        if first > ALL_TIME.start:
            yield Span(ALL_TIME.start, first), None
        yield from spans

    def curves(self, asset: Asset) -> list[tuple[Span, PumpCurve]]:
        """The curves that readings can be held against: a drive's speed must be known to scale them."""
        if asset not in self._curves:
            pump, has_drive = self.pump(asset), self.has_drive(asset)
            self._curves[asset] = [
                (span, pump_curve(curve, pump.motor, has_drive, pump.specific_gravity))  # pyright: ignore[reportArgumentType]
                for span, curve in self.curve_spans(asset)
                if curve and (not has_drive or self.rated_speed(asset, curve))
            ]
        return self._curves[asset]

    @cached_property
    def _curves(self) -> dict[Asset, list[tuple[Span, PumpCurve]]]:
        return {}

    def curve_at(self, asset: Asset, time: Millis) -> PumpCurve | None:
        return next((curve for span, curve in self.curves(asset) if span.holds(time)), None)

    def whole_head(self, asset: Asset, time: Millis) -> bool:
        """False for head from levels with no pipes described, which lacks their losses and so reads low."""
        head = in_effect(self.pump(asset).head, self.site.zone, time)
        return self.has(asset, "head", "discharge_pressure") or bool(head and head.pipes)

    def full_flow(self, asset: Asset, times: Times) -> Floats:
        """A yardstick for small flows: the curve's duty, or else the usual flow, or else 0."""
        flows = np.full(len(times), self.usual_of(asset, "flow", "volume"), float)
        for span, curve in self.curves(asset):
            flows[(times >= span.start) & (times < span.end)] = curve.duty_flow
        return flows

    def changes(self, asset: Asset) -> list[Millis]:
        """When a curve or a head setting takes effect."""
        pump = self.pump(asset)
        return [version.begins(self.site.zone) for version in (*pump.curve, *pump.head) if version.since]
