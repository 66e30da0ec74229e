"""Measures that lower one pump's energy, or its wear."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.alarms import Alarm
from ...model.assets import Asset
from ...model.intervals import Intervals
from ...model.site.advice import PumpMeasure
from ...model.site.fields import in_effect
from ...model.site.pumps import Pump
from ...model.times import DAY, HOUR, YEAR
from ..electrical import Drivetrain
from ..minimum_efficiency import minimum_efficiency
from ..motors import CLASSED, class_efficiency, motor_size, tolerated_starts
from ..station import StationSetup
from ..unknowns import ratio
from .measures import Lacking, Measure, a_year
from .throttling import unthrottled

# Efficiency is judged on the latest running, since a pump may have been mended.
_LATELY = 30 * DAY
_LIGHT_LOAD = 0.5


@dataclass(frozen=True)
class PumpMeasures:
    setup: StationSetup
    asset: Asset
    record: Intervals
    price: float | None
    """Of the pump's mean kWh."""
    diagnosis: Alarm | None

    def all(self) -> Iterator[Measure | Lacking]:
        yield from self._soft_starter()
        if self.diagnosis and self.diagnosis.cause == "instrument":
            yield Lacking("overhaul", self.asset, "instrument")
            return
        for measure in (self._overhaul, self._replacement, self._motor_class, self._motor_size, self._drive):
            yield from measure()

    @property
    def _pump(self) -> Pump:
        return self.setup.pump(self.asset)

    def _a_year(self, column: str, known: str = "power_s") -> float:
        return a_year(self.record[column].sum(), self.record, known)

    def _saving(self, kind: PumpMeasure, code: str, kwh: float, **params: Any) -> Measure:
        money = None if self.price is None else kwh * self.price
        return Measure(kind, self.asset, code, params, kwh, money, frozenset([self.asset]))

    def _overhaul(self) -> Iterator[Measure]:
        alarm = self.diagnosis
        if alarm and alarm.cause in ("pump", "drivetrain") and (daily := alarm.params.get("kwh_per_day")):
            yield self._saving(
                "overhaul",
                "overhaul",
                daily * YEAR / DAY,
                kwh_per_day=daily,
                alarm=alarm.id,
                cause=alarm.cause,
            )

    def _replacement(self) -> Iterator[Measure | Lacking]:
        offer, energy, hours = (
            self._pump.advice.offer,
            self._a_year("energy_kwh"),
            self._a_year("run_s", "state_s") / 3600,
        )
        last = int(self.record.starts[self.record["run_s"] > 0][-1])
        lately = self.record.between(last - _LATELY, last + 1)
        efficiency = float(ratio(lately["hydraulic_kwh"].sum(), lately["hydraulic_input_kwh"].sum()))
        measured = (
            efficiency > 0 and self.setup.whole_head(self.asset, last) and np.isfinite(lately["flow"]).any()
        )
        if offer and offer.power:
            offered = offer.power
        elif not measured:
            yield Lacking("replacement", self.asset, "efficiency")
            return
        elif offer and offer.efficiency:
            offered = energy / hours * efficiency / (offer.efficiency / 100)
        else:
            if (
                band := minimum_efficiency(self._pump.motor.power or energy / hours)
            ) and efficiency < band.low:
                kwh = energy * (1 - efficiency / band.low)
                yield self._saving(
                    "replacement", "below_minimum", kwh, efficiency=efficiency, target=band.low
                )
            return
        yield self._saving(
            "replacement",
            "offer",
            energy - offered * hours,
            power=energy / hours,
            offered=offered,
            hours=hours,
        )

    def _motor_class(self) -> Iterator[Measure | Lacking]:
        motor, head = (
            self._pump.motor,
            in_effect(self._pump.head, self.setup.site.zone, int(self.record.starts[-1])),
        )
        if not motor.power:
            yield Lacking("motor_class", self.asset, "rating")
            return
        submersible = self.setup.has(self.asset, "well_depth") or (head and head.well_depth)
        if submersible or not CLASSED[0] <= motor.power <= CLASSED[-1]:
            return  # the classes do not cover it
        poles = 2 if (motor.speed or 0) > 2000 else 4
        present = motor.efficiency / 100 if motor.efficiency else class_efficiency("IE2", motor.power, poles)
        target = class_efficiency("IE4", motor.power, poles)
        code = "stated_motor_class" if motor.efficiency else "assumed_motor_class"
        kwh = self._a_year("energy_kwh") * (1 - present / target)
        yield self._saving("motor_class", code, kwh, efficiency=present, target=target)

    def _motor_size(self) -> Iterator[Measure]:
        motor, power = self._pump.motor, self.record["power"][self.record["power"] > 0]
        if not (motor.power and len(power)):
            return
        has_drive = self.setup.has_drive(self.asset)
        present = Drivetrain.of(motor, has_drive)
        loads = np.linspace(0, 1.5 * motor.power, 300)
        shaft = np.interp(power, present.input_power(loads), loads)
        heaviest = float(np.quantile(shaft, 0.99))
        # A drive that has never reached full speed may yet be asked to.
        speed = min(1, np.nanmax(self.record["speed"], initial=0)) if has_drive else 1
        if speed > 0 and (load := heaviest / speed**3 / motor.power) < _LIGHT_LOAD:
            size = motor_size(load * motor.power) or motor.power
            share = 1 - Drivetrain(size, has_drive).input_power(shaft).sum() / power.sum()
            kwh = self._a_year("energy_kwh") * float(share)
            yield self._saving("motor_size", "motor_size", kwh, size=size, rated=motor.power, load=load)

    def _drive(self) -> Iterator[Measure | Lacking]:
        if self.setup.has_drive(self.asset):
            return
        main, curve = self._pump.main, self.setup.curve_at(self.asset, int(self.record.starts[-1]))
        slowed = main and curve and unthrottled(self.record, main, curve, self._pump.motor.power)
        if not (main and slowed):
            yield Lacking("drive", self.asset, "main")
            return
        kwh = self._a_year("energy_kwh") * slowed.share_saved
        yield self._saving("drive", "drive", kwh, loss=slowed.valve_loss, speed=slowed.speed, lift=main.lift)

    def _soft_starter(self) -> Iterator[Measure]:
        if self.setup.has_drive(self.asset) or not (rated := self._pump.motor.power):
            return
        hours, which = np.unique(self.record.starts // HOUR, return_inverse=True)
        busiest = np.maximum.reduceat(
            np.bincount(which, self.record["starts"]), np.unique(hours // 24, return_index=True)[1]
        )
        if (starts := float(np.quantile(busiest, 0.75))) >= (tolerated := tolerated_starts(rated)) / 2:
            yearly, cost = self._a_year("starts", "state_s"), self._pump.advice.start_cost
            params = {"starts": starts, "tolerated": tolerated, "yearly": yearly}
            yield Measure(
                "soft_starter", self.asset, "soft_starter", params, 0, cost and cost * yearly, frozenset()
            )
