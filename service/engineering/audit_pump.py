"""The field audit, on what a monitored pump's own instruments read."""

import numpy as np

from ...analytics.engineering.steady_steps import Plateau, usual_duty
from ...analytics.head import HEAD_SIGNALS
from ...analytics.metering import PHASES, measured_power_factor
from ...analytics.unknowns import first_known
from ...model.alarms import Alarm
from ...model.assets import Asset
from ...model.engineering.audit import Visit
from ...model.engineering.checking import checked
from ...model.errors import InputError
from ...model.language import tr
from ...model.readings import Floats
from ...model.site.fields import in_effect
from ...model.times import INTERVAL, Span, to_datetime
from ..formats import local
from ..labels import rule_name
from ..pipeline.deriving import Derived
from ..records import StationRecord, station_record
from .audit_results import PumpAudit
from .audit_verdict import audited
from .stored_pump import (
    Moment,
    SiteOrPath,
    alarm_notes,
    alarms_since,
    pump_of,
    span_of,
    steady_segments,
    usage,
)

_AS_READ = (
    *HEAD_SIGNALS,
    "drive_output_power",
    *(name + phase for name in ("voltage", "current") for phase in ("", *PHASES)),
)
# Readings this near the middle flow count as one duty.
_SAME_DUTY = 0.05


def audit_pump(site: SiteOrPath, *, pump: str, start: Moment = None, end: Moment = None) -> PumpAudit:
    """As `audit`, on the means of a monitored pump's last steady quarter of an hour in the range.

    `site` is a site file's path. Head, main and motor come from it, and the hours and the price of energy
    from the year up to then. A flow or a power that is only estimated is left out.
    """
    with pump_of(site, pump) as (workspace, asset), station_record(workspace, asset.station) as record:
        duty = _latest_duty(record, asset, asked := span_of(workspace, start, end))
        standing = alarms_since(record, asset, Span(duty.span.start, asked.end))
        setup, use = record.setup, usage(record, asset, duty.span.end)
    settings, zone, readings, notes = setup.pump(asset), setup.site.zone, dict(duty.values), []
    if readings.pop("total_head", None) is None:  # a sensor in a gap must not count as zero
        readings = {name: value for name, value in readings.items() if name not in HEAD_SIGNALS}
    main = settings.main if "main_flow" in readings else None
    if settings.main and not main:
        notes.append(tr("The main is left out, since the station's whole flow was not measured."))
    if readings.get("main_flow") == readings.get("flow"):
        readings.pop("main_flow", None)
    visit = {
        "readings": readings,
        "head": in_effect(settings.head, zone, duty.span.start),
        "main": main,
        "motor": settings.motor,
        "drive": "vfd" if setup.has_drive(asset) else "direct",
        "specific_gravity": settings.specific_gravity,
    }
    result, (first, last) = audited(checked(Visit, visit | use)), map(to_datetime, duty.span)
    when = tr(
        "{name}, from {start} to {end}.",
        name=setup.site.title(asset),
        start=local(first, zone),
        end=local(last, zone),
    )
    words = {
        "summary": " ".join([when, *_caution(standing), result.summary]),
        "notes": alarm_notes(setup.site, standing) + notes + result.notes,
    }
    return PumpAudit(**dict(result) | words, asset=str(asset), start=first, end=last, readings=readings)


def _caution(standing: list[Alarm]) -> list[str]:
    if any(alarm.cause == "instrument" for alarm in standing):
        return [tr("An instrument is in doubt, and so are these figures.")]
    named = (f"#{alarm.id} ({rule_name(alarm.rule)})" for alarm in standing)
    return [tr("Mind its alarms: {alarms}.", alarms=", ".join(named))] if standing else []


def _latest_duty(record: StationRecord, asset: Asset, asked: Span) -> Plateau:
    """Of the intervals that know the most, the last."""
    extent = record.extent(asset)
    intervals = record.intervals(asset, asked.cut_to(extent)) if extent else None
    if intervals is not None and len(steady := intervals.select(intervals["steady_s"] > 0)):
        known = np.isfinite([steady[name] for name in ("flow", "head", "power")]).sum(axis=0)
        last = int(steady.starts[known == known.max()][-1])
        span = Span(last - INTERVAL, last + INTERVAL).cut_to(asked)
        segments = steady_segments(record, asset, span, lambda piece: _columns(piece, asset))
        if len(segments):
            segments = segments.with_all("flow", "total_head", "power", "main_flow")
            recent = segments.select(segments.ends > segments.ends[-1] - INTERVAL)
            return usual_duty(recent, ("flow", "main_flow", "power"), _SAME_DUTY)
    raise InputError(tr("{asset} has no readings of steady running in that period.", asset=str(asset)))


def _columns(piece: Derived, asset: Asset) -> dict[str, Floats]:
    operation, timeline = piece.operations[asset], piece.timeline
    meters = {"flow": operation.flow, "main_flow": piece.operations[timeline.setup.asset].flow}
    power = operation.power
    return {
        **{
            name: np.where(flow.estimated, np.nan, np.maximum(flow.values, 0))
            for name, flow in meters.items()
        },
        **{signal: timeline.values(asset, signal) for signal in _AS_READ},
        "total_head": operation.heads.total,
        "power": np.where(~power.estimated & (power.values > 0), power.values, np.nan),
        "reactive_power": first_known(
            *(timeline.values(asset, name) for name in ("reactive_power", "reactive_energy"))
        ),
        "power_factor": np.where((factor := measured_power_factor(timeline, asset)) >= 0.01, factor, np.nan),
    }
