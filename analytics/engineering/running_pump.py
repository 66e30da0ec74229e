"""A pump at the speed and trim that it is run with. Flows are those of one pump."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ...model.engineering.catalogue import CataloguePump
from ...model.readings import Floats, Values
from ..curves import PumpCurve
from ..electrical import drive_input_power

# A curve that stops short of zero flow bends down towards it, so a straight line on from its first points
# lies above its head at shut-off. This much is added for those that do not.
_SHUT_OFF_DOUBT = 1.1


def specific_speed(rpm: float, flow: float, head: float) -> float:
    """From best-efficiency flow and the head of one stage, in the metric form: rpm·√(m³/s)/m^0.75.

    >>> round(specific_speed(3500, 140, 52), 1)
    35.6
    """
    return rpm * (flow / 3600) ** 0.5 / head**0.75


@dataclass(frozen=True)
class RunningPump:
    name: str
    curve: PumpCurve
    """Already trimmed."""
    count: int = 1
    speed: float = 1
    trim: float = 1
    has_drive: bool = False
    """One that `curve` already allows for."""
    added_drive: bool = False
    max_speed: float = 1
    rated_rpm: float | None = None
    full_impeller: float | None = None
    stages: int = 1
    motor_power: float | None = None
    """Only if it is stated."""

    @classmethod
    def of(cls, model: CataloguePump, curve: PumpCurve) -> Self:
        return cls(
            name=model.name or "",
            curve=curve,
            max_speed=(model.max_speed or model.speed) / model.speed,
            rated_rpm=model.speed,
            full_impeller=model.impeller,
            stages=model.stages,
        )

    def driven_at(self, speed: float) -> Self:
        return replace(self, speed=speed, added_drive=not self.has_drive)

    @cached_property
    def flows(self) -> Floats:
        """From the curve's first point to its last."""
        return self.speed * np.linspace(*self.curve.flow_span, 1000)

    @cached_property
    def heads(self) -> Floats:
        return self.head(self.flows)

    @property
    def shut_off_head(self) -> float | None:
        return float(self.heads[0]) if self.flows[0] == 0 else None

    @property
    def head_limit(self) -> float:
        """Against more than this its check valve surely stays shut."""
        highest = float(self.heads.max())
        return highest if self.flows[0] == 0 else _SHUT_OFF_DOUBT * max(highest, float(self.head(0)))

    @property
    def best_flow(self) -> float | None:
        """None if efficiency is highest at an end of the points, since its peak may lie beyond them."""
        best = self.curve.best_flow
        inside = best and np.isfinite(self.curve.shaft_power(best * np.array([0.997, 1.003]))).all()
        return best * self.speed if best and inside else None

    @property
    def allowed_flow(self) -> tuple[float, float]:
        low, high = self.curve.allowed_flow
        return low * self.speed, high * self.speed

    @property
    def specific_speed(self) -> float | None:
        if not (self.rated_rpm and (best := self.best_flow)):
            return None
        return specific_speed(self.rated_rpm * self.speed, best, float(self.head(best)) / self.stages)

    def head(self, flow: Values) -> Floats:
        return self.curve.head(flow, self.speed)

    def flow_against(self, head: float) -> float:
        """The highest flow at which it holds this head, for heads down to that of its last point."""
        held = np.maximum.accumulate(self.heads[::-1])
        return float(np.interp(head, held, self.flows[::-1], right=0))

    def shaft_power(self, flow: Values) -> Floats:
        return self.curve.shaft_power(flow, self.speed)

    def input_power(self, flow: Values) -> Floats:
        """NaN outside the points that state power or efficiency."""
        power = np.where(np.isnan(self.shaft_power(flow)), np.nan, self.curve.input_power(flow, self.speed))
        return drive_input_power(power, self.curve.motor_rating) if self.added_drive else power

    def motor_load(self, flow: float) -> float:
        """The rating that this takes: a slowed motor keeps its torque, and not its power."""
        return float(self.shaft_power(flow)) / (
            min(1, self.speed) if self.has_drive or self.added_drive else 1
        )
