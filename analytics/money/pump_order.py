"""Which of a station's pumps move a cubic metre for the least energy, at like head."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...model.assets import Asset
from ...model.intervals import Intervals
from ...model.readings import Floats

_LEAST_SECONDS = 3 * 3600
# Heads within about this share of each other count as alike, and so do flows within the next.
_LIKE_HEAD = 0.03
_LIKE_FLOW = 1.25


class RankedPump(NamedTuple):
    asset: Asset
    specific_energy: float
    """kWh/m³ at the station's usual head."""
    flow: float


def ranked_pumps(records: Mapping[Asset, Intervals]) -> list[RankedPump]:
    """The best first. A pump that has run too little, or at no head that another has, is left out.

    Energy per m³ and metre is fitted as a factor for the pump times a factor for the band of head.
    """
    steady = {
        asset: own.select((own["flow"] > 0) & (own["head"] > 0) & (own["power"] > 0))
        for asset, own in records.items()
    }
    steady = {asset: own for asset, own in steady.items() if own["steady_s"].sum() >= _LEAST_SECONDS}
    if len(steady) < 2:
        return []
    rows = Intervals.joined(list(steady.values()))
    pump = np.repeat(np.arange(len(steady)), [len(own) for own in steady.values()])
    _, band = np.unique(np.round(np.log(rows["head"]) / _LIKE_HEAD), return_inverse=True)
    energy, lifted = np.zeros((2, len(steady), band.max() + 1))
    np.add.at(energy, (pump, band), rows["power"] * rows["steady_s"])
    np.add.at(lifted, (pump, band), rows["flow"] * rows["head"] * rows["steady_s"])
    shared = (lifted > 0).sum(axis=0) >= 2
    compared = lifted[:, shared].any(axis=1)
    energy, lifted = energy[np.ix_(compared, shared)], lifted[np.ix_(compared, shared)]
    if not compared.any():
        return []
    by_pump = by_band = np.ones(1)
    for _ in range(50):
        by_pump = energy.sum(axis=1) / (lifted * by_band).sum(axis=1)
        by_band = energy.sum(axis=0) / (lifted.T @ by_pump)
    usual = np.average(by_band, weights=lifted.sum(axis=0)) * np.average(rows["head"], weights=rows["flow"])
    assets = [asset for asset, kept in zip(steady, np.atleast_1d(compared), strict=True) if kept]
    found = [
        RankedPump(asset, float(factor * usual), float(np.median(steady[asset]["flow"])))
        for asset, factor in zip(assets, by_pump, strict=True)
    ]
    return sorted(found, key=lambda one: one.specific_energy)


def energy_saved(order: list[RankedPump], records: Mapping[Asset, Intervals], load: Intervals) -> Floats:
    """By interval, had the best idle pump of like flow taken each running one's place."""

    def aligned(asset: Asset, column: str) -> Floats:
        values, own = np.zeros(len(load)), records[asset]
        values[np.isin(load.starts, own.starts)] = own[column][np.isin(own.starts, load.starts)]
        return values

    idle = {
        one.asset: (aligned(one.asset, "state_s") > 0) & (aligned(one.asset, "run_s") == 0) for one in order
    }
    saved = np.zeros(len(load))
    for rank, worse in reversed(list(enumerate(order))):
        running = aligned(worse.asset, "run_s") > 0
        for better in order[:rank]:
            if 1 / _LIKE_FLOW <= better.flow / worse.flow <= _LIKE_FLOW:
                swapped = running & idle[better.asset]
                saved += (
                    swapped
                    * aligned(worse.asset, "energy_kwh")
                    * (1 - better.specific_energy / worse.specific_energy)
                )
                running, idle[better.asset] = running & ~swapped, idle[better.asset] & ~swapped
    return saved
