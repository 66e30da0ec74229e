"""Putting a pump test to use: as the pump's curve, or as its baseline."""

from pathlib import Path

import numpy as np

from ...analytics.diagnosis.symptoms import BEYOND_BELIEF
from ...analytics.electrical import Drivetrain
from ...model.engineering.checking import Mistakes, checked
from ...model.errors import InputError
from ...model.site.fields import in_effect
from ...model.site.pumps import Curve
from ...model.times import to_millis
from ..baseline_choices import Reading, accept_readings
from ..decisions import DecisionView
from ..records import station_record
from ..saving import saving
from ..workspace import Workspace
from .pump_test_results import PumpTest

_HEADINGS = {"flow": "flow [m3/h]", "head": "head [m]", "input_power": "input power [kW]"}


def save_curve(workspace: Workspace, test: PumpTest, path: Path) -> None:
    """A file for `curve: {file: ...}`. Like a catalogue's, it is for water, with power at the motor."""
    if not test.curve:
        raise InputError(f"There is no curve to save. {test.summary}")
    if any((point.efficiency or 0) > BEYOND_BELIEF for point in test.curve):
        raise InputError("The curve is not saved: its efficiency is beyond belief. Check the meters.")
    asset = workspace.site.find_pump(test.asset)
    pump = workspace.site.pump(asset)
    flow, head, power = np.array([(p.flow_m3_h, p.head_m, p.power_kw) for p in test.curve[::2]], float).T
    columns = {"flow": flow, "head": head}
    if np.isfinite(power).all():
        with station_record(workspace, asset.station) as record:
            drivetrain = Drivetrain.of(pump.motor, record.setup.has_drive(asset), power.max())
        columns["input_power"] = (
            drivetrain.motor_input_power(drivetrain.shaft_power(power)) / pump.specific_gravity
        )
    # Four decimals, since "12.345" might be read as thousands.
    rows = [[f"{value:.4f}" for value in row] for row in zip(*columns.values(), strict=True)]
    try:
        checked(Curve, {"points": [dict(zip(columns, row, strict=True)) for row in rows]})
    except Mistakes as error:
        raise InputError(f"The curve is not saved, as a site file would refuse it: {error}") from None
    with saving(path, ".csv") as draft:
        lines = [[_HEADINGS[name] for name in columns], *rows]
        draft.write_text("".join(",".join(line) + "\n" for line in lines), encoding="utf-8")


def accept_as_baseline(workspace: Workspace, test: PumpTest, by: str) -> DecisionView:
    """The steps as measured are the baseline from the test's end on."""
    asset, at = workspace.site.find_pump(test.asset), min(to_millis(test.steps[-1].end), workspace.clock())
    pump = workspace.site.pump(asset)
    speeds = {"frequency": test.frequency_hz, "speed": test.speed_rpm}
    curve = in_effect(pump.curve, workspace.site.zone, at)
    for key, value in speeds.items():
        if value and not (getattr(curve, key, None) or getattr(pump.motor, key)):
            raise InputError(
                f"The steps are not accepted: {asset} logs a {key}, and a baseline needs the rated one. Give "
                f'the pump "motor: {{{key}: {value:.0f}}}" if that is it, or "drive: direct" if it has '
                "no drive."
            )
    if not any(speeds.values()):  # the motor's own speed may not be its curve's
        stated = [
            key for key in ("speed", "frequency") if getattr(curve, key, None) and getattr(pump.motor, key)
        ]
        speeds = {key: getattr(pump.motor, key) for key in stated[:1]}
    readings = [
        Reading(
            flow=step.measured.flow_m3_h,
            head=step.measured.head_m,
            power=step.measured.power_kw,
            **{key: value * step.speed_ratio for key, value in speeds.items() if value},
        )
        for step in test.steps
        if step.measured.flow_m3_h > 0 and step.measured.head_m > 0  # shut-off says nothing of how it runs
    ]
    return accept_readings(workspace, asset, readings, at, by, "pump test")
