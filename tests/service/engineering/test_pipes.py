import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pumpwatch.analytics import hydraulics
from pumpwatch.analytics.engineering.main_check import check_main
from pumpwatch.model.errors import InputError
from pumpwatch.model.site.pipes import Main, Pipe
from pumpwatch.model.site.pumps import Head, Pump
from pumpwatch.model.site.schema import Station
from pumpwatch.model.units import parse_quantity
from pumpwatch.service.engineering.economic_diameter import economic_diameter
from pumpwatch.service.engineering.pipe_condition import pipe_condition
from pumpwatch.service.engineering.pipe_loss import pipe_loss
from pumpwatch.simulators.pipework import Pipework
from support.commands import answer
from support.sites import one_pump

# One metre a second in 100 mm.
UNIT_FLOW = 3600 * np.pi * 0.1**2 / 4
ROUGH = {"length": 500, "diameter": "100 mm", "roughness": "0.1 mm", "fittings": {"bend_90": 4}}
USE = {"flow": 42, "length": 1000, "c": 120, "hours_per_day": 20, "energy_price": 0.2, "efficiency": 60}


def loss_in(flow, **pipe):
    return pipe_loss(flow=flow, pipes=[{"length": 100, "diameter": "100 mm"} | pipe])


@pytest.mark.parametrize(
    ("bore", "c", "loss"), [("80 mm", 120, 8.7), ("100 mm", 120, 2.9), ("90 mm", 150, 3.3)]
)
def test_hazen_williams(bore, c, loss):
    assert loss_in(42, diameter=bore, c=c).loss_m == approx(loss, abs=0.06)


@given(st.floats(4e3, 1e8), st.floats(0, 0.05))
def test_the_friction_factor_solves_colebrooks_equation(reynolds, roughness):
    root = np.sqrt(hydraulics.friction_factor(reynolds, roughness))
    assert 1 / root == approx(-2 * np.log10(roughness / 3.7 + 2.51 / (reynolds * root)), rel=1e-6)


def test_darcy_weisbach_against_moodys_chart_and_poiseuille():
    assert loss_in(UNIT_FLOW, roughness="0.1 mm").loss_m == approx(0.0222 * 1000 / 19.613, rel=0.005)
    assert loss_in(UNIT_FLOW / 100, roughness=0).loss_m == approx(
        32 * 1.004e-6 * 100 * 0.01 / (9.80665 * 0.01)
    )
    assert hydraulics.pipe_loss(np.array([0, np.nan]), [Pipe(**ROUGH)]) == approx([0, np.nan], nan_ok=True)


@given(st.floats(0, 100), st.floats(0.001, 10))
def test_more_flow_loses_more(flow, more):
    assert hydraulics.pipe_loss(flow + more, [Pipe(**ROUGH)]) > hydraulics.pipe_loss(flow, [Pipe(**ROUGH)])


def test_each_fitting_by_name():
    names = """enlargement reducer bend_90 bend_45 bend_22.5 entrance projecting_entrance exit junction
        tee_through tee_side tee_both_ways gate_valve butterfly_valve foot_valve check_valve angle_valve
        globe_valve venturi"""
    found = [loss_in(UNIT_FLOW, length=0, fittings=[name]).loss_m * 2 * 9.80665 for name in names.split()]
    assert found == approx(
        [0.3, 0.15, 0.9, 0.2, 0.1, 0.5, 1, 1, 0.4, 0.6, 1.3, 1.8, 0.2, 0.3, 1.75, 2.5, 5, 10, 2.5]
    )


def test_the_command_counts_fittings_and_adds_k():
    pipe = ("--flow", UNIT_FLOW, "--length", 0, "--diameter", "100 mm", "--k", 1)
    result = answer("size", "pipe", *pipe, "--fitting", "bend_90=2", "--fitting", "bend_90")
    assert result["loss_m"] == approx(3.7 / 2 / 9.80665)


@pytest.mark.parametrize(("ageing", "head"), [(15, 49.975), (20, 50.3)])
def test_duty_head_with_the_allowance_for_ageing(ageing, head):
    pipes = [{"length": 0, "diameter": 0.1, "k": 6.5 * 2 * 9.80665}]
    assert pipe_loss(flow=UNIT_FLOW, pipes=pipes, static_head=42.5, ageing=ageing).duty_head_m == approx(head)


@pytest.mark.parametrize(
    ("side", "bore", "limit"),
    [
        ("suction_pipes", bore, limit)
        for bore, limit in {0.05: 0.7, 0.1: 0.9, 0.2: 1.1, 0.4: 1.5, 0.8: 1.5}.items()
    ]
    + [("pipes", 0.1, 3)],
)
def test_velocity_limits(side, bore, limit):
    flows = [speed * UNIT_FLOW * (bore / 0.1) ** 2 for speed in (0.59, 0.61, limit - 0.01, limit + 0.01)]
    results = [pipe_loss(flow=flow, **{side: [{"length": 1, "diameter": bore}]}) for flow in flows]
    assert [result.pipes[0].velocity_verdict for result in results] == [
        "too_slow",
        "good",
        "good",
        "too_fast",
    ]


