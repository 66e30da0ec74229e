import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from pumpwatch.analytics.engineering.running_pump import specific_speed
from pumpwatch.model.errors import InputError
from pumpwatch.model.readers import Reader, written_for
from pumpwatch.service.engineering.duty import duty_point
from pumpwatch.service.engineering.npsh import npsh_margin

MARK = {"model": "Mark DY"}


def own(*points, **pump):
    return {
        "curve": {"points": [dict(zip(("flow", "head", "power"), point, strict=False)) for point in points]},
        **pump,
    }


def straight(shut_off, **pump):
    """It loses a metre for each 10 m³/h."""
    return own((0, shut_off, 10), (100, shut_off - 10, 20), (200, shut_off - 20, 30), **pump)


DROOPING = own((0, 46), (40, 50), (80, 48), (120, 40), name="old")


def through(flow, head, static=0):
    return {"static_head": static, "point": {"flow": flow, "head": head}}


def point_of(pumps, system, **more):
    return duty_point(pumps=pumps, system=system, **more).cases[0].point


def test_one_pump_at_a_point_of_its_table():
    point = point_of(
        MARK | {"motor": {"power": 24.49, "efficiency": 90}}, through(140, 52, 42.5), suction={"level": -3}
    )
    (pump,) = point.pumps
    assert (point.flow_m3_h, point.head_m, pump.pump_efficiency) == approx((140, 52, 0.81))
    assert (pump.shaft_power_kw, point.input_power_kw) == approx((24.49, 24.49 / 0.9), abs=0.01)
    assert pump.npsh_margin_m == approx(10.33 - 0.24 - 3 - 2.46, abs=0.01)
    assert pump.in_preferred_region


@pytest.mark.parametrize(
    ("pumps", "arrangement", "flow", "head", "each"),
    [
        ([MARK | {"count": 2}], "parallel", 240, 54, [120]),
        ([MARK, MARK], "parallel", 240, 54, [120, 120]),
        ([MARK | {"count": 2}], "series", 160, 98, [160]),
        ([straight(60), straight(55, count=2)], "parallel", 350, 45, [150, 100]),
        ([straight(60), straight(30)], "series", 50, 80, [50, 50]),
        ([MARK | {"speed": "2800 rpm"}], "parallel", 112, 52 * 0.64, [112]),
        ([MARK | {"frequency": 48, "motor": {"frequency": 60}}], "parallel", 112, 52 * 0.64, [112]),
        ([MARK | {"impeller": "161.1 mm"}], "parallel", 126, 52 * 0.81, [126]),
        ([MARK], "parallel", 200, 38, [200]),
        ([MARK], "parallel", 60, 57, [60]),
    ],
)
def test_flows_add_in_parallel_and_heads_in_series(pumps, arrangement, flow, head, each):
    point = point_of(pumps, through(flow, head, 20), arrangement=arrangement)
    assert [point.flow_m3_h, point.head_m] == approx([flow, head], rel=1e-4)
    assert [pump.flow_m3_h for pump in point.pumps] == approx(each, rel=1e-4)


@settings(max_examples=20)
@given(st.floats(45, 60), st.floats(30, 60), st.floats(41, 44), st.floats(1, 40), st.integers(1, 3))
def test_the_point_is_on_every_curve(first, second, static, loss, count):
    point = point_of([straight(first), straight(second, count=count)], through(100, static + loss, static))
    assert point.head_m == approx(static + loss * (point.flow_m3_h / 100) ** 2, rel=1e-4)
    expected = [max(0, 10 * (shut_off - point.head_m)) for shut_off in (first, second)]
    assert [pump.flow_m3_h for pump in point.pumps] == approx(expected, abs=0.01)
    assert point.flow_m3_h == approx(expected[0] + count * expected[1], abs=0.05)


def test_a_flat_stretch_of_curve_takes_the_flow_that_is_left():
    flat = own((0, 50), (80, 50), (160, 40))
    point = point_of([straight(60), flat], through(130, 50, 30))
    assert [pump.flow_m3_h for pump in point.pumps] == approx([100, 30], abs=0.1)


