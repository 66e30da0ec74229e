"""What follows from one visit's readings, from the meter to the water. NaN where they do not tell."""

from functools import cached_property
from math import isnan, nan, sqrt
from statistics import fmean
from typing import Literal, NamedTuple, TypeAlias

from ...model.engineering.audit import Visit
from ..electrical import Drivetrain, drive_input_power, power_factor, three_phase_power
from ..head import HeadMethod, HeadTerms, head_method, head_terms
from ..hydraulics import hydraulic_power
from ..metering import PHASES
from ..unknowns import ratio
from .main_check import Uncertainty, expected_gauge

Stage: TypeAlias = Literal["meter", "cables", "drive", "motor", "pump", "friction"]

# Ω·mm²/m at 70 °C, where a loaded cable runs.
_RESISTIVITY = {"copper": 0.0206, "aluminium": 0.0339}
# A motor of unknown rating is taken to be about fully loaded.
_RATING_OF_DRAW = 0.9


class Passed(NamedTuple):
    stage: Stage
    power: float
    """What leaves it."""


class Balance:
    def __init__(self, visit: Visit) -> None:
        self.visit = visit
        self.given: dict[str, float] = visit.readings.model_dump(exclude_none=True)
        self.flow = self.read("flow")
        self.main_flow = self.given.get("main_flow", self.flow)
        self.voltage = self.given.get("voltage", sqrt(3) * self._mean_of_phases("voltage"))
        self.current = self.given.get("current", self._mean_of_phases("current"))
        self.apparent_power = float(three_phase_power(self.voltage, self.current, 1))
        self.expected_gauge = float(expected_gauge(self.main_flow, visit.main)) if visit.main else nan

    def read(self, name: str) -> float:
        return getattr(self, name) if name in ("voltage", "current") else self.given.get(name, nan)

    @cached_property
    def power_sources(self) -> dict[str, float]:
        """Each way that the readings give the power drawn, the best first."""
        spare = self.apparent_power**2 - self.read("reactive_power") ** 2
        sources = {
            "power": self.read("power"),
            "power_factor": self.apparent_power * self.read("power_factor"),
            "reactive_power": sqrt(spare) if spare > 0 else nan,
            "drive_output_power": drive_input_power(self.read("drive_output_power"), self.visit.motor.power),
        }
        return {name: float(power) for name, power in sources.items() if power > 0}

    @property
    def power(self) -> float:
        return next(iter(self.power_sources.values()), nan)

    @property
    def power_factor(self) -> float:
        if "power_factor" in self.given:
            return self.given["power_factor"]
        if "reactive_power" in self.given:
            return float(power_factor(self.power, self.given["reactive_power"]))
        factor = float(ratio(self.read("power"), self.apparent_power))
        return factor if factor <= 1 else nan

    @property
    def head_from_main(self) -> bool:
        """Nothing was read on the outlet side, so the main stands in for a gauge."""
        unread = head_method(self.visit.head, self.given.__contains__).outlet is None
        return unread and not isnan(self.expected_gauge)

    @cached_property
    def sides(self) -> dict[str, float]:
        return self.given | ({"discharge_pressure": self.expected_gauge} if self.head_from_main else {})

    @cached_property
    def method(self) -> HeadMethod:
        return head_method(self.visit.head, self.sides.__contains__)

    @cached_property
    def terms(self) -> HeadTerms | None:
        method = self.method
        return head_terms(self.visit.head, method, self.sides, self.flow) if method.complete else None

    @property
    def head(self) -> float:
        return float(self.terms.total) if self.terms else nan

    @property
    def whole_head(self) -> bool:
        """False for head from levels with no pipes described, which reads low."""
        return self.method.outlet != "discharge_level" or bool(self.visit.head.pipes)

    @property
    def efficiency(self) -> float:
        return self.lifting(self.head) / self.power if self.head > 0 else nan

    def lifting(self, head: float) -> float:
        return float(hydraulic_power(self.flow, head, self.visit.specific_gravity))

    @property
    def drivetrain(self) -> Drivetrain:
        return Drivetrain.of(self.visit.motor, self.visit.has_drive, _RATING_OF_DRAW * self.power)

    @property
    def cable_resistance(self) -> float:
        """Of one phase, in Ω."""
        cable = self.visit.cable
        return _RESISTIVITY[cable.material] * cable.length / cable.section_mm2 if cable else nan

    @property
    def cable_loss(self) -> float:
        return 3 * self.current**2 * self.cable_resistance / 1000

    @property
    def past_cables(self) -> float:
        return self.power if isnan(self.cable_loss) else self.power - self.cable_loss

    @property
    def friction(self) -> float:
        """The head that lifts nothing: in the described pipes, and past the gauge over the main's lift."""
        main, gauged = self.visit.main, self.method.outlet == "discharge_pressure"
        if not (self.terms and (self.visit.head.pipes or (main and gauged))):
            return nan
        in_main = max(float(self.terms.outlet) - main.lift, 0) if main and gauged else 0
        return float(self.terms.losses) + in_main

    @property
    def uncertainty(self) -> Uncertainty:
        stated = self.visit.uncertainty.model_dump(exclude_none=True)
        return Uncertainty(**{key: value if key == "lift" else value / 100 for key, value in stated.items()})

    def stages(self) -> list[Passed]:
        """Those that are known."""
        if isnan(self.power):
            return []
        shaft = float(self.drivetrain.shaft_power(self.past_cables))
        passed = [
            Passed("meter", self.power),
            Passed("cables", self.power - self.cable_loss),
            Passed("drive", float(self.drivetrain.motor_input_power(shaft)) if self.visit.has_drive else nan),
            Passed("motor", shaft),
            Passed("pump", self.lifting(self.head)),
            Passed("friction", self.lifting(self.head - self.friction)),
        ]
        return [one for one in passed if not isnan(one.power)]

    def _mean_of_phases(self, name: str) -> float:
        return fmean([self.given[name + phase] for phase in PHASES if name + phase in self.given] or [nan])
