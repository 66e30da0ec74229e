"""What an audit answers. A figure is null where the readings do not give it."""

from datetime import datetime
from typing import Literal

from ...analytics.engineering.cross_checks import CheckName
from ...analytics.engineering.power_balance import Stage
from .working import Result, Worked


class Check(Result):
    """One way in which the readings were held against each other."""

    name: CheckName
    passed: bool
    text: str


class Doubt(Result):
    reading: str
    """A key of `readings`; or `main`, `motor` or `head_settings` for what was described."""
    read: float | None
    reconciled: float | None
    """The value that would end the contradiction; after a check against a limit, the nearest that would."""
    unit: str
    explains_all: bool
    """Whether this alone would account for every failed check."""
    text: str
    field_test: str


class PowerStage(Result):
    stage: Stage
    name: str
    power_kw: float
    """What leaves it. After `friction`, that is the useful lift, if the main is described."""
    loss_kw: float
    efficiency: float | None
    """Of this stage alone."""
    estimated: bool
    """Whether the loss rests on typical figures for a cable, a drive or a motor."""


class MainPoint(Result):
    flow_m3_h: float
    pressure_m: float
    tolerance_m: float


class Audit(Worked):
    consistent: bool
    """False if any of `checks` failed. With none to make, it is true."""
    checks: list[Check]
    """Those that the readings allowed."""
    doubts: list[Doubt]
    """The likeliest first."""
    flow_m3_h: float | None
    head_m: float | None
    power_kw: float | None
    apparent_power_kva: float | None
    power_factor: float | None
    efficiency: float | None
    """Wire to water, 0 to 1, from the readings as they stand."""
    specific_energy_kwh_m3: float | None
    specific_energy_kwh_m3_per_100_m: float | None
    stages: list[PowerStage]
    """From the meter to the water. Empty where a stage would give more than it gets."""
    main_flow_m3_h: float | None
    discharge_pressure_m: float | None
    expected_discharge_pressure_m: float | None
    """What the main predicts at that flow."""
    efficiency_by_main: float | None
    """With that pressure in place of the gauge's."""
    main_curve: list[MainPoint]
    """What the gauge should read over a range of flows."""
    minimum_efficiency: tuple[float, float] | None
    """The recommended band for a motor of this size."""
    grade: Literal["under_minimum", "at_minimum", "over_minimum"] | None
    """Null, as the saving is, for readings that contradict each other."""
    energy_kwh_per_year: float | None
    cost_per_year: float | None
    saving_kwh_per_year: float | None
    """From reaching the low end of the band."""
    saving_per_year: float | None
    currency: str


class PumpAudit(Audit):
    asset: str
    start: datetime
    end: datetime
    readings: dict[str, float]
    """The means that were audited, in the signals' units."""