def test_a_weak_pump_cannot_open_its_check_valve():
    result = duty_point(pumps=[MARK, straight(45, name="small")], system=through(140, 52, 30))
    strong, weak = result.cases[0].point.pumps
    assert (strong.flow_m3_h, weak.flow_m3_h, weak.shaft_power_kw) == approx((140, 0, 10), abs=0.01)
    assert weak.check_valve_shut and "small cannot open its check valve" in result.notes[0]


def test_the_power_of_a_shut_pump_is_unknown_if_its_curve_stops_short_of_shut_off():
    point = point_of([MARK, MARK | {"relative_speed": "80%"}], through(140, 52, 30))
    assert point.pumps[1].check_valve_shut and point.input_power_kw is None


def test_a_drooping_curve_takes_the_stable_crossing_and_cannot_start():
    result = duty_point(pumps=DROOPING, system={"static_head": 48})
    assert result.cases[0].point.flow_m3_h == approx(80)
    assert "old has 46.0 m at shut-off" in result.notes[0]


def test_the_rising_part_of_a_curve_is_warned_of():
    assert "rising part" in duty_point(pumps=DROOPING, system=through(20, 49, 10)).notes[0]


@pytest.mark.parametrize(
    ("pumps", "system", "more", "reason"),
    [
        (MARK, {"static_head": 60}, {}, "do not cross"),
        (MARK, through(30, 57), {}, "do not cross"),
        ([straight(60), straight(50)], {"static_head": 61}, {}, "asks for 61.0 m at rest"),
        (MARK, through(250, 30), {}, "past the end of the curve, 200.0 m³/h"),
        ([straight(60), straight(30)], through(300, 20), {}, "past the end"),
        ([MARK, MARK | {"relative_speed": 0.95}], through(140, 52, 30), {}, "Add its head at shut-off"),
        ([straight(60), DROOPING], through(120, 50, 30), {}, "would surge"),
        ([MARK, own((0, 9), (20, 8), (40, 5))], through(50, 60), {"arrangement": "series"}, "none in common"),
        (MARK | {"speed": 0.9}, through(140, 52), {}, r"pumps\[0\]: the speed is 0.0%"),
        (MARK | {"impeller": "190 mm"}, through(140, 52), {}, "106.1% of the full one"),
        (straight(60, speed=2900), through(140, 52), {}, "needs that of the curve"),
        ({"model": "Mark DX"}, through(140, 52), {}, 'Did you mean "Mark DY"'),
        (MARK, through(140, 40, 45), {}, "under the static head"),
        (MARK, through(140, 52, [40, 45]), {}, "that it was measured at"),
        ({"curve": {"file": "curve.csv"}}, through(140, 52), {}, "curve file can only"),
        (MARK, through(140, 52), {"catalogue": "examples/catalogue"}, "result of read_catalogue"),
    ],
)
def test_what_has_no_answer_is_explained(pumps, system, more, reason):
    with pytest.raises(InputError, match=reason):
        duty_point(pumps=pumps, system=system, **more)


def test_one_static_head_may_have_a_point_while_the_other_has_none():
    result = duty_point(pumps=MARK, system={"static_head": [58, 44]})
    low, high = result.cases
    assert low.point.flow_m3_h == approx(180) and high.point is None and "do not cross" in high.problem
    assert [case.system_curve[0].head_m for case in result.cases] == [44, 58]


def test_the_combined_curve_has_a_gap_where_a_pump_is_off_its_points():
    curve = duty_point(pumps=[MARK, straight(70)], system=through(320, 52, 30)).combined_curve
    drawn = [point for point in curve if point.head_m is not None]
    assert not [point for point in drawn if 57.01 < point.head_m < 65]
    assert (drawn[0].flow_m3_h, drawn[0].head_m, drawn[-1].head_m) == approx((0, 70, 50))


def test_throttling_against_speed_control():
    # At 5/7 of its speed the pump's point of 140 m³/h and 52 m comes to 100 m³/h.
    speed, motor = 5 / 7, {"power": 30, "efficiency": 99.99}
    result = duty_point(
        pumps=MARK | {"motor": motor},
        system=through(140, 52),
        wanted_flow=100,
        hours_per_year=1000,
        energy_price=2,
    )
    control = result.cases[0].control
    throttled = 100 * 55 / 367 / 0.73
    driven = 100 * 52 * speed**2 / 367 / (1 - 0.19 * speed**-0.1) * 1.02 + 0.3
    assert control.valve_loss_m == approx(55 - 52 * speed**2)
    assert control.speed_controlled.pumps[0].relative_speed == approx(speed)
    assert (control.saving_kw, control.saving_per_year) == approx(
        (throttled - driven, 2000 * (throttled - driven)), rel=1e-3
    )


