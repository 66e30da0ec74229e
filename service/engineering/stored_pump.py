"""A monitored pump's stored readings, for the tools that start from them."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import TypeAlias

import numpy as np

from ...analytics.engineering.steady_steps import Segments
from ...analytics.metering import FLOW_SIGNALS
from ...analytics.money.advising import mean_price, present_tariff
from ...model.alarms import Alarm
from ...model.assets import Asset
from ...model.language import tr
from ...model.readings import Floats
from ...model.site.schema import Site
from ...model.times import DAY, HOUR, SECOND, YEAR, Millis, Span
from ...storage import alarms
from ..pipeline.catching_up import catch_up
from ..pipeline.deriving import Derived, derive
from ..records import StationRecord
from ..wording import message
from ..workspace import SiteFile, Workspace

SiteOrPath: TypeAlias = Workspace | Path | str
Moment: TypeAlias = datetime | str | None


@contextmanager
def pump_of(site: SiteOrPath, pump: str) -> Iterator[tuple[Workspace, Asset]]:
    """A site file is opened and brought up to date. Whoever passes a workspace sees to that."""
    if isinstance(site, Workspace):
        yield site, site.site.find_pump(pump)
        return
    with closing(Workspace(SiteFile(Path(site)))) as workspace:
        asset = workspace.site.find_pump(pump)
        catch_up(workspace, asset.station)
        yield workspace, asset


def span_of(workspace: Workspace, start: Moment, end: Moment) -> Span:
    return workspace.span(*(one.isoformat() if isinstance(one, datetime) else one for one in (start, end)))


def steady_segments(
    record: StationRecord, asset: Asset, span: Span, columns: Callable[[Derived], dict[str, Floats]]
) -> Segments:
    """Where the pump ran and had settled, with the values that `columns` picks."""
    starts, ends, spacings, parts = [np.empty(0, np.int64)], [np.empty(0, np.int64)], [np.empty(0)], []
    for piece in derive(record.readings, record.setup, span, record.now) if span.start < span.end else ():
        timeline = piece.timeline
        kept = (
            piece.operations[asset].steady
            & (timeline.starts >= piece.span.start)
            & (timeline.starts < piece.span.end)
        )
        starts.append(timeline.starts[kept])
        ends.append(timeline.ends[kept])
        spacings.append(timeline.spacing(asset, "head", "discharge_pressure", "power", *FLOW_SIGNALS)[kept])
        parts.append({name: values[kept] for name, values in columns(piece).items()})
    values = {name: np.concatenate([part[name] for part in parts]) for name in (parts[0] if parts else ())}
    return Segments(np.concatenate(starts), np.concatenate(ends), np.concatenate(spacings), values)


def usage(record: StationRecord, asset: Asset, until: Millis) -> dict[str, float | str]:
    """The hours run and the mean price of its energy in the year before, once about a day is recorded."""
    setup, year = record.setup, record.intervals(asset, Span(until - YEAR, until))
    if (known := year["state_s"].sum()) * SECOND < 0.95 * DAY:
        return {}
    hours: dict[str, float | str] = {"hours_per_year": min(1, year["run_s"].sum() / known) * YEAR / HOUR}
    tariff = present_tariff(setup.site.tariff(asset.station), setup, record.now)
    if not tariff or None in map(tariff.energy_price, tariff.periods):
        return hours
    price = mean_price(setup, tariff, year.starts, year["energy_kwh"])
    return hours if price is None else hours | {"energy_price": price, "currency": tariff.currency}


def alarms_since(record: StationRecord, asset: Asset, span: Span) -> list[Alarm]:
    """Its own alarms that stood at the span's start, or were raised in it and are still open."""
    found = alarms.find(record.connection, asset, span)
    return [one for one in found if one.cleared_at is None or one.raised_at <= span.start]


def alarm_notes(site: Site, standing: list[Alarm]) -> list[str]:
    return [tr("Alarm #{number}: {message}", number=one.id, message=message(site, one)) for one in standing]
