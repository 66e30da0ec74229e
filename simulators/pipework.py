"""What the site file says about the water on either side of a pump."""

from dataclasses import dataclass
from math import pi
from typing import Literal, TypeAlias

import numpy as np

from ..model.readings import Floats
from ..model.site.pumps import Head, Pump
from ..model.site.schema import Station

Layout: TypeAlias = Literal["well", "tank", "booster"]

GRAVITY = 9.80665
_VISCOSITY = 1e-6
_INLET_SIGNALS = {"suction_pressure", "suction_level", "well_depth"}


def has_drive(pump: Pump) -> bool:
    if pump.drive:
        return pump.drive == "vfd"
    return bool(pump.signals.keys() & {"frequency", "speed", "drive_output_power"})


def infer_layout(station: Station) -> Layout:
    pumps = station.pumps.values()
    known = set(station.signals).union(
        *(pump.signals for pump in pumps),
        *(head.model_dump(exclude_none=True) for pump in pumps for head in pump.head),
    )
    if "well_depth" in known:
        return "well"
    if pumps and all(has_drive(pump) for pump in pumps) and "discharge_level" not in known:
        return "booster"
    return "tank"


@dataclass(frozen=True)
class Pipework:
    """Heights are in metres above the suction gauge or the wellhead, and flows in m³/h.

    A pump's head is the station's lift, from inlet to header, plus what `added` gives.
    """

    settings: Head
    inlet: float | None
    """The water level on the suction side, if the site file leaves no freedom in it."""
    outlet: float | None
    """The same on the discharge side."""
    gauged: bool
    """A discharge gauge is wired."""
    by_levels: bool
    """Head is found from the discharge level, so there can be no friction but that of `pipes`."""
    wall_friction: float
    fittings: float
    velocity: float
    """The last three are metres at 1 m³/h."""

    @staticmethod
    def of(pump: Pump, station: Station, head: Head, layout: Layout) -> "Pipework":
        wired = pump.signals.keys() | station.signals.keys()
        gauged = "discharge_pressure" in wired
        outlet = None if gauged or "discharge_level" in wired else head.discharge_level
        if wired & _INLET_SIGNALS:
            inlet = None
        elif head.well_depth is not None:
            inlet = -head.well_depth
        elif head.suction_level is not None:
            inlet = head.suction_level
        else:  # A missing suction counts as zero, unless nothing at all is wired and it is plainly not.
            inlet = None if not wired and (layout == "well" or outlet is not None) else 0.0
        velocity = 0.0
        if head.suction_diameter and head.discharge_diameter and layout != "well":
            velocity = _velocity_head(head.discharge_diameter) - _velocity_head(head.suction_diameter)
        return Pipework(
            head,
            inlet,
            outlet,
            gauged,
            by_levels=not gauged and ("discharge_level" in wired or outlet is not None),
            wall_friction=sum(
                10.67 * p.length / (3600 * p.c) ** 1.852 / p.diameter**4.871
                for p in head.pipes
                if p.roughness is None
            ),
            fittings=sum(pipe.total_k * _velocity_head(pipe.diameter) for pipe in head.pipes),
            velocity=velocity,
        )

    @property
    def fixed_lift(self) -> float | None:
        return None if self.inlet is None or self.outlet is None else self.outlet - self.inlet

    def losses(self, flow: Floats) -> Floats:
        """In the pipes and in their fittings."""
        return self.wall_friction * flow**1.852 + (self.fittings + self._rough_walls(flow)) * flow**2

    def unseen_by_gauge(self, flow: Floats) -> Floats:
        return self.settings.gauge_height + self.velocity * flow**2

    def added(self, flow: Floats) -> Floats:
        return self.losses(flow) if self.by_levels else self.losses(flow) + self.unseen_by_gauge(flow)

    def steepness(self, flow: Floats) -> Floats:
        """How fast the losses grow with flow."""
        return 1.852 * self.wall_friction * flow**0.852 + 2 * (self.fittings + self._rough_walls(flow)) * flow

    def _rough_walls(self, flow: Floats) -> Floats | float:
        """Metres at 1 m³/h in the pipes that have a roughness, by Swamee and Jain's friction factor."""
        total = 0.0
        for pipe in self.settings.pipes:
            if pipe.roughness is not None:
                reynolds = np.maximum(flow / 3600 / (pi * pipe.diameter / 4) / _VISCOSITY, 4000)
                factor = 0.25 / np.log10(pipe.roughness / pipe.diameter / 3.7 + 5.74 / reynolds**0.9) ** 2
                total = total + factor * pipe.length / pipe.diameter * _velocity_head(pipe.diameter)
        return total


def _velocity_head(bore: float) -> float:
    return (1 / 3600 / (pi * bore**2 / 4)) ** 2 / (2 * GRAVITY)