def test_a_drive_saves_nothing_against_static_head_near_full_flow():
    result = duty_point(pumps=MARK, system=through(140, 52, 50), wanted_flow=138)
    assert result.cases[0].control.saving_kw < 0 and "more than the valve" in result.summary


def test_a_pump_that_would_run_off_its_curve_can_still_be_throttled():
    (case,) = duty_point(pumps=[MARK, MARK], system=through(280, 22, 10), wanted_flow=280).cases
    assert case.point is None and case.control.valve_loss_m == approx(30, abs=0.01)


def test_more_flow_than_the_pump_gives_is_refused_both_ways():
    control = duty_point(pumps=MARK, system=through(140, 52), wanted_flow=154).cases[0].control
    assert control.throttled is control.speed_controlled is None
    assert "110.0% of its speed" in control.speed_control_problem


def test_in_series_the_first_pump_feeds_the_second():
    first, second = point_of(
        [MARK, MARK], through(140, 104), arrangement="series", suction={"level": -8}
    ).pumps
    assert first.npsh_margin_m < 0 and second.npsh_margin_m == approx(first.npsh_margin_m + 52)


def test_limits_of_motor_suction_and_region_are_warned_of():
    result = duty_point(pumps=MARK | {"motor": {"power": 22}}, system=through(190, 41), suction={"level": -6})
    notes = " ".join(result.notes)
    assert all(text in notes for text in ("preferred 70% to 120%", "overloads its motor", "may cavitate"))


def test_specific_speed_and_the_preferred_region_follow_the_best_point():
    assert specific_speed(1450, 900, 16) == approx(1450 * 0.5 / 8)
    full, slow = duty_point(pumps=[MARK, MARK | {"relative_speed": 0.5}], system=through(140, 52)).pumps
    assert 140 < full.best_flow_m3_h < 160
    assert (
        slow.specific_speed
        == approx(full.specific_speed)
        == approx(3500 * (150 / 3600) ** 0.5 / 50.5**0.75, rel=0.02)
    )
    assert slow.preferred_flow_m3_h == approx((0.35 * full.best_flow_m3_h, 0.6 * full.best_flow_m3_h))


def test_efficiency_that_still_rises_at_the_last_point_has_no_best_flow():
    (pump,) = duty_point(pumps=own((0, 60, 10), (50, 58, 13), (100, 54, 19)), system=through(50, 58)).pumps
    assert pump.best_flow_m3_h is pump.specific_speed is None


def test_the_answer_is_in_the_readers_language_and_units():
    with written_for(Reader("pt-BR", "L/s")):
        assert "38,89 L/s" in (summary := duty_point(pumps=MARK, system=through(140, 52)).summary)
    assert "ponto de operação" in summary


def test_npsh_from_a_gauge():
    # 141.37 m³/h is 5 m/s in 100 mm.
    result = npsh_margin(
        flow=141.37, suction_pressure="-0.5 bar", diameter="100 mm", water_temperature=60, required=4
    )
    assert result.npsh_available_m == approx(10.33 - 5.10 + 25 / 19.61 - 2.03, abs=0.01)
    assert result.sufficient is False and result.lowest_level_m is None


def test_the_lowest_level_leaves_just_the_margin():
    result = npsh_margin(flow=160, level=0, loss=1, pump=MARK)
    assert result.lowest_level_m == approx(-(10.33 - 0.24 - 1 - 2.92 - 0.5), abs=0.01)


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({"flow": 220, "level": 0, "pump": MARK}, "no NPSH required at 220.0"),
        ({"level": 0, "pump": MARK}, 'need a "flow"'),
        ({"level": 0, "suction_pressure": 1}, "either"),
        ({"level": 0, "water_temperature": 293}, "water_temperature"),
    ],
)
def test_npsh_without_an_answer(given, reason):
    with pytest.raises(InputError, match=reason):
        npsh_margin(**given)
