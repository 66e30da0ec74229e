"""However the same readings arrive, the same is made of them."""

from functools import cache

import numpy as np
import pytest

from pumpwatch.model.assets import Channel
from pumpwatch.model.readings import Series
from pumpwatch.model.times import ALL_TIME, DAY, HOUR, MINUTE, SECOND
from pumpwatch.service.pipeline.catching_up import catch_up
from pumpwatch.storage import intervals
from support.live import arrive
from support.plants import between, history_of, settings_of
from support.postgres import on_both
from support.sites import MONDAY, P1, Bench, one_pump

FAULTS = ("no_flow,after=98h,lasts=9h", "wear,after=25d,ramp=2d")


def outcome(site):
    alarms = [alarm.model_dump(exclude={"id", "state"}) for alarm in site.alarms()]
    return site.report().model_dump(exclude={"tariff_periods", "curve_deviation"}), alarms


def assert_same(site, expected):
    report, alarms = outcome(site)
    assert alarms == expected[1]
    assert report == {
        key: pytest.approx(value, rel=1e-9) if isinstance(value, float) else value
        for key, value in expected[0].items()
    }


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    @cache
    def in_one_go(layout):
        site = Bench(tmp_path_factory.mktemp("whole"), settings_of(layout))
        history = history_of(site.site, layout, 30, *FAULTS, step=15 * MINUTE)
        site.load(history)
        assert {"no_flow", "diagnosis"} <= {alarm.rule for alarm in site.alarms()}
        expected = outcome(site)
        site.close()
        return history, expected

    return in_one_go


@pytest.mark.parametrize(("layout", "seed"), [("tank", 0), ("booster", 1)])
def test_a_month_shuffled_and_then_again_whole_is_the_month_in_one_go(bench, month, layout, seed):
    (history, expected), site = month(layout), bench(settings_of(layout))
    for start in np.random.default_rng(seed).permutation(range(MONDAY, MONDAY + 30 * DAY, 2 * DAY)).tolist():
        site.load(between(history, start, start + 2 * DAY))
    assert_same(site, expected)
    site.load(history)
    assert_same(site, expected)


def test_watching_live_with_restarts_gives_the_alarms_of_a_replay(tmp_path, month):
    history, expected = month("tank")
    site, step = Bench(tmp_path, settings_of("tank"), now=MONDAY), 5 * HOUR + 45 * MINUTE
    for turn, start in enumerate(range(MONDAY, MONDAY + 31 * DAY, step)):
        site.clock.now = start + step - SECOND
        arrive(site, between(history, start, start + step))
        if turn % 20 == 0:
            site.close()
            site = Bench(tmp_path, settings_of("tank"), now=site.clock.now)
    catch_up(site, "north", watching=True)
    assert_same(site, expected)
    assert len(site.alarms(withdrawn=True)) == len(expected[1])
    site.close()


def steady_seconds(site):
    with site.database.reading() as connection:
        return intervals.read(connection, P1, ALL_TIME)["steady_s"].tolist()


def test_a_stop_unsettles_the_interval_before_it_if_a_gauge_is_slow(bench):
    site = bench(settings_of("tank"), now=MONDAY + 2 * HOUR + 4 * MINUTE)
    fast, slow = np.arange(MONDAY, MONDAY + 125 * MINUTE, SECOND), MONDAY + 10 * MINUTE * np.arange(13)
    power = Series.of(fast, np.where(fast <= site.clock.now, 20, 0))
    gauge = Series.of(slow, np.full(len(slow), 50))
    arrive(site, {Channel(P1, "power"): power[:-59], Channel(P1, "discharge_pressure"): gauge})
    assert steady_seconds(site)[7] == 900
    site.clock.now = int(fast[-1])
    arrive(site, {Channel(P1, "power"): power[-59:]})
    # Three quarters of the gauge's ten minutes go, of which 4 min 1 s lie in the last interval.
    assert steady_seconds(site)[7:] == [900 - (450 - 241), 0]


@on_both
def test_an_alarm_that_late_data_disproves_is_withdrawn_and_kept(bench):
    site = bench(one_pump({"motor": {"power": 30}}), now=MONDAY + HOUR)
    times = MONDAY + MINUTE * np.arange(60)
    flow = np.repeat([100, 0], 30)
    arrive(
        site,
        {
            Channel(P1, "flow"): Series.of(times, flow),
            Channel(P1, "running"): Series.of(times[:25], np.ones(25), HOUR),
        },
    )
    (alarm,) = site.alarms("no_flow")
    arrive(site, {Channel(P1, "running"): Series.of([times[29]], [0], HOUR)})  # the pump had stopped
    assert [(one.id, one.state) for one in site.alarms(withdrawn=True)] == [(alarm.id, "withdrawn")]
