"""Faults planted in simulated stations. `bench/diagnosis.py` runs many more."""

import numpy as np
import pytest

from pumpwatch.model.assets import Channel
from pumpwatch.model.readings import Series
from pumpwatch.model.times import DAY, HOUR, MINUTE, Span, to_millis
from pumpwatch.service.baselines import baselines
from support.plants import history_of, settings_of, simulated
from support.sites import CURVE, MONDAY, P1, one_pump

ONSET = MONDAY + 16 * DAY


@pytest.mark.parametrize(
    ("layout", "fault", "cause", "check"),
    [
        ("tank", "wear", "pump", "wear rings"),
        ("no_curve", "fouling", "pump", "impeller"),
        ("booster_no_curve", "wear", "pump", "wear rings"),
        ("shared_flow", "wear", "pump", "wear rings"),
        ("shared_power", "drag", "drivetrain", "bearings"),
        ("tank", "throttling", "system", "valves"),
        ("well", "falling_level", "system", "level of the well"),
        ("tank", "drift,signal=flow", "instrument", "portable meter"),
        ("tank", "drift,signal=power", "instrument", "clamp meter"),
        ("booster", "offset,signal=discharge_pressure", "instrument", "test gauge"),
        ("tank", "frozen,signal=discharge_pressure", "instrument", "frozen"),
    ],
)
def test_a_fault_gets_one_alarm_with_its_cause_and_onset(bench, layout, fault, cause, check):
    site = simulated(bench, layout, 24, f"{fault},after=16d")
    (alarm,) = site.alarms("diagnosis")
    assert (alarm.asset, alarm.cause, alarm.cleared_at) == ("north/p1", cause, None)
    assert check in alarm.message
    assert ONSET - 12 * HOUR <= to_millis(alarm.began_at) <= to_millis(alarm.raised_at)
    assert ONSET < to_millis(alarm.raised_at) < ONSET + 3 * DAY
    assert [one.rule for one in site.alarms(only_open=True) if one.asset == "north/p1"] == ["diagnosis"]


@pytest.mark.parametrize(
    ("layout", "change"),
    [("tank", "demand"), ("booster", "demand"), ("booster", "set_point"), ("shared_flow", "demand")],
)
def test_a_change_of_demand_or_set_point_is_no_fault(bench, layout, change):
    assert simulated(bench, layout, 30, f"{change},after=16d").alarms("diagnosis") == []


@pytest.mark.parametrize("seed", [1, 2])
def test_a_flow_meter_is_named_where_part_of_the_head_is_worked_out_from_it(bench, seed):
    settings = settings_of("well")
    settings["stations"]["north"]["pumps"]["p1"]["head"] = {"pipes": [{"length": 90, "diameter": "125 mm"}]}
    site = bench(settings)
    site.load(history_of(site.site, "well", 20, "drift,signal=flow,size=-0.12,after=16d", seed=seed))
    (alarm,) = site.alarms("diagnosis")
    assert (alarm.code, alarm.params["size"]) == ("flow_meter", pytest.approx(-0.12, abs=0.02))


@pytest.mark.parametrize(("fault", "code"), [("wear", "leakage"), ("drift,signal=flow", "flow_meter")])
def test_a_fault_that_is_mended_unrecorded_clears_without_taking_another_name(bench, fault, code):
    (alarm,) = simulated(bench, "well", 24, f"{fault},after=16d,lasts=3d").alarms("diagnosis")
    assert alarm.code == code and alarm.cleared_at


def test_a_power_meter_reading_high_is_put_down_to_drag_with_the_test_that_tells(bench):
    (alarm,) = simulated(bench, "tank", 24, "drift,signal=power,size=0.12,after=16d").alarms()
    assert (alarm.cause, alarm.alternatives) == ("drivetrain", ["instrument"])
    assert "a portable power meter tells the two apart" in alarm.message


def misread(bench, signal, factor, span):
    site = bench(settings_of("tank"))
    history = history_of(site.site, "tank", 20)
    true = history[Channel(P1, signal)]
    wrong = (span.start <= true.times) & (true.times < span.end)
    site.load(
        history | {Channel(P1, signal): Series.of(true.times, true.values * np.where(wrong, factor, 1))}
    )
    return site


@pytest.mark.parametrize(("signal", "factor"), [("flow", 3.6), ("power", 1000), ("discharge_pressure", 10)])
def test_a_slip_of_units_is_blamed_on_a_meter_and_wastes_nothing(bench, signal, factor):
    (alarm,) = misread(bench, signal, factor, Span(ONSET, ONSET + 4 * DAY)).alarms("diagnosis")
    assert (alarm.cause, alarm.cleared_at) == ("instrument", None)
    assert "its unit or its scale" in alarm.message and "wastes" not in alarm.message


