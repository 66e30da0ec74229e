import json
import re
from contextlib import closing

import numpy as np
import pytest
import yaml
from pytest import approx
from typer.testing import CliRunner

from pumpwatch.cli.main import app
from pumpwatch.model.assets import Asset
from pumpwatch.model.errors import InputError
from pumpwatch.model.times import DAY, MINUTE, Span
from pumpwatch.service.engineering.audit_pump import audit_pump
from pumpwatch.service.engineering.duty import duty_point
from pumpwatch.service.engineering.monitored import starting_point
from pumpwatch.service.engineering.selection import select_pumps
from pumpwatch.service.live.monitor import Monitor
from support.clients import client_for
from support.commands import answer
from support.plants import TARIFF, simulated
from support.sites import CURVE, MONDAY, P1, one_pump

SITE = one_pump({"curve": CURVE, "motor": {"power": 30}}, {"tariff": "main"}, tariffs={"main": TARIFF})


def log_lift(site, asset=P1, resting=40, duty=(140, 52, 27), on=True):
    """Three hours in four at its duty, with the gauge at `resting` in between."""
    running = np.tile(np.arange(48) < 36, 18)
    wobble = 1 + 0.003 * np.random.default_rng(1).standard_normal((3, len(running)))
    flow, head, power = np.where(running, np.c_[list(duty)], [[0], [resting], [0]]) * wobble
    site.log(
        asset, every=5 * MINUTE, flow=flow * on, discharge_pressure=head, suction_pressure=0, power=power * on
    )
    return site


def lifting(bench, resting):
    return log_lift(bench(SITE), resting=resting)


def duty_page(site):
    monitor = Monitor(site)
    with closing(monitor.holder):
        return client_for(monitor).get("/tools/duty?pump=north/p1").text


def test_the_gauge_at_rest_shows_the_static_head(bench):
    start = starting_point(lifting(bench, resting=40), P1)
    assert start.duty["system"]["static_head"] == approx(40, abs=0.3)
    assert duty_point(**start.duty).cases[0].point.flow_m3_h == approx(140, rel=0.01)
    assert (start.selection["hours_per_year"], start.selection["energy_price"]) == approx(
        (6570, 0.5), rel=0.01
    )
    assert start.selection["present"] == approx({"power": 27, "flow": 140}, rel=0.01)
    assert select_pumps(**start.selection).head_m == approx(52, rel=0.01)


def test_one_speed_without_that_leaves_the_static_head_to_the_user(bench):
    site = lifting(bench, resting=0)
    start = starting_point(site, P1)
    assert "static_head" not in start.duty["system"] and "too little of its system" in start.notes[0]
    assert start.selection["head"] == approx(52, rel=0.01)

    def run(*flags):
        return CliRunner().invoke(
            app, ["size", "duty", "--site", str(site.path), "--for", "north/p1", *flags]
        )

    assert "too little of its system" in str(run().exception)
    assert json.loads(run("--static-head", "40", "--json").stdout)["cases"][0]["static_head_m"] == 40
    assert yaml.safe_load(run("--draft").stdout) == start.duty
    flags = ("--site", site.path, "--for", "north/p1", "--static-head", "40", "--flow", "70")
    found = answer("size", "select", *flags)
    assert found["head_m"] == approx(40 + 12 / 4, rel=0.01)
    assert not any("static head" in note for note in found["notes"])


def test_a_pump_without_a_baseline_is_no_start(bench):
    with pytest.raises(InputError, match="no baseline"):
        starting_point(bench(SITE), P1)


def test_three_pumps_that_run_in_pairs_start_as_the_commonest_pair(bench):
    site = bench(one_pump(station={"pumps": {name: {"curve": CURVE} for name in ("p1", "p2", "p3")}}))
    first_day = np.arange(864) < 288
    for name, on in {"p1": True, "p2": first_day, "p3": ~first_day}.items():
        log_lift(site, Asset("north", name), on=on)
    start = starting_point(site, P1)
    assert start.assets == ["north/p1", "north/p3"] and "usually runs beside North P3" in start.notes[2]
    point = duty_point(**start.duty).cases[0].point
    assert (point.flow_m3_h, point.head_m) == approx((280, 52), rel=0.01)
    assert (start.selection["flow"], start.selection["head"]) == approx((140, 52), rel=0.01)
    assert float(re.search(r"The duty point is ([\d.]+)", duty_page(site))[1]) == approx(280, rel=0.01)


def test_the_page_of_a_pump_without_a_curve_asks_for_one(bench):
    assert "has no curve for this pump" in duty_page(log_lift(bench(one_pump())))


@pytest.mark.parametrize(("other", "head"), [({}, 52), ({"curve": CURVE}, 44)])
def test_beside_a_pump_that_cannot_be_added_it_keeps_its_share_of_the_system(bench, other, head):
    site = bench(one_pump(station={"pumps": {"p1": {"curve": CURVE}, "p2": other}}))
    log_lift(log_lift(site), Asset("north", "p2"), duty=(180, head, 30))
    start = starting_point(site, P1)
    assert start.assets == ["north/p1"] and "gives 44% of the station's flow" in start.notes[2]
    assert duty_point(**start.duty).cases[0].point.flow_m3_h == approx(140, rel=0.01)


def test_a_60_hz_curve_on_50_hz_mains_is_slowed_without_a_drive(bench):
    site = bench(one_pump({"curve": CURVE | {"frequency": 60}, "motor": {"frequency": 50}}))
    flow, head = 140 * 5 / 6, 52 * (5 / 6) ** 2
    result = duty_point(**starting_point(log_lift(site, resting=25, duty=(flow, head, 16)), P1).duty)
    assert result.cases[0].point.flow_m3_h == approx(flow, rel=0.01) and not result.pumps[0].has_drive


def test_a_selection_and_an_audit_pay_the_same_surcharge(bench):
    tariffs = {"main": TARIFF | {"surcharges": {"levy": {"per_kwh": 0.1}}}}
    site = log_lift(bench(SITE | {"tariffs": tariffs}))
    audit = audit_pump(site, pump="north/p1")
    assert audit.cost_per_year / audit.energy_kwh_per_year == approx(0.6)
    assert starting_point(site, P1).selection["energy_price"] == approx(0.6)


def test_the_present_set_is_the_pump_as_it_has_worn(bench):
    site = simulated(bench, "tank", 22, "wear,after=16d")
    present, last_day = starting_point(site, P1), site.report(span=Span(MONDAY + 21 * DAY, MONDAY + 22 * DAY))
    power, flow = (present.selection["present"][name] for name in ("power", "flow"))
    assert power / flow == approx(last_day.energy_kwh / last_day.volume_m3, rel=0.02)
    assert "likely wear" in present.notes[-1]
    assert "Mind its alarms: #1 (Diagnosis)" in audit_pump(site, pump="north/p1").summary
    assert "alarm" not in audit_pump(site, pump="north/p1", end="2025-06-15").summary


def test_an_audit_says_that_the_monitor_doubts_a_meter(bench):
    audit = audit_pump(simulated(bench, "tank", 22, "drift,signal=flow,after=16d"), pump="north/p1")
    assert "An instrument is in doubt" in audit.summary and "likely the flow meter" in audit.notes[0]
