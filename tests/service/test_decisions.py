import numpy as np
import pytest
from pytest import approx

from pumpwatch.model.assets import Asset, Channel
from pumpwatch.model.errors import InputError
from pumpwatch.model.times import ALL_TIME, DAY, HOUR, MINUTE, Span, to_millis
from pumpwatch.service.baseline_choices import Reading, accept_period, accept_readings, record_overhaul
from pumpwatch.service.baselines import baselines
from pumpwatch.service.decisions import correct, list_decisions, undo_decision
from support.postgres import on_both
from support.sites import CURVE, MONDAY, P1, one_pump

FLOW, CHANGE = Channel(P1, "flow"), MONDAY + 10 * DAY
PUMP = {"motor": {"power": 30, "frequency": 60}, "curve": CURVE | {"efficiency_of": "overall"}}


@pytest.fixture
def pump(bench):
    """Twenty days of one duty; each signal is given for the first ten and the last ten."""

    def run(flow=(140, 140), head=(52, 52), power=(25, 25)):
        site, chance = bench(one_pump(PUMP), now=MONDAY + 20 * DAY), np.random.default_rng(7)
        signals = {"flow": flow, "head": head, "power": power}
        site.log(
            every=15 * MINUTE,
            **{name: np.repeat(pair, 960) * chance.normal(1, 0.003, 1920) for name, pair in signals.items()},
        )
        return site

    return run


def test_the_baseline_holds_the_measured_duty_and_grades_it(pump):
    baseline = baselines(pump(head=(50, 50), power=(36, 36)), P1).current
    assert (baseline.firm, baseline.hours) == (True, 168)
    usual = baseline.usual
    assert (usual.flow_m3_h, usual.head_m, usual.power_kw) == approx((140, 50, 36), rel=0.002)
    assert baseline.against_catalogue.efficiency == approx(140 * 50 / 367 / 36 / 0.81 - 1, abs=0.003)
    assert "53% is under the recommended minimum for its size, 56% to 60%" in baseline.remarks[1]


@on_both
def test_rescaling_a_meter_withdraws_its_alarm_and_undoing_that_brings_it_back(pump):
    site = pump(flow=(140, 112))
    (alarm,), measured = site.alarms(), site.report()
    assert alarm.cause == "instrument"
    decision = correct(site, FLOW, Span(CHANGE, ALL_TIME.end), 1.25, 0, "ana", "portable meter")
    assert (site.alarms(), site.report().signals) == ([], measured.signals)
    assert site.report().volume_m3 == approx(140 * 480, rel=0.001)
    undo_decision(site, decision.id)
    assert (site.alarms(), site.report().volume_m3) == ([alarm], approx(measured.volume_m3))
    assert list_decisions(site)[0].undone_at


def test_an_excluded_span_is_a_gap(pump):
    site = pump()
    correct(site, FLOW, Span(CHANGE, CHANGE + 5 * DAY), None, 0, "ana", "meter flooded")
    assert (site.report().volume_coverage, site.report().energy_coverage) == (0.75, 1)


def test_a_signal_is_corrected_where_it_is_measured(pump):
    with pytest.raises(InputError, match="These have: north/p1"):
        correct(pump(), Channel(Asset("north"), "flow"), ALL_TIME, 2, 0, "ana", "wrong")


def test_an_overhaul_ends_the_diagnosis_and_keeps_the_old_baseline(pump):
    site = pump(power=(25, 27))
    record_overhaul(site, P1, CHANGE + 2 * DAY, "ana")
    (alarm,), found = site.alarms(), baselines(site, P1)
    assert to_millis(alarm.cleared_at) == CHANGE + 2 * DAY and "overhaul" in alarm.message
    assert [one.usual.power_kw for one in (*found.earlier, found.current)] == approx([25, 27], rel=0.003)


def test_an_overhaul_recorded_now_takes_effect_before_the_pump_runs_again(pump):
    site = pump(power=(25, 27))
    site.clock.now += 3 * DAY
    record_overhaul(site, P1, None, "ana")
    assert (site.alarms(only_open=True), baselines(site, P1).condition.reason) == ([], "learning")


def test_a_chosen_period_becomes_the_baseline(pump):
    site = pump(power=(25, 27))
    with pytest.raises(InputError, match="has 2 steady running hours"):
        accept_period(site, P1, Span(CHANGE, CHANGE + 2 * HOUR), "ana")
    accept_period(site, P1, Span(CHANGE + DAY, CHANGE + 3 * DAY), "ana")
    baseline = baselines(site, P1).current
    assert (baseline.origin, baseline.hours, baseline.usual.power_kw) == ("period", 48, approx(27, rel=0.003))
    assert site.alarms(only_open=True) == []


def test_commissioning_readings_show_a_pump_that_was_bad_from_the_first_day(pump):
    site = pump(power=(28, 28))
    assert site.alarms("diagnosis") == []
    readings = [
        Reading(flow=120, head=54, power=22.9),
        Reading(flow="38.9 L/s", head=52, power=24.5),
        Reading(flow=160, head=49, power=26.4),
    ]
    accept_readings(site, P1, readings, MONDAY - DAY, "ana")
    assert [alarm.cause for alarm in site.alarms("diagnosis")] == ["drivetrain"]
