"""Velocities that suit a pipe, its wall from a measured loss, and what its price comes to in a year."""

from typing import Literal, TypeAlias

import numpy as np

from ...model.site.pipes import Pipe
from ..hydraulics import reynolds_number, velocity_head, wall_loss

Side: TypeAlias = Literal["suction", "delivery"]

# m/s. Under the first, solids settle.
SETTLING_VELOCITY, FASTEST_DELIVERY = 0.6, 3.0
_FASTEST_SUCTION = {0.05: 0.7, 0.1: 0.9, 0.2: 1.1, 0.4: 1.5}


def velocity_limit(diameter: float, side: Side) -> float:
    """A suction pipe's limit rises with its bore, between 50 and 400 mm.

    >>> velocity_limit(0.15, "suction")
    1.0
    """
    if side == "delivery":
        return FASTEST_DELIVERY
    return round(float(np.interp(diameter, list(_FASTEST_SUCTION), list(_FASTEST_SUCTION.values()))), 3)


def c_from_loss(flow: float, length: float, diameter: float, loss: float) -> float:
    """The Hazen–Williams coefficient of a wall that loses this much."""
    pipe = Pipe(length=length, diameter=diameter)
    return pipe.c * float(wall_loss(flow, pipe) / loss) ** (1 / 1.852)


def roughness_from_loss(flow: float, length: float, diameter: float, loss: float) -> float:
    """Colebrook's equation, solved for the roughness. Negative for less loss than a smooth pipe has."""
    root = np.sqrt(loss * diameter / length / velocity_head(flow, diameter))
    return float(3.7 * diameter * (10 ** (-0.5 / root) - 2.51 / (reynolds_number(flow, diameter) * root)))


def capital_recovery(interest: float, years: float) -> float:
    """The share of a price that pays it off, with its interest, in equal yearly sums.

    >>> round(capital_recovery(0.08, 20), 5)
    0.10185
    """
    return interest / (1 - (1 + interest) ** -years) if interest > 1e-9 else 1 / years
