"""Where a pump's electricity goes, from the meter to the lifted water."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..analytics.electrical import Drivetrain
from ..analytics.hydraulics import hydraulic_power, pipe_loss
from ..model.assets import Asset
from ..model.intervals import Intervals
from ..model.readings import Floats
from ..model.site.fields import in_effect
from ..model.site.pumps import Head, Pump
from ..model.times import DAY, Span
from .baselines import BaselineView
from .records import station_record
from .workspace import Workspace

Use: TypeAlias = Literal["drive", "motor", "pump", "motor_and_pump", "friction", "lift", "water"]


class Share(NamedTuple):
    use: Use
    """`water` is friction and lift together, where nothing tells them apart."""
    kw: float
    estimated: bool


class EnergyPath(NamedTuple):
    power_kw: float
    hours: float
    shares: list[Share]
    """Empty if they would add up to more than the meter shows."""


def energy_path(
    workspace: Workspace, asset: Asset, span: Span, baseline: BaselineView | None
) -> EnergyPath | None:
    """Means of the span's last day with steady running. None without flow, head and power."""
    with station_record(workspace, asset.station) as record:
        setup, found = record.setup, record.intervals(asset, span)
    steady = found.select((found["flow"] > 0) & (found["head"] > 0) & (found["power"] > 0))
    if not len(steady):
        return None
    last = int(steady.starts[-1])
    steady, pump = steady.between(last - DAY, last + 1), setup.pump(asset)
    power, water = steady["power"], hydraulic_power(steady["flow"], steady["head"], pump.specific_gravity)

    losses: list[tuple[Use, Floats, bool]] = [("motor_and_pump", power - water, False)]
    if pump.motor.power:
        train = Drivetrain.of(pump.motor, setup.has_drive(asset))
        shaft = train.shaft_power(power)
        motor = train.motor_input_power(shaft) if train.has_drive else power
        if np.all(shaft > water):
            losses = [("motor", motor - shaft, True), ("pump", shaft - water, True)]
            losses = [("drive", power - motor, True), *losses] if train.has_drive else losses
    head = in_effect(pump.head, setup.site.zone, last) or Head()
    if (lift := _lift(pump, head, steady, baseline)) is None:
        losses.append(("water", water, False))
    else:
        useful = water * np.clip(lift / steady["head"], 0, 1)
        losses.extend([("friction", water - useful, True), ("lift", useful, True)])

    def mean(values: Floats) -> float:
        return float(np.average(values, weights=steady["steady_s"]))

    shares = [Share(use, mean(values), estimated) for use, values, estimated in losses]
    hours = float(steady["steady_s"].sum()) / 3600
    return EnergyPath(mean(power), hours, shares if all(share.kw >= 0 for share in shares) else [])


def _lift(pump: Pump, head: Head, steady: Intervals, baseline: BaselineView | None) -> Floats | None:
    """The head that would be needed without friction: by the described pipes, or else as measured."""
    past_the_pipes, gauge = steady["head"] - pipe_loss(steady["flow"], head.pipes), steady["outlet_gauge"]
    if pump.main and np.isfinite(gauge).all():
        return past_the_pipes - np.maximum(gauge - pump.main.lift, 0)
    if head.pipes and np.isnan(gauge).all():
        return past_the_pipes
    if baseline and baseline.system and not baseline.system.assumed:
        fallen = np.nan_to_num((baseline.inlet_m or 0) - steady["inlet"])
        return baseline.system.static_m + fallen - (steady["head"] - past_the_pipes)
    return None