@pytest.mark.parametrize(
    ("flow", "pipe", "reason"),
    [
        (0.5, {}, "not turbulent"),
        ("42 m3/s", {}, "Check the units"),
        (42, {"c": 130, "roughness": "1 mm"}, 'either "c" or "roughness"'),
        (42, {"roughness": 0.05}, "bare number is in metres"),
        (42, {"fittings": ["bend90"]}, 'Did you mean "bend_90"'),
    ],
)
def test_what_is_out_of_range_is_explained(flow, pipe, reason):
    with pytest.raises(InputError, match=reason):
        loss_in(flow, **pipe)


def gauged(loss, **more):
    pipe = {"flow": 42, "length": 500, "diameter": "100 mm", "rise": 12} | more
    return pipe_condition(upstream_pressure=32 + loss, downstream_pressure=20, **pipe)


def test_c_from_two_gauges():
    result = gauged(8.7, length=100, diameter="80 mm")
    assert result.c == approx(120, abs=0.5)
    assert result.c_range == approx(
        (120 * 0.95 * (8.7 / 9.2) ** 0.54, 120 * 1.05 * (8.7 / 8.2) ** 0.54), rel=0.005
    )


@given(st.floats(0.001, 4))
def test_roughness_from_two_gauges_is_the_one_that_gave_the_loss(millimetres):
    loss = loss_in(42, **ROUGH | {"roughness": millimetres / 1000}).loss_m
    assert gauged(loss, fittings=ROUGH["fittings"]).roughness_mm == approx(millimetres, rel=1e-3)


@pytest.mark.parametrize(
    ("loss", "reason"), [(-3, "too little"), (0.8, "too little"), (3, "a leak"), (900, "closed valve")]
)
def test_gauges_that_fit_no_pipe(loss, reason):
    with pytest.raises(InputError, match=reason):
        gauged(loss)


def test_less_loss_than_a_smooth_pipe_has_no_roughness():
    assert gauged(7).roughness_mm is None


def test_the_economic_diameter():
    prices = {"80 mm": 20, "100 mm": 30, "150 mm": 150, "20 mm": 1}
    result = economic_diameter(
        offers=[{"diameter": bore, "price": price} for bore, price in prices.items()], **USE
    )
    a_metre = 42 / 367 / 0.6 * 20 * 365 * 0.2
    assert [offer.cost_per_year for offer in result.offers[:2]] == approx(
        [20_000 * 0.10185 + 87 * a_metre, 30_000 * 0.10185 + 29.4 * a_metre], rel=0.005
    )
    assert result.diameter_m == approx(0.1) and "in 20 mm" in result.notes[0]


def test_the_best_of_too_few_offers_is_flagged():
    offers = [{"diameter": 0.08, "price": 20}, {"diameter": 0.1, "price": 21}]
    result = economic_diameter(offers=offers, interest=0, **USE)
    assert "widest" in result.notes[0] and result.offers[0].pipe_cost_per_year == approx(1000)


def test_the_monitor_and_the_simulator_honour_roughness_and_fittings(bench):
    loss = (0.0222 * 5000 + 3.6) / 19.613
    site = bench(one_pump({"head": {"pipes": [ROUGH]}}))
    site.log(flow=np.full(60, UNIT_FLOW), discharge_pressure=30, power=5)
    assert site.report().efficiency * 367 * 5 / UNIT_FLOW == approx(30 + loss, abs=0.03)
    assert Pipework.of(Pump(), Station(), Head(pipes=[ROUGH]), "tank").losses(UNIT_FLOW) == approx(
        loss, rel=0.015
    )


def test_a_main_has_one_home_under_either_spelling():
    main = {"lift": 30}
    assert Pump.model_validate({"advice": {"main": main}}).main == Pump.model_validate({"main": main}).main
    with pytest.raises(ValueError, match="older spelling"):
        Pump.model_validate({"advice": {"main": main}, "main": main})


def test_a_mains_tolerance_adds_in_squares_and_unknown_contradicts_nothing():
    check = check_main(np.array([101, 96, np.nan]), np.full(3, 40), Main(lift=100))
    assert check.tolerance == approx(np.full(3, np.hypot(3, 1)))
    assert check.contradicts.tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("100 L/min", "m3/h", 6),
        ("98.0665 kPa", "m", 10),
        ("73 psi", "m", 51.324),
        ("12 mH2O", "m", 12),
        ("12 mWS", "m", 12),
        ("100 ft", "m", 30.48),
        ("750 W", "kW", 0.75),
    ],
)
def test_more_units_of_a_field_sheet(text, unit, value):
    assert parse_quantity(text, unit) == approx(value, rel=1e-4)
