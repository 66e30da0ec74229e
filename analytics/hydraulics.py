"""Water in pipes and pumps. Flow is in m³/h, head and lengths in m, power in kW."""

from collections.abc import Iterable

import numpy as np

from ..model.readings import Floats, Values
from ..model.site.pipes import Pipe
from .unknowns import ratio

GRAVITY = 9.80665
# m³/h × m lifted by one kW: 3600/g, rounded as the trade does.
LIFT_PER_KILOWATT = 367
# m²/s, of water at 20 °C.
VISCOSITY = 1.004e-6
# Reynolds numbers, between which flow may be either.
LAMINAR, TURBULENT = 2000, 4000


def hydraulic_power(flow: Values, head: Values, specific_gravity: float = 1) -> Floats:
    return np.asarray(specific_gravity * flow * head / LIFT_PER_KILOWATT, float)


def wire_to_water_efficiency(
    flow: Values, head: Values, power: Values, specific_gravity: float = 1
) -> Floats:
    """Hydraulic over electrical power. NaN where no power is drawn.

    >>> round(float(wire_to_water_efficiency(flow=41.76, head=89.8, power=29)), 3)
    0.352
    """
    return ratio(hydraulic_power(flow, head, specific_gravity), power)


def velocity(flow: Values, diameter: float) -> Floats:
    """m/s in a full round pipe."""
    return np.asarray(flow, float) / 3600 / (np.pi * diameter**2 / 4)


def velocity_head(flow: Values, diameter: float) -> Floats:
    """v²/2g."""
    return velocity(flow, diameter) ** 2 / (2 * GRAVITY)


def reynolds_number(flow: Values, diameter: float) -> Floats:
    return np.abs(velocity(flow, diameter)) * diameter / VISCOSITY


def friction_factor(reynolds: Values, relative_roughness: float) -> Floats:
    """Darcy's: 64/Re while laminar, Colebrook's once turbulent, and a straight line between the two.

    >>> round(float(friction_factor(1e5, 1e-4)), 5)
    0.01851
    """
    turbulent, inverse_root = np.maximum(reynolds, TURBULENT), 7.0
    for _ in range(10):  # each round gains about a digit
        inverse_root = -2 * np.log10(relative_roughness / 3.7 + 2.51 * inverse_root / turbulent)
    share = np.clip((reynolds - LAMINAR) / (TURBULENT - LAMINAR), 0, 1)
    return (1 - share) * ratio(64, np.minimum(reynolds, LAMINAR)) + share / inverse_root**2


def wall_loss(flow: Values, pipe: Pipe) -> Floats:
    """By Darcy–Weisbach if the pipe has a roughness, and else by Hazen–Williams."""
    if pipe.roughness is None:
        return 10.67 * pipe.length * (np.abs(flow) / 3600 / pipe.c) ** 1.852 / pipe.diameter**4.871
    reynolds = np.maximum(reynolds_number(flow, pipe.diameter), 1e-9)  # still water has no friction factor
    factor = friction_factor(reynolds, pipe.roughness / pipe.diameter)
    return factor * pipe.length / pipe.diameter * velocity_head(flow, pipe.diameter)


def pipe_loss(flow: Values, pipes: Iterable[Pipe]) -> Floats:
    """Friction plus fittings, for cold water through pipes in series.

    >>> round(float(pipe_loss(42, [Pipe(length=100, diameter=0.08, c=120)])), 1)
    8.7
    """
    loss = np.zeros(np.shape(flow))
    for pipe in pipes:
        loss = loss + wall_loss(flow, pipe) + pipe.total_k * velocity_head(flow, pipe.diameter)
    return loss
