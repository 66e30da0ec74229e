"""What the tools have in common, and the slips that any of them must explain."""

import inspect

import pytest
from pytest import approx

from pumpwatch import engineering as tools
from pumpwatch.collector.files.engine_points import read_engine_points
from pumpwatch.engineering import InputError
from support.commands import answer
from support.needs import ROOT

PIPE = {"length": 100, "diameter": "100 mm", "c": 120}
SYSTEM = {"static_head": 40, "pipes": [PIPE]}
MAIN = {"flow": 40, "length": 1000, "offers": [{"diameter": bore, "price": 20} for bore in (0.1, 0.15)]}
READINGS = {"flow": 50, "head": 60, "power": 18, "current": 35}
FLATS = {"flats": 10, "outlets": {"basin": 1}, "top_outlet": 5, "floors": 1}
COSTS = [
    lambda **use: tools.audit(readings=READINGS, **use),
    lambda **use: tools.duty_point(pumps="Mark DY", system=SYSTEM, **use).cases[0].point,
    lambda **use: tools.select_pumps(flow=140, head=50, **use).candidates[0].point,
    lambda **use: tools.economic_diameter(**MAIN, efficiency=60, **use),
]


@pytest.mark.parametrize("cost", COSTS)
def test_hours_are_given_by_the_day_or_by_the_year(cost):
    daily, yearly = cost(hours_per_day=20, energy_price=0.1), cost(hours_per_year=7300, energy_price=0.1)
    assert daily.cost_per_year == approx(yearly.cost_per_year) and daily.cost_per_year > 0
    with pytest.raises(InputError, match="give either"):
        cost(hours_per_day=20, hours_per_year=7300, energy_price=0.1)


def test_an_argument_has_one_default_in_all_tools():
    defaults = {}
    for function in filter(inspect.isfunction, (getattr(tools, name) for name in tools.__all__)):
        for name, parameter in inspect.signature(function).parameters.items():
            if parameter.default not in (None, parameter.empty):
                defaults.setdefault(name, set()).add(parameter.default)
    assert [name for name, values in defaults.items() if len(values) > 1] == []


def test_the_same_pipes_give_the_same_duty_head_in_two_tools():
    assert tools.pipe_loss(flow=100, **SYSTEM).duty_head_m == approx(
        tools.select_pumps(flow=100, system=SYSTEM).head_m
    )


def test_flags_replace_the_hours_and_the_static_head_and_keep_the_losses():
    file = ROOT / "examples/selection.yaml"
    found = answer("size", "select", file, "--static-head", "30", "--hours-per-day", "10")
    assert found["head_m"] == approx(30 + 6.5 * 1.2)
    point = found["candidates"][0]["point"]
    assert point["energy_kwh_per_year"] == approx(3650 * point["input_power_kw"])
    assert "the saving includes any change of head" in found["notes"][0]


def test_pumping_less_is_no_saving_on_the_present_set():
    best = answer("size", "select", ROOT / "examples/selection.yaml", "--flow", "26 L/s")["candidates"][0]
    assert best["saving_kw"] == approx(36 * 26 / 39 - best["point"]["input_power_kw"])


@pytest.mark.parametrize(
    ("tool", "given", "said"),
    [
        (tools.npsh_margin, {"suction_pressure": "-1.5 bar"}, "perfect vacuum is -10.33 m"),
        (tools.pipe_loss, {"flow": 42, **SYSTEM, "ageing": 0.2}, "looks like a fraction"),
        (tools.economic_diameter, {**MAIN, "efficiency": 0.6, "energy_price": 1}, "looks like a fraction"),
        (tools.economic_diameter, {**MAIN, "efficiency": 60, "energy_price": 1}, "hours_per_day"),
        (tools.allowed_starts, {"motor_power": 30, "power_factor": 0.8, "input_power": 3e4}, "cannot draw"),
        (tools.audit, {"readings": READINGS, "cable": {"length": 5000, "section_mm2": 1.5}}, "cables would"),
        (
            tools.duty_point,
            {"pumps": {"model": "Mark DY", "relative_impeller": 90}, "system": SYSTEM},
            "relative_impeller: 95%",
        ),
    ],
)
def test_a_slip_is_explained_once(tool, given, said):
    with pytest.raises(InputError, match=said) as raised:
        tool(**given)
    assert "\n" not in str(raised.value)


def test_a_list_with_a_wrong_entry_is_not_called_empty():
    with pytest.raises(InputError, match="not plausible") as raised:
        tools.duty_point(pumps=[{"model": "Mark DY", "impeller": 170}], system=SYSTEM)
    assert "empty" not in str(raised.value)


@pytest.mark.parametrize(
    ("tool", "given", "said"),
    [
        (tools.booster_duty, {**FLATS, "band": 1.5}, '"1.5 bar"'),
        (
            tools.pressure_vessel,
            {"mean_flow": 9, "start_pressure": 3, "stop_pressure": 5, "motor_power": 3},
            '"5 bar"',
        ),
        (tools.pipe_loss, {"flow": 42, "pipes": PIPE, "static_head": -20}, "by gravity"),
        (tools.duty_point, {"pumps": "Mark DY", "system": SYSTEM, "energy_price": 1}, "needs the hours"),
    ],
)
def test_an_unlikely_answer_has_a_note(tool, given, said):
    assert said in tool(**given).notes[-1]


@pytest.mark.parametrize(
    ("unit", "key", "value"), [("gal/h", "fuel_volume", 1.514), ("lb/hp-h", "specific_fuel", 243.3)]
)
def test_an_engine_test_in_us_units(tmp_path, unit, key, value):
    (path := tmp_path / "engine.csv").write_text(f"Speed (rpm),Power (hp),Fuel ({unit})\n1500,30,0.4\n")
    assert read_engine_points(path)[2] == approx({"speed": 1500, "power": 22.37, key: value}, rel=1e-3)


@pytest.mark.parametrize(("unit", "cell"), [("%", 33), ("%", 0.33), ("-", 0.33), ("pu", 0.33)])
def test_an_engines_efficiency_in_per_cent_or_as_a_ratio(tmp_path, unit, cell):
    (path := tmp_path / "engine.csv").write_text(f"rpm,Power (kW),Efficiency [{unit}]\n1500,30,{cell}\n")
    assert read_engine_points(path)[2]["efficiency"] == approx(33)
