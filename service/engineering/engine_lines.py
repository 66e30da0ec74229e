"""An engine's map as lines to draw: torque in N·m over speed in rpm, NaN outside what the map holds for."""

from typing import NamedTuple

import numpy as np

from ...analytics.engineering.engine_map import TURNING_PER_KILOWATT
from ...model.engineering.engines import Engine
from ...model.readings import Floats
from .engines import engine_map

# Points of efficiency under the peak. Closer near it, where the map is flat and the choice is made.
_CONTOURS = (0, 1, 2, 4, 6, 10, 15, 20)


class EngineLines(NamedTuple):
    speeds: list[float]
    full_load: list[float]
    best_efficiency: list[float]
    same_power: list[float]
    contours: dict[int, tuple[list[float], list[float]]]
    """By efficiency in per cent: each one's lower and upper side."""


def engine_lines(engine: Engine, power: float | None) -> EngineLines:
    found = engine_map(engine)
    speeds = found.speeds(400)
    full = found.full_load_torque(speeds)

    def on_the_map(torques: Floats) -> list[float]:
        return np.where((torques >= found.fit.min_torque) & (torques <= full), torques, np.nan).tolist()

    contours, peak = {}, int(100 * found.efficiency(*found.region()).max())
    for level in (peak - under for under in _CONTOURS if under < peak):
        lower, upper = found.torques_at(level / 100, speeds)
        # The two sides meet between two of the speeds, so they are joined at the last that has both.
        turns = np.convolve(np.isnan(lower), (1, 0, 1), "same") > 0
        lower, upper = (np.where(turns, (lower + upper) / 2, side) for side in (lower, upper))
        contours[level] = on_the_map(lower), on_the_map(upper)
    same_power = (power or np.nan) * TURNING_PER_KILOWATT / speeds
    return EngineLines(
        speeds.tolist(),
        full.tolist(),
        on_the_map(found.best_torque(speeds)),
        on_the_map(same_power),
        contours,
    )
