"""The head that a system asks for, and the NPSH that it offers."""

import numpy as np

from ...model.engineering.installation import Suction, System
from ...model.readings import Floats, Values
from ..hydraulics import pipe_loss
from ..npsh import npsh_available


def system_loss(system: System, flow: Values) -> Floats:
    """With the allowance for ageing.

    >>> system = System(static_head=42.5, point={"flow": 140, "head": 49}, ageing=20)
    >>> round(float(system_loss(system, 140)), 1)
    7.8
    """
    point = system.point
    new = system.point_loss * np.square(flow / point.flow) if point else pipe_loss(flow, system.pipes)
    return new * (1 + system.ageing / 100)


def npsh_offered(suction: Suction, flow: float, specific_gravity: float) -> float:
    """To one pump, at its own flow."""
    head = suction.level - pipe_loss(flow, suction.pipes)
    return float(npsh_available(head, suction.altitude, suction.water_temperature, specific_gravity))
