"""Curves, motors and NPSH against published values."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pumpwatch.analytics.curves import PumpCurve, efficiency_at_speed
from pumpwatch.analytics.electrical import Drivetrain
from pumpwatch.analytics.motors import class_efficiency, motor_size, synchronous_speed, tolerated_starts
from pumpwatch.analytics.npsh import atmospheric_head, npsh_available, vapour_head
from pumpwatch.model.site.pumps import Curve, Motor
from pumpwatch.service.engineering.catalogue import read_catalogue

MARK_DY = read_catalogue().pump("Mark DY").curve
CURVE = PumpCurve(MARK_DY, Motor(), False, 1)
SIZES = (0.75, 1.5, 3, 5.5, 7.5, 11, 15, 22, 30, 45, 55, 75, 90)
CLASSES = """
2 IE2 77.4 81.3 84.6 87.0 88.1 89.4 90.3 91.3 92.0 92.9 93.2 93.8 94.1
2 IE3 80.7 84.2 87.1 89.2 90.1 91.2 91.9 92.7 93.3 94.0 94.3 94.7 95.0
2 IE4 83.5 86.5 89.1 90.9 91.7 92.6 93.3 94.0 94.5 95.0 95.3 95.6 95.8
4 IE2 79.6 82.8 85.5 87.7 88.7 89.8 90.6 91.6 92.3 93.1 93.5 94.0 94.2
4 IE3 82.5 85.3 87.7 89.6 90.4 91.4 92.1 93.0 93.6 94.2 94.6 95.0 95.2
4 IE4 85.7 88.2 90.4 91.9 92.6 93.3 93.9 94.5 94.9 95.4 95.7 96.0 96.1
"""


def cubic(of):
    """The published ones are fitted to flows in whole L/s."""
    flows = [round(point.flow / 3.6) for point in MARK_DY.points]
    return np.polyfit(flows, [getattr(point, of) for point in MARK_DY.points], 3)


def test_the_built_in_points_give_the_published_cubics():
    assert cubic("head") == approx([-2.8523e-4, 0.017053, -0.48461, 61.598], rel=1e-4)
    assert cubic("efficiency") == approx([3.0964e-4, -0.083151, 5.3103, -18.392], rel=1e-4)
    assert np.polyval(cubic("head"), 39) == approx(51.7, abs=0.05)
    assert np.polyval(cubic("efficiency"), 39) == approx(80.6, abs=0.05)


def test_cubics_rounded_to_four_decimals_give_the_published_duty():
    head, efficiency = (np.polyval(cubic(of).round(4), 39) for of in ("head", "efficiency"))
    assert (round(head, 1), round(efficiency)) == (50.9, 80)
    # These give 24.4 kW, and the 33.1 cv that was published beside the 24.2 kW.
    shaft = 39 * 3.6 * head / 367 / (efficiency / 100)
    assert shaft == approx(24.2, rel=0.01) and shaft / 0.7355 == approx(33.1, abs=0.05)


def test_the_interpolated_curve_is_near_the_cubics():
    assert CURVE.head(39 * 3.6) == approx(51.7, abs=0.3)
    assert CURVE.pump_efficiency(39 * 3.6) == approx(0.806, abs=0.005)


def test_the_curve_passes_through_its_points():
    flows = np.arange(60, 201, 20.0)
    assert CURVE.head(flows) == approx([57, 56, 55, 54, 52, 49, 44, 38])
    assert 100 * CURVE.pump_efficiency(flows) == approx([50, 60, 73, 77, 81, 81, 77, 73])
    assert CURVE.npsh_required(flows) == approx([2.00, 2.01, 2.10, 2.21, 2.46, 2.92, 3.69, 5.13])


@pytest.mark.parametrize("reading", [CURVE.npsh_required, CURVE.shaft_power, CURVE.pump_efficiency])
def test_nothing_is_read_past_the_points(reading):
    assert np.isnan(reading(np.array([59, 201, 101]), np.array([1, 1, 0.5]))).all()


def test_the_affinity_laws():
    assert efficiency_at_speed(0.80, 0.7) == approx(0.7927, abs=5e-5)
    efficiency = 1 - 0.19 * 0.7**-0.1
    assert CURVE.head(98, 0.7) == approx(52 * 0.49)
    assert CURVE.npsh_required(98, 0.7) == approx(2.46 * 0.49)
    assert CURVE.pump_efficiency(98, 0.7) == approx(efficiency)
    assert CURVE.shaft_power(98, 0.7) == approx(140 * 52 / 367 * 0.7**3 / efficiency)


def test_a_trim_scales_the_curve_and_leaves_the_eye():
    trimmed = PumpCurve(MARK_DY, Motor(), False, 1, trim=0.9)
    assert trimmed.head(126) == approx(52 * 0.81)
    assert trimmed.pump_efficiency(126) == approx(0.81 * 0.975)
    assert trimmed.npsh_required(120) == approx(2.21)


def test_a_curve_that_takes_in_its_motor_has_the_motor_taken_off():
    points = [
        {"flow": flow, "head": head, "input_power": power}
        for flow, head, power in ((50, 60, 20), (100, 55, 25), (150, 40, 28))
    ]
    curve = PumpCurve(Curve(points=points), Motor(power=22.5, efficiency=90), False, 1)
    assert curve.shaft_power(100) == approx(22.5, rel=1e-4)


@given(st.floats(0.1, 60), st.booleans())
def test_a_drivetrain_reads_both_ways(shaft, has_drive):
    drivetrain = Drivetrain.of(Motor(power=30), has_drive)
    assert drivetrain.shaft_power(drivetrain.input_power(shaft)) == approx(shaft, abs=1e-3)


@pytest.mark.parametrize("row", CLASSES.strip().splitlines())
def test_motor_classes(row):
    poles, name, *table = row.split()
    assert [100 * class_efficiency(name, size, int(poles)) for size in SIZES] == approx(
        list(map(float, table))
    )


def test_tolerated_starts():
    sizes = (0.25, 0.37, 0.55, 0.75, 1.1, 1.5, 2.2, 3, 4, 5.5, 7.5, 9.2, 11, 15, 18.5, 22, 30, 37, 45)
    starts = [59, 51, 44, 38, 35, 30, 25, 23, 20, 18, 16, 15, 14, 12, 11, 10, 9, 9, 8]
    assert list(map(tolerated_starts, sizes)) == starts


def test_motor_sizes_and_speeds():
    assert [motor_size(shaft) for shaft in (26, 26.2, 440)] == [30, 37, None]
    assert [synchronous_speed(60, 2), synchronous_speed(50, 4)] == [3600, 1500]


def test_the_standard_atmosphere():
    assert atmospheric_head(0) == approx(10.33, abs=0.005)
    assert 9.80665 * atmospheric_head(np.array([1000, 2000, 4000])) == approx(
        [89.875, 79.495, 61.640], abs=0.01
    )


def test_steam_tables():
    assert 9.80665 * vapour_head(np.array([10, 20, 50, 100])) == approx(
        [1.2282, 2.3393, 12.352, 101.42], rel=2e-4
    )
    assert np.isnan(vapour_head(np.array([-1, 400, np.nan]))).all()


def test_npsh_available():
    assert npsh_available(np.array([-4, 2])) == approx([10.33 - 0.24 - 4, 10.33 - 0.24 + 2], abs=0.01)
