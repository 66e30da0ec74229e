"""Intervals, alarms and baselines outlive the readings that they came from."""

import numpy as np
import pytest
from pytest import approx

from pumpwatch.collector.files import ReadOptions
from pumpwatch.model.assets import Channel
from pumpwatch.model.errors import InputError
from pumpwatch.model.readings import Series
from pumpwatch.model.times import ALL_TIME, DAY, HOUR, MINUTE, Span, to_datetime
from pumpwatch.service.decisions import correct
from pumpwatch.service.history.importing import import_file, past_imports, undo_import
from pumpwatch.service.retention import expire
from pumpwatch.service.series import trends
from pumpwatch.service.state import pump_state
from pumpwatch.storage import expiry
from support.commands import answer
from support.live import arrive
from support.plants import TARIFF, history_of, settings_of
from support.postgres import on_both
from support.sites import MONDAY, P1, one_pump

KEEP = {"retention": {"readings": "30d"}}
POWER = Channel(P1, "power")
# Ten days of 20 kW and 100 m³/h. Day 6 is the first to be kept, and day 5, the last before it, stays whole.
NOW, EDGE, END = MONDAY + 36 * DAY + HOUR, MONDAY + 5 * DAY, MONDAY + 10 * DAY
FROZEN, THAWED = Span(MONDAY, EDGE), Span(EDGE, END)


def steady(pump=None):
    return one_pump(pump, {"tariff": "flat"}, tariffs={"flat": TARIFF}, **KEEP)


@pytest.fixture
def site(bench):
    site = bench(steady(), now=NOW)
    site.log(every=5 * MINUTE, power=np.full(10 * 288, 20), flow=100, discharge_pressure=40)
    return site


def expired(site, **options):
    return expire(site, ["north"], **options)[0]


def test_nothing_is_deleted_unless_the_site_file_says_so(site):
    site.change(one_pump())
    assert expire(site, ["north"]) == []
    assert site.report().signals["power"].count == 10 * 288


@pytest.mark.parametrize("length", ["29d", 400])
def test_a_short_retention_is_refused(bench, length):
    with pytest.raises(InputError, match=r"retention\.readings.*at least 30 days"):
        bench(one_pump(retention={"readings": length}))


@on_both
def test_old_readings_go_and_the_default_report_stays(site):
    before, done = site.report(), expired(site, watching=True)
    after = site.report()
    assert after.model_dump(exclude={"signals"}) == before.model_dump(exclude={"signals"})
    assert done.frozen_until == to_datetime(EDGE)
    assert to_datetime(EDGE - 2 * HOUR) < after.signals["power"].first < to_datetime(EDGE)
    assert done.removed == 3 * (10 * 288 - after.signals["power"].count)
    assert expired(site).removed == 0


