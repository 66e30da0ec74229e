"""What is kept of each quarter of an hour. Everything slower than a few minutes is worked out from these."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .readings import Flags, Floats, Times
from .times import Millis, Span

# These add up over time. Each `_s` counts the seconds for which something was known.
TOTALS = (
    "data_s",  # any signal
    "power_s",
    "energy_kwh",
    "estimated_kwh",  # the part of the energy that no power meter gave
    "flow_s",
    "volume_m3",
    "estimated_m3",
    "state_s",  # whether it ran
    "run_s",
    "starts",
    "hydraulic_kwh",
    "hydraulic_input_kwh",  # the electrical energy of the time that `hydraulic_kwh` covers
    "paired_kwh",  # energy and volume of the time that both are known
    "paired_m3",
    "reactive_kvarh",
    "reactive_paired_kwh",  # the active energy of the time that `reactive_kvarh` covers
    "steady_s",
    "critical_s",  # the pressure at the station's critical point
    "under_minimum_s",  # the part of that time for which it was too low
)

# Means over `steady_s`, NaN where unknown, in the signals' units.
STEADY = (
    "flow",
    "head",
    "power",
    "reactive_power",
    "speed",  # as a ratio to the curve's
    "inlet",  # suction pressure or level, or minus the well's depth
    "outlet_gauge",
    "main_flow",  # of the whole station
)

# The head that the main holds while the whole station is stopped, which is its static head.
RESTING = "resting_outlet"

# A station's, over all the time that each is known, running or not.
PRESSURES = ("zone_pressure", "critical_pressure", "discharge_pressure")

MEANS = (*STEADY, RESTING, *PRESSURES)
COLUMNS = (*TOTALS, *MEANS)


@dataclass(frozen=True)
class Intervals:
    """One asset's intervals that have any data, oldest first."""

    starts: Times
    columns: dict[str, Floats]

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, column: str) -> Floats:
        return self.columns[column]

    def select(self, which: slice | Flags | Times) -> "Intervals":
        return Intervals(self.starts[which], {name: values[which] for name, values in self.columns.items()})

    def changed(self, **columns: Floats) -> "Intervals":
        return Intervals(self.starts, self.columns | columns)

    def between(self, start: int, end: int) -> "Intervals":
        return self.select(slice(*np.searchsorted(self.starts, (start, end))))

    def sums(self, span: Span, step: Millis, names: Sequence[str]) -> dict[str, Floats]:
        """Totals for each step, counted from 1970, that the span touches.

        `head_seconds` over `head_s` is the mean head in steady running, and `NAME_sum` over `NAME_count`
        that of a station's pressure.
        """
        timed = np.where(np.isnan(self["head"]), 0, self["steady_s"])
        columns = self.columns | {"head_s": timed, "head_seconds": np.nan_to_num(self["head"]) * timed}
        for name in PRESSURES:
            columns |= {
                f"{name}_sum": np.nan_to_num(self[name]),
                f"{name}_count": np.isfinite(self[name]) * 1.0,
            }
        first = span.start // step
        which, count = self.starts // step - first, -(-span.end // step) - first
        return {name: np.bincount(which, columns[name], count).astype(float) for name in names}

    @staticmethod
    def joined(parts: "list[Intervals]") -> "Intervals":
        return Intervals(
            np.concatenate([np.empty(0, np.int64), *(part.starts for part in parts)]),
            {name: np.concatenate([np.empty(0), *(part[name] for part in parts)]) for name in COLUMNS},
        )
