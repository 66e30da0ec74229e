"""A large site's stations take turns, but a trip does not wait for one."""

import pytest

from pumpwatch.model.readings import Sample
from pumpwatch.model.times import SECOND, to_millis
from pumpwatch.service.live import pacing
from pumpwatch.service.live.monitor import Monitor
from pumpwatch.service.state import pump_state, station_states
from support.sites import MONDAY, P1, one_pump

CALM = {"power": 20.0, "flow": 100.0, "fault": 0.0}


@pytest.fixture
def site(bench, monkeypatch):
    """One station, at the pace of the largest site."""
    slowest = pacing.Pace.of(10_000)
    monkeypatch.setattr(pacing.Pace, "of", lambda _: slowest)
    pump = {"motor": {"power": 30}, "signals": {name: f"plc.{name}" for name in CALM}}
    pump["limits"] = [{"signal": "flow", "below": 50, "delay": "25s", "while_running": False}]
    device = {"mqtt": "mqtt://127.0.0.1:9", "topic": "t", "points": {name: {"path": name} for name in CALM}}
    site = bench(one_pump(pump, devices={"plc": device}), now=MONDAY)
    monitor = Monitor(site)

    def play(seconds, **values):
        for _ in range(seconds):
            site.clock.now += SECOND
            if values:
                monitor.intake.put([Sample("plc", site.clock.now, values)])
            monitor.intake.flush()
            monitor.analyser.round()

    site.play = play
    play(5, **CALM)
    return site


def overview(site):
    return station_states(site)[0].pumps[0].live


def test_a_trip_is_an_alarm_in_the_same_round(site):
    site.play(1, **CALM | {"fault": 7.0})
    assert [to_millis(alarm.raised_at) for alarm in site.alarms("drive_fault")] == [site.clock.now]


def test_a_sudden_change_shows_at_once_and_its_alarm_comes_as_its_delay_ends(site):
    site.play(1, **CALM | {"flow": 40.0})
    assert overview(site).flow_m3_h == 40
    site.play(24, **CALM | {"flow": 40.0})
    assert not site.alarms("limit")
    site.play(1, **CALM | {"flow": 40.0})
    assert len(site.alarms("limit")) == 1


def test_a_calm_station_waits_for_its_turn_unless_it_is_looked_at(site):
    ages = []
    for second in range(45):
        site.play(1, **CALM | {"flow": 100.0 + second % 2})
        ages.append(site.clock.now - to_millis(overview(site).last_reading))
        assert site.clock.now - to_millis(pump_state(site, P1).live.last_reading) <= 2 * SECOND
    assert max(ages) == 14 * SECOND


def test_a_silent_station_loses_its_values_as_soon_as_on_a_small_site(site):
    site.play(19)
    assert overview(site).power_kw == 20
    site.play(1)
    assert overview(site).power_kw is None
