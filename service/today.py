"""What the site has used since midnight."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, time

import numpy as np

from ..analytics.periods import rates_at
from ..model.site.fields import in_effect
from ..model.times import INTERVAL, SECOND, Span, to_datetime, to_millis
from ..storage import intervals
from .workspace import Workspace


@dataclass
class Today:
    """Each is None without readings of power, or without the tariff that it needs."""

    energy_kwh: float | None = None
    peak_energy_kwh: float | None = None
    cost: dict[str, float] = field(default_factory=dict)
    """Of energy alone, by currency. Demand is charged by the month."""
    unpriced_kwh: float = 0
    coverage: float = 0
    estimated: bool = False


def today(workspace: Workspace) -> Today:
    site, now, result = workspace.site, workspace.clock(), Today()
    midnight = datetime.combine(to_datetime(now).astimezone(site.zone).date(), time(), site.zone)
    span = Span(to_millis(midnight), now + 1).whole_intervals()
    by_tariff: dict[str | None, list[str]] = defaultdict(list)
    for name, station in site.stations.items():
        by_tariff[station.tariff].append(name)
    with workspace.database.reading() as connection:
        for stations in by_tariff.values():
            energy, known, estimated = intervals.sums(
                connection, stations, "", span, INTERVAL, ("energy_kwh", "power_s", "estimated_kwh")
            ).values()
            if not known.any():
                continue
            tariffs = site.tariff(stations[0])
            rates = rates_at(np.arange(*span, INTERVAL), tariffs, site.zone)
            priced = np.isfinite(rates.energy_price)
            result.energy_kwh = (result.energy_kwh or 0) + float(energy.sum())
            result.unpriced_kwh += float(energy[~priced].sum())
            result.coverage += float(known.sum()) * SECOND / (now + 1 - span.start) / len(site.stations)
            result.estimated |= bool(estimated.any())
            if tariff := in_effect(tariffs, site.zone, now):
                result.peak_energy_kwh = (result.peak_energy_kwh or 0) + float(energy[rates.peak].sum())
                if priced.any():
                    cost = float(energy[priced] @ rates.energy_price[priced])
                    result.cost[tariff.currency] = result.cost.get(tariff.currency, 0) + cost
    return result
