"""Pumping moved out of peak hours, as far as storage and the other hours allow."""

import numpy as np

from ...model.intervals import Intervals
from ...model.readings import Flags, Times
from ..unknowns import ratio


def out_of_peak(load: Intervals, peak: Flags, days: Times, tank: float) -> tuple[Intervals, float]:
    """The load if the pumps rest in each day's peak until the tank is spent, and the m³ moved."""
    energy, kept, added = load["energy_kwh"], np.ones(len(load)), np.zeros(len(load))
    spare = np.where(~peak & (load["power_s"] > 0), energy[~peak].max(initial=0) - energy, 0)
    for day in np.split(np.arange(len(load)), np.flatnonzero(np.diff(days)) + 1):
        own = day[peak[day] & (load["volume_m3"][day] > 0)]
        volumes = load["volume_m3"][own]
        by_tank = (tank - np.cumsum(volumes) + volumes) / volumes
        by_spare = ratio(spare[day].sum() - np.cumsum(energy[own]) + energy[own], energy[own])
        kept[own] = 1 - np.clip(np.fmin(by_tank, by_spare), 0, 1)
        added[day] = spare[day] * np.nan_to_num(
            ratio(np.sum(energy[own] * (1 - kept[own])), spare[day].sum())
        )
    # The energy that is moved keeps the load's usual power factor.
    scaled = ("energy_kwh", "reactive_paired_kwh", "reactive_kvarh")
    columns = {name: load[name] * kept + added * load[name].sum() / energy.sum() for name in scaled}
    return load.changed(**columns), float(np.sum(load["volume_m3"] * (1 - kept)))
