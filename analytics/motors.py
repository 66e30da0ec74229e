"""What is standard for three-phase motors, by rated kW."""

from typing import Literal

import numpy as np

# fmt: off
CLASSED = (0.75, 1.5, 3, 5.5, 7.5, 11, 15, 22, 30, 45, 55, 75, 90)
# Full-load efficiency at 50 Hz (IEC 60034-30-1), by class and poles.
_CLASSES = {
    ("IE2", 2): (77.4, 81.3, 84.6, 87.0, 88.1, 89.4, 90.3, 91.3, 92.0, 92.9, 93.2, 93.8, 94.1),
    ("IE3", 2): (80.7, 84.2, 87.1, 89.2, 90.1, 91.2, 91.9, 92.7, 93.3, 94.0, 94.3, 94.7, 95.0),
    ("IE4", 2): (83.5, 86.5, 89.1, 90.9, 91.7, 92.6, 93.3, 94.0, 94.5, 95.0, 95.3, 95.6, 95.8),
    ("IE2", 4): (79.6, 82.8, 85.5, 87.7, 88.7, 89.8, 90.6, 91.6, 92.3, 93.1, 93.5, 94.0, 94.2),
    ("IE3", 4): (82.5, 85.3, 87.7, 89.6, 90.4, 91.4, 92.1, 93.0, 93.6, 94.2, 94.6, 95.0, 95.2),
    ("IE4", 4): (85.7, 88.2, 90.4, 91.9, 92.6, 93.3, 93.9, 94.5, 94.9, 95.4, 95.7, 96.0, 96.1),
}
_STARTS_AN_HOUR = {
    0.25: 59, 0.37: 51, 0.55: 44, 0.75: 38, 1.1: 35, 1.5: 30, 2.2: 25, 3: 23, 4: 20, 5.5: 18,
    7.5: 16, 9.2: 15, 11: 14, 15: 12, 18.5: 11, 22: 10, 30: 9, 37: 9, 45: 8,
}
RATINGS = (*_STARTS_AN_HOUR, 55, 75, 90, 110, 132, 160, 200, 250, 315, 355, 400, 450, 500)
# fmt: on
STARTS_TABLED_UP_TO = max(_STARTS_AN_HOUR)
# A motor's rating over the most that its pump asks for.
RESERVE = 1.15


def class_efficiency(name: Literal["IE2", "IE3", "IE4"], rated: float, poles: Literal[2, 4] = 4) -> float:
    """At full load. Outside 0.75 to 90 kW, that of the nearer end.

    >>> round(class_efficiency("IE4", 30, poles=2), 3)
    0.945
    """
    return float(np.interp(rated, CLASSED, _CLASSES[name, poles])) / 100


def synchronous_speed(frequency: float, poles: int) -> float:
    """In rpm. Under load an induction motor turns a little slower."""
    return 120 * frequency / poles


def motor_size(shaft: float) -> float | None:
    """The smallest standard rating with a reserve of 15%. None past the largest, 500 kW.

    >>> motor_size(24.2)
    30
    """
    return next((size for size in RATINGS if size >= RESERVE * shaft), None)


def tolerated_starts(rated: float) -> int:
    """Direct starts an hour. Past 45 kW the table ends, and its last value is an upper bound.

    >>> tolerated_starts(7.5)
    16
    """
    return next(starts for size, starts in _STARTS_AN_HOUR.items() if min(rated, STARTS_TABLED_UP_TO) <= size)
