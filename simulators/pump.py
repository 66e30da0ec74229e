"""One pump as it is installed: a little off its catalogue, in its pipework, and maybe the worse for wear."""

from typing import NamedTuple

import numpy as np

from ..model.assets import Asset
from ..model.readings import Flags, Floats, Times
from ..model.site.pumps import Curve, Pump
from .catalogue import CatalogueCurve, invent_curve
from .chance import Chance
from .drivetrain import Drivetrain
from .pipework import Pipework, has_drive
from .troubles import Troubles

_UNRATED_KILOWATTS = 30
_SEAL_FRICTION = 0.02
"""The share of best-efficiency power that falls with speed, and not with its cube."""


class PumpCondition(NamedTuple):
    """The state of a pump at each of some instants."""

    ring_gap: Floats
    """Leaks back, in m³/h, this times the root of head."""
    roughness: Floats
    """Loses inside the pump, in metres, this times the square of flow."""
    valve: Floats
    """The same for the valve after its gauge."""
    primed: Flags
    backflow: Floats


class InstalledPump:
    """Flows are in m³/h, heads in metres, and `speed` is a share of the motor's rated one."""

    def __init__(
        self,
        asset: Asset,
        settings: Pump,
        curve: Curve | None,
        pipework: Pipework,
        *,
        usual_lift: float,
        mains_frequency: float,
        chance: Chance,
    ) -> None:
        motor = settings.motor
        self.asset, self.pipework, self.gravity = asset, pipework, settings.specific_gravity
        rating = motor.power
        if curve is None:
            rating = rating or (0.5 * motor.current if motor.current else _UNRATED_KILOWATTS)
            curve = invent_curve(rating / self.gravity, usual_lift, pipework)
        book = CatalogueCurve.of(curve, _speed_ratio(settings, curve))
        self.best_flow, self.least_flow, self.most_flow = book.best_flow, book.least_flow, book.most_flow
        frequency = motor.frequency or curve.frequency or mains_frequency
        self.drivetrain = Drivetrain.of(
            motor,
            rating=rating or 1.15 * self.gravity * float(book.powers[book.flows <= book.most_flow].max()),
            has_drive=has_drive(settings),
            frequency=frequency,
            rpm=motor.speed or (curve.speed or 0) * _speed_ratio(settings, curve) or 29.5 * frequency,
        )
        head_share = chance.of("head").between(0.978, 0.993)
        efficiency_share = chance.of("efficiency").between(0.98, 0.998)
        shaft = self.drivetrain.shaft_power(book.powers) if book.electrical else book.powers
        self._flows, self._heads = book.flows, book.heads * head_share
        self._slopes = -np.gradient(self._heads, self._flows)
        self._powers = shaft * self.gravity * head_share / efficiency_share
        self.best_head = float(np.interp(self.best_flow, self._flows, self._heads))

    def lift(self, flow: Floats, speed: Floats | float) -> Floats:
        """What the healthy pump can deliver this flow against."""
        return speed**2 * np.interp(flow / speed, self._flows, self._heads) - self.pipework.added(flow)

    def speed_at(self, rated_flow: float, lift: float) -> float:
        """The speed at which, against `lift`, the healthy pump is at this point of its full-speed curve."""
        speeds = np.linspace(0.2, 1, 81)
        return float(np.interp(lift, np.maximum.accumulate(self.lift(rated_flow * speeds, speeds)), speeds))

    def condition(self, troubles: Troubles, times: Times, valve: Floats) -> PumpCondition:
        return PumpCondition(
            troubles.size("wear", self.asset, times) * self.best_flow / self.best_head**0.5,
            troubles.size("fouling", self.asset, times) * self.best_head / self.best_flow**2,
            valve,
            ~troubles.present("no_flow", self.asset, times),
            troubles.size("backflow", self.asset, times) * self.best_flow,
        )

    def head(self, flow: Floats, lift: Floats, condition: PumpCondition) -> Floats:
        """What it takes to pass this flow."""
        return lift + self.pipework.added(flow) + condition.valve * flow**2

    def head_to_spare(
        self, flow: Floats, speed: Floats, lift: Floats, condition: PumpCondition
    ) -> tuple[Floats, Floats]:
        """What the pump gives beyond what it takes, and how fast that falls as flow rises."""
        head = self.head(flow, lift, condition)
        rated_flow = _impeller_flow(flow, head, condition) / speed
        given = speed**2 * np.interp(rated_flow, self._flows, self._heads) - condition.roughness * flow**2
        slope = speed * np.interp(rated_flow, self._flows, self._slopes)
        slope += 2 * (condition.roughness + condition.valve) * flow + self.pipework.steepness(flow)
        return given - head, slope

    def speed_for(self, flow: Floats, lift: Floats, condition: PumpCondition) -> Floats:
        """Flow over the root of head is the same at any speed, and so finds the point on the curve."""
        head = self.head(flow, lift, condition)
        needed = np.maximum(head + condition.roughness * flow**2, 1e-3)
        lifting = self._heads > 0
        flows, heads = self._flows[lifting], self._heads[lifting]
        shape = _impeller_flow(flow, head, condition) / needed**0.5
        return (needed / np.interp(shape, flows / heads**0.5, heads)) ** 0.5

    def shaft_power(self, flow: Floats, speed: Floats) -> Floats:
        """For the flow through the impeller, which includes what leaks back."""
        friction = _SEAL_FRICTION * np.interp(self.best_flow, self._flows, self._powers)
        return speed**3 * (np.interp(flow / speed, self._flows, self._powers) - friction) + speed * friction

    def working_power(self, flow: Floats, head: Floats, speed: Floats, condition: PumpCondition) -> Floats:
        """At the shaft, in the pump's present condition. Without its prime it mostly stirs air."""
        wet = self.shaft_power(_impeller_flow(flow, head, condition), speed)
        return np.where(condition.primed, wet, 0.4 * wet)

    def fit_capacitors(self, power_factor: float, slowest: float) -> None:
        speeds, rated_flows = np.meshgrid([slowest, 1.0], np.linspace(self.least_flow, self.most_flow, 5))
        shaft = self.shaft_power(rated_flows * speeds, speeds)
        powers = self.drivetrain.power(shaft + self.drivetrain.motor_losses(shaft, speeds))
        self.drivetrain = self.drivetrain.corrected_to(power_factor, powers)


def _impeller_flow(flow: Floats, head: Floats, condition: PumpCondition) -> Floats:
    return flow + condition.ring_gap * np.sqrt(np.maximum(head, 0))


def _speed_ratio(settings: Pump, curve: Curve) -> float:
    motor = settings.motor
    if curve.frequency and motor.frequency:
        return motor.frequency / curve.frequency
    return motor.speed / curve.speed if curve.speed and motor.speed else 1
