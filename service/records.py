"""An asset's intervals over any range, exact at its ends."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import Connection

from ..analytics.holding import hold
from ..analytics.present import present
from ..analytics.spreading import spread
from ..analytics.station import StationSetup
from ..model.assets import Asset, Channel
from ..model.intervals import Intervals
from ..model.readings import Floats
from ..model.signals import COUNTERS
from ..model.snapshots import StationSnapshot
from ..model.times import ALL_TIME, INTERVAL, MINUTE, Millis, Span
from ..storage import intervals
from ..storage.readings import StationReadings
from .pipeline.deriving import MARGIN, counter_context, derive
from .pipeline.facts import Facts
from .workspace import Workspace


class StationRecord:
    """One consistent view of all that is stored about a station."""

    def __init__(self, workspace: Workspace, connection: Connection, station: str) -> None:
        self.connection = connection
        self.now: Millis = workspace.clock()
        self.readings = StationReadings(connection, station)
        self.facts = Facts.load(connection, station)
        self.setup: StationSetup = self.facts.setup(connection, workspace.site, station)

    def channels(self, asset: Asset) -> list[Channel]:
        """The asset's own that have readings, in the order first stored."""
        return [channel for channel in self.readings.channels if channel.asset == asset]

    def extent(self, asset: Asset) -> Span | None:
        """From the asset's first reading until its last stops holding."""
        own = [channel for channel in self.setup.fitted if asset.contains(channel.asset)]
        spans = [span for channel in own for span in (self._expired(channel), self._extent(channel)) if span]
        if (
            not spans and asset.pump and intervals.extent(self.connection, asset)
        ):  # it lives off the station's meters
            return self.extent(Asset(asset.station))
        return Span(min(span.start for span in spans), max(span.end for span in spans)) if spans else None

    def intervals(self, asset: Asset, span: Span) -> Intervals:
        """An interval that the span cuts is worked out from the readings, and holds only the part inside."""
        whole = _whole_part(span)
        if whole.start > whole.end:
            return self.derived(asset, span)
        before, after = (
            self.derived(asset, edge) for edge in (Span(span.start, whole.start), Span(whole.end, span.end))
        )
        return Intervals.joined([before, intervals.read(self.connection, asset, whole), after])

    def sums(self, asset: Asset, span: Span, step: Millis, names: Sequence[str]) -> dict[str, Floats]:
        """As `Intervals.sums`, without reading years of rows. A step divides an interval, or is several."""
        if step < INTERVAL or span.whole_intervals().end - span.whole_intervals().start <= INTERVAL:
            return self.derived(asset, span, min(step, INTERVAL)).sums(span, step, names)
        whole = _whole_part(span)
        edges = Intervals.joined(
            [self.derived(asset, edge) for edge in (Span(span.start, whole.start), Span(whole.end, span.end))]
        )
        total, offset = edges.sums(span, step, names), whole.start // step - span.start // step
        for name, values in intervals.sums(
            self.connection, [asset.station], asset.pump, whole, step, names
        ).items():
            total[name][offset : offset + len(values)] += values
        return total

    def derived(self, asset: Asset, span: Span, step: Millis = INTERVAL) -> Intervals:
        """From the readings or, where those have expired, from the stored intervals."""
        frozen, thawed = (
            Span(span.start, min(span.end, self.facts.frozen_until)),
            span.cut_to(self.facts.thawed),
        )
        parts = []
        if frozen.start < frozen.end:
            parts.append(
                spread(intervals.read(self.connection, asset, frozen.whole_intervals()), frozen, step)
            )
        if thawed.start < thawed.end:
            parts += (
                one.intervals()[asset] for one in derive(self.readings, self.setup, thawed, self.now, step)
            )
        return Intervals.joined(parts)

    def snapshot(self, time: Millis) -> StationSnapshot:
        return snapshot_at(time, self.setup, self.readings)

    def _expired(self, channel: Channel) -> Span | None:
        sensor, until = self.facts.sensor(channel), self.facts.frozen_until
        return (
            sensor.extent.cut_to(Span(ALL_TIME.start, until))
            if sensor and sensor.extent.start < until
            else None
        )

    def _extent(self, channel: Channel) -> Span | None:
        """Of its readings in time that is not frozen."""
        extent = self.readings.extent(channel)
        if extent is None or extent.end <= self.facts.frozen_until:
            return None
        extent = extent.cut_to(self.facts.thawed)
        if channel.signal in COUNTERS:
            return extent
        held = int(
            hold(self.readings.read([channel], Span(extent.end, extent.end), MARGIN)[channel]).ends[-1]
        )
        return Span(extent.start, min(held, self.now + 1) if extent.end <= self.now + 1 else held)


def snapshot_at(time: Millis, setup: StationSetup, readings: StationReadings) -> StationSnapshot:
    latest = Span(time - 2 * MINUTE - counter_context(setup), time + 1)
    return present(setup, readings.read(setup.fitted, latest, MARGIN), time)


def _whole_part(span: Span) -> Span:
    return Span(-(-span.start // INTERVAL) * INTERVAL, span.end // INTERVAL * INTERVAL)


@contextmanager
def station_record(workspace: Workspace, station: str) -> Iterator[StationRecord]:
    with workspace.database.reading() as connection:
        yield StationRecord(workspace, connection, station)


def stored_extent(workspace: Workspace, within: Asset | None) -> Span | None:
    """From the first reading of an asset, or of the site, until its last stops holding."""
    spans = []
    for asset in [within] if within else map(Asset, workspace.site.stations):
        with station_record(workspace, asset.station) as record:
            spans += filter(None, [record.extent(asset)])
    return Span(min(span.start for span in spans), max(span.end for span in spans)) if spans else None
