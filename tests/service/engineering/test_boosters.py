"""Boosters, vessels and starts, against worked values and sums done by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pumpwatch.model.errors import InputError
from pumpwatch.service.engineering.boosters import booster_duty
from pumpwatch.service.engineering.starts import allowed_starts, pressure_vessel
from support.commands import answer
from support.needs import ROOT

FLAT = {"basin": 1, "bath": 1, "shower": 1, "bidet": 1, "washer": 1, "kitchen_sink": 1, "dishwasher": 1}
BLOCK = {"flats": 10, "outlets": FLAT | {"cistern": 1}, "top_outlet": 12, "floors": 4}
VESSEL = {"mean_flow": 9.45, "start_pressure": 50, "stop_pressure": 70}
SIZES = (0.25, 0.37, 0.55, 0.75, 1.1, 1.5, 2.2, 3, 4, 5.5, 7.5, 9.2, 11, 15, 18.5, 22, 30, 37, 45)
STARTS = (59, 51, 44, 38, 35, 30, 25, 23, 20, 18, 16, 15, 14, 12, 11, 10, 9, 9, 8)


@pytest.mark.parametrize(
    ("bathrooms", "toilet", "a_flat", "k"),
    [
        (1, "cistern", 85, 0.85),
        (1, "flush_valve", 168, 0.7),
        (2, "cistern", 85, 1.1),
        (2, "flush_valve", 168, 0.83),
    ],
)
def test_peak_flow(bathrooms, toilet, a_flat, k):
    duty = booster_duty(**BLOCK | {"outlets": FLAT | {toilet: 1}, "bathrooms": bathrooms})
    assert duty.peak_flow_m3_h / 0.06 == pytest.approx(10 * a_flat / (k * 80) ** 0.5)
    assert duty.notes == []


@pytest.mark.parametrize(
    ("changes", "head"),
    [
        ({}, 12 + 15.3 + 2 + 20),
        ({"pipework": "old", "suction_lift": 3}, 3 + 12 + 15.3 + 4 + 20),
        ({"loss": 7, "suction_pressure": "1 bar", "band": 10}, -10.2 + 12 + 15.3 + 7 + 10),
    ],
)
def test_head(changes, head):
    assert booster_duty(**BLOCK | changes).head_m == pytest.approx(head, abs=0.01)


def test_outlets_are_kept_under_five_bar():
    assert booster_duty(**BLOCK).reduce_pressure_below_m is None
    tall = booster_duty(**BLOCK | {"top_outlet": 45, "floors": 15})
    assert tall.reduce_pressure_below_m == pytest.approx(45 + 15.3 + 7.5 + 20 - 51, abs=0.02)
    assert "pressure-reducing valve" in tall.summary
    assert "Even the top outlet" in booster_duty(**BLOCK | {"band": "4 bar"}).summary


def test_a_peak_under_one_outlets_flow_is_pointed_out():
    (note,) = booster_duty(**BLOCK | {"flats": 1, "outlets": FLAT | {"flush_valve": 1}}).notes
    assert "flush valve alone draws 5.4 m³/h" in note


@pytest.mark.parametrize("limit", [{"starts_per_hour": 23}, {"motor_power": "4 cv"}])
def test_the_worked_vessels(limit):
    vessel = pressure_vessel(**VESSEL | limit)
    assert (round(vessel.air_cushion_volume_m3, 3), round(vessel.membrane_volume_m3, 3)) == (0.514, 0.327)
    assert vessel.precharge_pressure_m == 48


@given(st.floats(0.1, 500), st.floats(3, 200), st.floats(1, 50), st.floats(0.01, 0.99))
def test_no_demand_makes_an_air_cushion_cycle_too_often(flow, start, band, share):
    vessel = pressure_vessel(
        mean_flow=flow, start_pressure=start, stop_pressure=start + band, starts_per_hour=20
    )
    air = 0.8 * vessel.air_cushion_volume_m3
    water = air - air * (start + 10) / (start + band + 10)
    assert water / (share * flow) + water / ((1 - share) * flow) >= 0.999999 / 20


def test_the_table_of_starts():
    assert tuple(allowed_starts(motor_power=size).starts_per_hour for size in SIZES) == STARTS
    assert allowed_starts(motor_power=8).starts_per_hour == 15
    large = allowed_starts(motor_power=75)
    assert large.starts_per_hour is None and "ask its maker" in large.summary


def test_starting_current_and_transformer():
    motor = allowed_starts(motor_power=30, rated_current="46.5 A", power_factor=0.85, input_power=29)
    assert (motor.least_starting_current_a, motor.most_starting_current_a) == (279, 372)
    assert round(motor.transformer_kva, 1) == 34.1
    assert "Check the units" in allowed_starts(motor_power=30, power_factor=0.85, input_power=5).notes[-1]
    assert allowed_starts(motor_power=30, power_factor="85 %").transformer_kva == pytest.approx(
        30 / 0.923 / 0.85
    )


@pytest.mark.parametrize(
    ("tool", "arguments", "reason"),
    [
        (booster_duty, BLOCK | {"suction_pressure": "3 bar"}, "No booster is needed"),
        (booster_duty, BLOCK | {"flats": 1, "outlets": {"basin": 1}}, "several outlets"),
        (booster_duty, BLOCK | {"outlets": {"showr": 1}}, 'Did you mean "shower"'),
        (booster_duty, BLOCK | {"bathrooms": 3}, "bathrooms"),
        (booster_duty, BLOCK | {"floors": None}, '"floors"'),
        (pressure_vessel, VESSEL, "motor's power"),
        (pressure_vessel, VESSEL | {"motor_power": 55}, "ends at 45 kW"),
        (pressure_vessel, VESSEL | {"motor_power": 3, "stop_pressure": 50}, "must be higher"),
        (pressure_vessel, VESSEL | {"motor_power": 3, "start_pressure": 2}, '"2 bar"'),
        (allowed_starts, {"motor_power": "3 bar"}, "cannot be converted"),
    ],
)
def test_what_cannot_be_sized_is_explained(tool, arguments, reason):
    with pytest.raises(InputError, match=reason):
        tool(**arguments)


def test_the_command_reads_a_building():
    duty = answer("size", "booster", ROOT / "examples/flats.yaml")
    assert duty["peak_flow_m3_h"] == pytest.approx(32 * 53 * 0.06 / (0.85 * 160) ** 0.5)
