"""A station's load by the quarter of an hour, beside its tariff's peak hours and contract."""

from dataclasses import dataclass

import numpy as np

from ..analytics.electrical import power_factor
from ..analytics.periods import rates_at
from ..analytics.unknowns import ratio
from ..model.assets import Asset
from ..model.readings import Floats, Times
from ..model.times import INTERVAL, Span, joined
from .records import station_record
from .workspace import Workspace


@dataclass(frozen=True)
class LoadProfile:
    """Values are NaN where they are unknown."""

    starts: Times
    power_kw: Floats
    power_factor: Floats
    contracted_kw: Floats
    least_power_factor: Floats
    peak_hours: list[Span]


def load_profile(workspace: Workspace, station: Asset, span: Span) -> LoadProfile:
    span, site = span.whole_intervals(), workspace.site
    names = ("energy_kwh", "power_s", "reactive_paired_kwh", "reactive_kvarh")
    with station_record(workspace, station.station) as record:
        energy, seconds, active, reactive = record.sums(station, span, INTERVAL, names).values()
    starts = np.arange(*span, INTERVAL)
    rates = rates_at(starts, site.tariff(station.station), site.zone)
    return LoadProfile(
        starts=starts,
        power_kw=ratio(3600 * energy, seconds),
        power_factor=power_factor(active, reactive),
        contracted_kw=rates.contracted_demand,
        least_power_factor=rates.least_power_factor,
        peak_hours=joined(Span(start, start + INTERVAL) for start in starts[rates.peak].tolist()),
    )
