"""The figures of a report, from intervals."""

from collections.abc import Sequence

import numpy as np
from pydantic import BaseModel

from ..model.assets import Asset
from ..model.intervals import Intervals
from ..model.readings import Floats
from ..model.times import HOUR, INTERVAL, SECOND, Millis
from .electrical import power_factor
from .periods import Rates
from .station import StationSetup
from .unknowns import known_median, or_none, ratio


class PeriodUse(BaseModel):
    period: str
    peak: bool
    energy_kwh: float
    demand_kw: float
    """The highest mean of a clock-aligned quarter of an hour."""


class Figures(BaseModel):
    """Each is null where it is unknown. Totals leave gaps out; `coverage` says how much they hold."""

    energy_kwh: float | None
    volume_m3: float | None
    run_hours: float | None
    starts: int | None
    efficiency: float | None
    """Hydraulic over electrical energy while running, 0 to 1."""
    specific_energy_kwh_m3: float | None
    power_factor: float | None
    peak_energy_kwh: float | None
    off_peak_energy_kwh: float | None
    demand_kw: float | None
    peak_demand_kw: float | None
    off_peak_demand_kw: float | None
    coverage: float | None
    """The lesser of the next two; or, with neither, the share of the time for which any signal is known."""
    energy_coverage: float | None
    volume_coverage: float | None
    estimated: list[str]
    """Which of `energy_kwh` and `volume_m3` rest in part on estimates, as do figures made from them."""
    tariff_periods: list[PeriodUse]


class CurveDeviation(BaseModel):
    """Measured over catalogue, less one, in steady running at the same flow and speed."""

    head: float | None
    power: float | None
    efficiency: float | None
    """Both wire to water."""
    flow_share: float | None
    """Flow as a share of best-efficiency flow."""


def figures(intervals: Intervals, rates: Rates, length: Millis, stations: int = 1) -> Figures:
    """Of one asset, or of several stations' intervals put end to end, over a range of this length."""

    def total(name: str, known: str) -> float | None:
        return float(intervals[name].sum()) if intervals[known].any() else None

    def share(known: str) -> float | None:
        return (
            min(1, round(intervals[known].sum() * SECOND / length / stations, 6))
            if intervals[known].any()
            else None
        )

    def over(above: str, below: str) -> float | None:
        return or_none(ratio(intervals[above].sum(), intervals[below].sum()))

    # Energy from a counter that is read seldom leaves running unknown, and tells nothing of the hour of use.
    metered = (intervals["power_s"] > 0) & (intervals["state_s"] > 0).any()
    priced = metered & (rates.period != "")

    def use(where: np.ndarray) -> tuple[float, float]:
        _, quarter = np.unique(intervals.starts[where], return_inverse=True)
        energies = np.bincount(quarter, intervals["energy_kwh"][where], minlength=1)
        return float(energies.sum()), float(energies.max()) * HOUR / INTERVAL

    peak, off_peak = (
        use(priced & side) if priced.any() else (None, None) for side in (rates.peak, ~rates.peak)
    )
    coverages = [share("power_s"), share("flow_s")]
    run_seconds, starts = total("run_s", "state_s"), total("starts", "state_s")
    periods = {name: priced & (rates.period == name) for name in sorted(set(rates.period[priced]))}
    return Figures(
        energy_kwh=total("energy_kwh", "power_s"),
        volume_m3=total("volume_m3", "flow_s"),
        run_hours=None if run_seconds is None else run_seconds / 3600,
        starts=None if starts is None else round(starts),
        efficiency=over("hydraulic_kwh", "hydraulic_input_kwh"),
        specific_energy_kwh_m3=over("paired_kwh", "paired_m3"),
        power_factor=or_none(
            power_factor(intervals["reactive_paired_kwh"].sum(), np.abs(intervals["reactive_kvarh"]).sum())
        ),
        peak_energy_kwh=peak[0],
        off_peak_energy_kwh=off_peak[0],
        demand_kw=use(metered)[1] if metered.any() else None,
        peak_demand_kw=peak[1],
        off_peak_demand_kw=off_peak[1],
        coverage=min(filter(None, coverages), default=share("data_s")),
        energy_coverage=coverages[0],
        volume_coverage=coverages[1],
        estimated=[
            name
            for name, part in (("energy_kwh", "estimated_kwh"), ("volume_m3", "estimated_m3"))
            if np.abs(intervals[part]).sum() > 0.001 * np.abs(intervals[name]).sum()
        ],
        tariff_periods=[
            PeriodUse(
                period=name,
                peak=bool(rates.peak[where].any()),
                energy_kwh=use(where)[0],
                demand_kw=use(where)[1],
            )
            for name, where in periods.items()
        ],
    )


def curve_deviation(setup: StationSetup, asset: Asset, intervals: Intervals) -> CurveDeviation | None:
    """Medians over the steady intervals, each against the curve of its time."""
    parts = []
    for span, curve in setup.curves(asset):
        own = intervals.between(*span)
        parts.append(curve.deviation(own["flow"], own["head"], own["power"], own["speed"]))
    medians = {name: _median([getattr(part, name) for part in parts]) for name in CurveDeviation.model_fields}
    return CurveDeviation(**medians) if any(value is not None for value in medians.values()) else None


def _median(parts: Sequence[Floats]) -> float | None:
    return or_none(known_median(np.concatenate([np.empty(0), *parts])))