def test_watts_read_as_kilowatts_are_not_learned_as_the_baseline(bench):
    site = misread(bench, "power", 1000, Span(MONDAY, ONSET))
    assert site.alarms("diagnosis") == [] and to_millis(baselines(site, P1).current.first) >= ONSET


def test_the_price_is_the_extra_energy_a_day(bench):
    site, healthy = (simulated(bench, "tank", 24, *faults) for faults in (["drag,after=16d"], []))
    week = Span(ONSET + DAY, ONSET + 8 * DAY)
    extra = (site.report(span=week).energy_kwh - healthy.report(span=week).energy_kwh) / 7
    params = site.alarms("diagnosis")[0].params
    assert (params["kwh_per_day"], params["cost_per_day"]) == pytest.approx((extra, 0.5 * extra), rel=0.2)


def test_slow_wear_over_six_months_is_found_and_the_baseline_does_not_follow_it(bench):
    site = simulated(bench, "tank", 200, "wear,size=0.15,after=20d,ramp=180d", step=15 * MINUTE)
    (alarm,) = site.alarms("diagnosis")
    assert alarm.cause == "pump" and to_millis(alarm.raised_at) < MONDAY + 110 * DAY
    assert to_millis(baselines(site, P1).current.last) < MONDAY + 20 * DAY


def test_a_fault_that_ends_clears_its_alarm(bench):
    (alarm,) = simulated(bench, "tank", 30, "throttling,after=16d,lasts=4d").alarms("diagnosis")
    assert ONSET + 4 * DAY < to_millis(alarm.cleared_at) < ONSET + 10 * DAY


def test_a_diagnosis_never_absorbs_no_flow(bench):
    site = simulated(bench, "tank", 22, "wear,after=16d", "no_flow,after=21d")
    assert [alarm.rule for alarm in site.alarms(only_open=True)] == ["diagnosis", "no_flow"]


def test_a_loss_that_each_stop_clears_is_one_notice_without_a_cause(bench):
    site, chance = bench(one_pump({"curve": CURVE})), np.random.default_rng(5)
    hour = np.arange(20 * 96) / 4
    running, sag = hour % 12 < 9, 0.012 * (hour % 12) * (hour >= 240)
    flow, head, power = (value * chance.normal(1, 0.003, len(hour)) for value in (140, 52 * (1 - sag), 27))
    site.log(every=15 * MINUTE, flow=flow * running, head=head, power=power * running)
    assert [(alarm.rule, alarm.cause, alarm.cleared_at) for alarm in site.alarms()] == [
        ("recurring_loss", None, None)
    ]


def test_a_flow_that_the_curve_gave_is_never_diagnosed(bench):
    site = bench(one_pump({"curve": CURVE}))
    site.log(
        every=15 * MINUTE,
        power=30,
        head=np.repeat([44, 40], 960) + np.random.default_rng(5).normal(0, 0.1, 1920),
    )
    assert site.report().estimated == ["volume_m3"]
    assert (site.alarms(), baselines(site, P1).condition.reason) == ([], "no_flow_meter")


@pytest.mark.parametrize(
    ("hours", "hertz", "state", "reason", "baseline"),
    [
        (20, 50, "cannot_judge", "learning", "none"),
        (40, 50, "normal", None, "provisional"),
        (190, 50, "normal", None, "firm"),
        (190, 35, "cannot_judge", "speed_outside", "firm"),
    ],
)
def test_it_says_when_it_cannot_judge(bench, hours, hertz, state, reason, baseline):
    site = bench(one_pump({"motor": {"frequency": 50}}))
    speed = np.repeat([1, hertz / 50], [4 * hours, 20])
    noise = np.random.default_rng(5).normal(1, 0.003, (3, len(speed)))
    site.log(
        every=15 * MINUTE,
        frequency=50 * speed,
        flow=140 * speed * noise[0],
        head=52 * speed**2 * noise[1],
        power=27 * speed**3 * noise[2],
    )
    condition = baselines(site, P1).condition
    assert (condition.state, condition.reason, condition.baseline) == (state, reason, baseline)
    assert site.alarms() == []


def test_the_last_digit_of_a_coarse_meter_is_no_fault(bench):
    site, noise = bench(one_pump()), np.random.default_rng(5).normal(1, 0.003, (2, 1920))
    site.log(every=15 * MINUTE, flow=40 * noise[0], head=70 * noise[1], power=np.repeat([12, 11], 960))
    assert site.alarms() == []


def test_without_an_inlet_gauge_lost_head_may_also_be_the_inlet(bench):
    site, noise = bench(one_pump({"curve": CURVE})), np.random.default_rng(5).normal(1, 0.003, (3, 1920))
    gauge = np.repeat([52, 49], 960)
    site.log(every=15 * MINUTE, flow=140 * noise[0], discharge_pressure=gauge * noise[1], power=27 * noise[2])
    (alarm,) = site.alarms()
    assert "system" in alarm.alternatives and "inlet, which is not measured" in alarm.message
