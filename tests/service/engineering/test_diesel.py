"""The DESMOBO method, against its published example."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pumpwatch.api.engine_page import engine_page
from pumpwatch.model.errors import InputError
from pumpwatch.service.engineering.catalogue import read_catalogue
from pumpwatch.service.engineering.diesel import diesel_set
from pumpwatch.service.engineering.engine_lines import engine_lines
from pumpwatch.service.engineering.engines import engine_map, fit_engine, save_engine
from support.commands import answer
from support.needs import ROOT

F = (-4.793e-8, -2.048e-6, 7.648e-8, 1.4e-4, 1.314e-3, 0.01029)
CUBIC = (423.9587088, -0.12727681, 1.72411e-4, -5.0582e-8)
ENGINE = read_catalogue().engine("desmobo")
SPEEDS = (1000, 1400, 1800, 2200, 2400)


def efficiency(n, t):
    return F[0] * n**2 + F[1] * t**2 + F[2] * n * t + F[3] * n + F[4] * t + F[5]


def full_load(n):
    return np.polyval(CUBIC[::-1], np.minimum(n, 2400)) * np.clip((2594 - n) / 194, 0, 1)


def loads(speeds=SPEEDS, shares=(0.3, 0.6, 1)):
    return [(n, float(share * full_load(n))) for n in speeds for share in shares]


def points(tested):
    return [{"speed": n, "torque": t, "efficiency": 100 * efficiency(n, t)} for n, t in tested]


def driving(power, engine=ENGINE, **more):
    return diesel_set(engine=engine, shaft_power=power, pump_speed=3500, **more)


def test_the_published_torques():
    found, speeds = engine_map(ENGINE), np.array(SPEEDS)
    assert found.full_load_torque(speeds).round(1).tolist() == [418.5, 444.9, 458.5, 439.8, 412.3]
    assert found.best_torque(speeds).round(1).tolist() == [282.7, 314.5, 360.5, 413.0, 440.6]
    assert found.full_load_torque(np.array([2497, 2594])) == pytest.approx([412.3 / 2, 0], abs=0.1)
    assert found.peak_power() == pytest.approx((412.3 * 2400 / 9549.3, 2400), rel=2e-3)


def test_the_published_match():
    found = driving(33.1)
    assert (round(found.engine_speed_rpm), round(found.engine_efficiency, 3)) == (1096, 0.339)
    assert (round(found.transmission_ratio, 3), found.limited_by, found.set_efficiency) == (0.313, None, None)
    assert found.fuel_kg_h == pytest.approx(33.1 * 3.6 / 0.339 / 42.6, rel=2e-3)


def test_the_true_power_is_held_at_the_lowest_speed():
    found = driving(24.2)
    assert (found.engine_speed_rpm, round(found.engine_efficiency, 3)) == (1000, 0.314)
    assert (round(found.unlimited_speed_rpm), found.limited_by) == (835, "min_speed")
    assert "smaller engine" in found.notes[0]


def test_a_heavy_load_is_held_by_full_load_torque():
    found = driving(103.5)
    assert (found.limited_by, round(found.load, 3)) == ("full_load", 1)
    assert found.engine_speed_rpm > found.unlimited_speed_rpm


@given(st.floats(10, 103))
def test_no_allowed_speed_burns_less(power):
    found, speeds = driving(power), np.arange(1000, 2594, 7.0)
    torques = 9549.3 * power / speeds
    assert found.engine_torque_nm <= full_load(found.engine_speed_rpm)
    assert found.engine_efficiency >= efficiency(speeds, torques)[torques <= full_load(speeds)].max() - 1e-5


@pytest.mark.parametrize(
    "duty", [{"pump": "Mark DY"}, {"head": 52, "pump_efficiency": 81, "pump_speed": 3500}]
)
def test_the_set_is_pump_times_transmission_times_engine(duty):
    found = diesel_set(engine="DESMOBO", flow=140, transmission_efficiency=95, **duty)
    power = 140 * 52 / 367 / 0.81 / 0.95
    assert found.engine_power_kw == pytest.approx(power)
    assert found.set_efficiency == pytest.approx(0.81 * 0.95 * efficiency(1000, 9.5493 * power), rel=1e-5)
    assert found.set_efficiency == pytest.approx(140 * 52 / 367 / (found.fuel_l_h * 0.84 * 42.6 / 3.6))


def test_a_head_sets_the_pumps_speed():
    found = diesel_set(engine="DESMOBO", pump="Mark DY", flow=140 * 0.9, head=52 * 0.81)
    assert found.pump_speed_rpm == pytest.approx(3150)


@pytest.mark.parametrize(
    ("duty", "reason"),
    [
        ({"shaft_power": 110, "pump_speed": 1750}, "at most 103.6 kW"),
        ({"shaft_power": 5, "pump_speed": 1750}, "lighter load"),
        ({"pump": "Mark DY", "flow": 250}, "outside the curve"),
        ({"pump": "Mark DY", "flow": 140, "head": 70}, "would have to run at"),
        ({"pump": "Mark DY", "flow": 140, "pump_speed": 4000}, "to 3,500 rpm"),
        ({"shaft_power": 10, "pump_speed": 1750, "flow": 140, "head": 52}, "more than the shaft power"),
        ({"shaft_power": 30}, "pump speed"),
        ({"shaft_power": 30, "pump_speed": 1750, "transmission_efficiency": 0.95}, "transmission_efficiency"),
    ],
)
def test_a_duty_out_of_reach_is_explained(duty, reason):
    with pytest.raises(InputError, match=reason):
        diesel_set(engine="DESMOBO", **duty)


@pytest.mark.parametrize(
    "fuel",
    [
        lambda share, kw: {"efficiency": 100 * share},
        lambda share, kw: {"fuel_mass": 3.6 * kw / share / 40},
        lambda share, kw: {"fuel_volume": 3.6 * kw / share / 40 / 0.88},
        lambda share, kw: {"specific_fuel": f"{3600 / share / 40 * 0.73549875} g/cv.h"},
    ],
)
def test_the_fit_recovers_the_map(fuel):
    tested = [{"speed": n, "torque": t} | fuel(efficiency(n, t), n * t / 9549.3) for n, t in loads()]
    fitted = fit_engine(points=tested, heating_value="40000 kJ/kg", fuel_density="880 kg/m³")
    assert fitted.engine.fit.efficiency == pytest.approx(F, rel=1e-4)
    assert fitted.engine.fit.full_load_torque == pytest.approx(CUBIC)
    assert fitted.efficiency_r2 == pytest.approx(1)


def test_points_on_the_governors_line_stay_out_of_the_cubic():
    tested = points(loads((*SPEEDS, 2500)))
    fitted = fit_engine(points=tested, governed_speed=2400, free_speed=2594)
    assert fitted.engine.fit.full_load_torque == pytest.approx(CUBIC)
    with pytest.raises(InputError, match="governed speed"):
        fit_engine(points=tested)


def test_a_wrong_point_is_named():
    tested = points(loads())
    tested[7]["efficiency"] -= 10
    assert "point at 1800 rpm and 275.1 N·m" in fit_engine(points=tested).notes[-1]


@pytest.mark.parametrize(
    ("tested", "reason"),
    [
        (points(loads()[:9]), "at least 10"),
        (points(loads(range(1000, 2400, 100), [1])), "near full load"),
        (points(loads(SPEEDS[:3], (0.3, 0.5, 0.7, 1))), "four or more speeds"),
        (points(loads(range(1000, 2400, 100), [1]) + loads([1000], [0.3])), "undetermined"),
        (points([(n, t) for n in SPEEDS for t in (100, 400)]), "undetermined"),
        ([point | {"efficiency": 0.3} for point in points(loads())], "in per cent"),
    ],
)
def test_points_that_fix_no_map_are_refused(tested, reason):
    with pytest.raises(InputError, match=reason):
        fit_engine(points=tested)


def test_a_saved_engine_holds_only_for_the_loads_tested(tmp_path):
    fitted, path = fit_engine(points=points(loads())), tmp_path / "mine.yaml"
    save_engine(fitted.engine, path)
    assert round(driving(33.1, path).engine_speed_rpm) == 1096
    with pytest.raises(InputError, match="lighter load"):
        driving(10, path)
    with pytest.raises(InputError, match="exists already"):
        save_engine(fitted.engine, path)


@pytest.mark.parametrize(
    "header", ["Rotação (rpm);Torque (kgf.m);Consumo (L/h);Plena carga", "rpm;torque_kgfm;fuel L/h;Full load"]
)
def test_a_test_sheet_as_a_brazilian_spreadsheet_saves_it(tmp_path, header):
    rows = [
        f"{n};{t / 9.80665:.4f};{n * t / 9549.3 * 3.6 / efficiency(n, t) / 42.6 / 0.84:.4f};{'x' * (t > 400)}"
        for n, t in loads()
    ]
    path = tmp_path / "ensaio.csv"
    path.write_text("\r\n".join(["Ensaio", header, *(row.replace(".", ",") for row in rows)]), "cp1252")
    fitted = fit_engine(points=path)
    assert fitted.engine.fit.efficiency[:5] == pytest.approx(F[:5], rel=2e-3) and fitted.notes == []


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("speed,torque,fuel\n1000,200,5\n", "no fuel use or efficiency in a known unit"),
        ("speed,torque,fuel [kg/h]\n1000,200,5\n1200,,6\n", r"test.csv:3: .* \"torque\""),
        ("speed,torque,fuel [kg/h]\n1000,200,5\n1200,-3,6\n", "test.csv:3: torque"),
    ],
)
def test_a_bad_sheet_names_its_line(tmp_path, text, reason):
    (tmp_path / "test.csv").write_text(text)
    with pytest.raises(InputError, match=reason):
        fit_engine(points=tmp_path / "test.csv")


def test_the_plot_follows_the_map():
    lines = engine_lines(ENGINE, 50)
    for level, sides in lines.contours.items():
        assert np.nanmax(np.abs(efficiency(np.array(lines.speeds), np.array(sides)) - level / 100)) < 1e-3
    page = engine_page(driving(33.1, ENGINE.model_copy(update={"name": "<b>"})))
    assert "chosen: 1,096 rpm, 33.9%" in page and "<h1>&lt;b&gt;</h1>" in page


def test_the_command_fits_the_example(tmp_path):
    fitted = answer("size", "engine", ROOT / "examples/engine-test.csv", "--plot", tmp_path / "map.html")
    assert fitted["efficiency_error"] == pytest.approx(0.003, abs=0.001)  # 1% of the fuel
    assert "test points" in (tmp_path / "map.html").read_text(encoding="utf-8")
