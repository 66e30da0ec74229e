"""How an engineer replaces a baseline: by an overhaul, a chosen period, or commissioning readings."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from ..analytics.diagnosis.learning import usable
from ..analytics.diagnosis.symptoms import BEYOND_BELIEF
from ..analytics.hydraulics import wire_to_water_efficiency
from ..analytics.station import StationSetup
from ..model.assets import Asset
from ..model.errors import InputError
from ..model.language import tr
from ..model.site.fields import Flow, Hertz, Kilowatts, Metres, Rpm, Section, in_effect
from ..model.times import ALL_TIME, Millis, Span
from .decisions import DecisionView, decide
from .pipeline.slow_pass import steady_hours
from .records import station_record
from .workspace import Workspace

LEAST_HOURS = 6
MAX_READINGS = 1000


class Reading(Section):
    """One steady point of a commissioning test."""

    flow: Annotated[Flow, Field(gt=0)]
    head: Annotated[Metres, Field(gt=0)]
    power: Kilowatts | None = None
    """Electrical, where the monitor measures it."""
    frequency: Hertz | None = None
    speed: Rpm | None = None
    """Without it or `frequency`, the rated one."""


def record_overhaul(
    workspace: Workspace, asset: Asset, at: Millis | None, by: str, note: str = ""
) -> DecisionView:
    """The baseline is retired, and a new one learned from then on."""
    at = _not_ahead(workspace, at)
    return decide(workspace, asset, "overhaul", Span(at, at), by, note)


def accept_period(workspace: Workspace, asset: Asset, span: Span, by: str, note: str = "") -> DecisionView:
    """How the pump ran in the span is its baseline from the span's end on."""
    if span.start == ALL_TIME.start:
        raise InputError(tr("Say when the period starts."))
    with station_record(workspace, asset.station) as record:
        span = span.cut_to(Span(ALL_TIME.start, record.now))
        hours = [hour for hour in steady_hours(record.connection, asset, span) if usable(hour)]
    if len(hours) < LEAST_HOURS:
        raise InputError(
            tr(
                "{asset} has {count} steady running hours with flow and head or power in that period. A "
                "baseline takes at least {least_hours}, and is best with a week's.",
                asset=asset,
                count=len(hours),
                least_hours=LEAST_HOURS,
            )
        )
    return decide(
        workspace, asset, "baseline_period", Span(span.start, min(span.end, hours[-1].end)), by, note
    )


def accept_readings(
    workspace: Workspace,
    asset: Asset,
    readings: Sequence[Reading],
    at: Millis | None,
    by: str,
    note: str = "",
) -> DecisionView:
    if not 0 < len(readings) <= MAX_READINGS:
        raise InputError(tr("Give 1 to {most:,} readings.", most=MAX_READINGS))
    at = _not_ahead(workspace, at)
    with station_record(workspace, asset.station) as record:
        points = [_point(record.setup, asset, reading, at) for reading in readings]
    return decide(workspace, asset, "baseline_readings", Span(at, at), by, note, {"points": points})


def _point(setup: StationSetup, asset: Asset, reading: Reading, at: Millis) -> dict[str, float]:
    pump, speed = setup.pump(asset), 1.0
    if reading.power:
        efficiency = wire_to_water_efficiency(
            reading.flow, reading.head, reading.power, pump.specific_gravity
        )
        if efficiency > BEYOND_BELIEF:
            raise InputError(
                tr(
                    "The reading at {flow:.6g flow} is {efficiency:.0%} efficient. Check its units.",
                    flow=reading.flow,
                    efficiency=efficiency,
                )
            )
    curve = in_effect(pump.curve, setup.site.zone, at)
    for key in ("speed", "frequency"):
        if given := getattr(reading, key):
            if not (rated := getattr(curve, key, None) or getattr(pump.motor, key)):
                raise InputError(tr("A reading's {key} needs motor.{key} in the site file.", key=key))
            speed = given / rated
    return reading.model_dump(include={"flow", "head", "power"}, exclude_none=True) | {"speed": speed}


def _not_ahead(workspace: Workspace, at: Millis | None) -> Millis:
    now = workspace.clock()
    if at is not None and not ALL_TIME.start < at <= now:
        raise InputError(tr("The time must lie between 1980 and now."))
    return now if at is None else at