def test_trends_and_cut_ranges_still_cover_frozen_time(site):
    expired(site)
    assert site.report(span=Span(MONDAY + 7 * MINUTE, MONDAY + 37 * MINUTE)).energy_kwh == approx(10)
    for span, step in [(Span(EDGE - 3 * HOUR, EDGE + HOUR), 5 * MINUTE), (Span(MONDAY, END), DAY)]:
        values = trends(site, P1, ["power"], span, step).series["power"].values
        assert values == approx([20] * ((span.end - span.start) // step))


@on_both
def test_a_changed_site_file_changes_only_the_time_that_has_readings(site):
    expired(site)
    site.change(steady({"head": {"gauge_height": 10}}))
    assert site.report(span=FROZEN).efficiency == approx(100 * 40 / 367 / 20)
    assert site.report(span=THAWED).efficiency == approx(100 * 50 / 367 / 20)


def test_a_correction_leaves_frozen_time_alone_and_says_so(site, caplog):
    expired(site)
    correct(site, POWER, ALL_TIME, 2, 0, "Ana", "wrong ratio")
    assert [site.report(span=span).energy_kwh for span in (FROZEN, THAWED)] == approx([2400, 4800])
    assert "before 2025-06-07" in caplog.text


def test_undoing_an_import_leaves_frozen_time_in_the_default_report(site):
    expired(site)
    undo_import(site, past_imports(site)[0].id)
    report = site.report()
    assert (report.start, report.end) == (to_datetime(MONDAY), to_datetime(EDGE))
    assert (report.energy_kwh, report.signals) == (approx(2400), {})


def test_a_dry_run_foresees_that_frozen_time_is_refused(site, tmp_path):
    expired(site)
    (file := tmp_path / "old.csv").write_text("time,power [kW]\n2025-06-03 00:00,1\n2025-06-03 00:01,1\n")
    with pytest.raises(InputError, match="have expired"):
        import_file(site, file, P1, ReadOptions(site.site.zone), dry_run=True)


@on_both
def test_an_import_into_frozen_time_is_refused_whole(site):
    expired(site)
    before = site.report()
    with pytest.raises(InputError, match=r"Nothing was stored.*before 2025-06-07"):
        site.log(start=EDGE - HOUR, every=HOUR, power=[99, 99, 99])
    assert (site.report(), len(past_imports(site))) == (before, 1)


def test_the_empty_time_after_old_readings_stays_open_to_imports(site):
    site.clock.now += 300 * DAY
    expired(site)
    site.log(start=END, every=5 * MINUTE, power=np.full(288, 20))
    assert site.report().energy_kwh == approx(11 * 24 * 20)


def test_late_readings_for_frozen_time_are_reported_and_change_nothing(site, caplog):
    expired(site)
    times = [MONDAY - DAY, MONDAY + DAY, MONDAY + DAY + MINUTE]
    arrive(site, {POWER: Series.of(times, [99, 99, 99])})
    assert (site.report().start, site.report().energy_kwh) == (to_datetime(MONDAY), approx(4800))
    assert "before 2025-06-07" in caplog.text
    site.clock.now += DAY
    expired(site, watching=True)
    assert site.report().signals["power"].max == 20


def test_an_alarm_from_frozen_time_ends_where_its_rule_has_gone(site):
    site.change(steady({"limits": [{"signal": "power", "above": 15}]}))
    expired(site)
    (before,) = site.alarms("limit")
    site.change(steady({"limits": [{"signal": "power", "above": 15}], "head": {"gauge_height": 1}}))
    assert site.alarms("limit") == [before]
    site.change(steady())
    assert [(one.id, one.cleared_at) for one in site.alarms("limit")] == [(before.id, to_datetime(EDGE))]


def test_a_run_that_is_broken_off_is_finished_by_the_next(site, monkeypatch):
    site.log(every=MINUTE, temperature=np.full(10 * 1440, 50))
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(expiry, "remove_some", lambda *_: 1 / 0)
        expired(site, watching=True)
    assert site.report().energy_kwh == approx(4800)
    expired(site, watching=True)
    assert site.report().signals["temperature"].first > to_datetime(EDGE - HOUR)


def test_the_slow_rules_replay_from_intervals_and_keep_their_baseline(bench):
    settings = settings_of("tank", **KEEP)
    site = bench(settings, now=MONDAY + 59 * DAY)
    faults = "no_flow,after=98h,lasts=9h", "wear,after=23d,ramp=2d"
    site.load(history_of(site.site, "tank", 30, *faults, step=15 * MINUTE))
    alarms, condition = site.alarms(), pump_state(site, P1).condition
    assert {"no_flow", "diagnosis"} <= {alarm.rule for alarm in alarms}
    assert expired(site).frozen_until == to_datetime(MONDAY + 28 * DAY)
    correct(site, POWER, Span(MONDAY + 29 * DAY, ALL_TIME.end), 1, 0, "Ana", "has the sensor looked at again")
    site.change(settings | {"alarms": {"backflow": {"enabled": False}}})
    assert (site.alarms(), pump_state(site, P1).condition) == (alarms, condition)
    site.change(settings | {"alarms": {"diagnosis": {"enabled": False}}})
    assert not site.alarms("diagnosis")


def test_the_command_deletes_and_the_bill_stays(site):
    (done,) = answer("expire", site.path)
    assert (done["frozen_until"], done["removed"] > 3 * 8 * 288) == ("2025-06-11T00:00:00Z", True)
    assert answer("bill", site.path, "--for", "north", "--month", "2025-06")["total"] == approx(4800 * 0.5)
