from datetime import UTC

import numpy as np
import pytest
from pytest import approx

from pumpwatch.collector.files import ReadOptions
from pumpwatch.model.assets import Channel
from pumpwatch.model.errors import InputError
from pumpwatch.model.readings import Series
from pumpwatch.model.times import ALL_TIME, MINUTE
from pumpwatch.service.alarms import acknowledge
from pumpwatch.service.history.importing import import_file, past_imports, store, undo_import
from pumpwatch.service.reports import report
from pumpwatch.service.workspace import Workspace
from support.postgres import on_both
from support.sites import MONDAY, P1, one_pump

POWER = Channel(P1, "power")


@pytest.fixture
def site(bench):
    return bench(one_pump({"motor": {"power": 30}}))


def imported(site, headings, cells, minutes=range(60), **options):
    path = site.path.with_name("log.csv")
    path.write_text(
        "\n".join([f"time,{headings}", *(f"2025-06-02 10:{minute:02},{cells}" for minute in minutes)]) + "\n"
    )
    return import_file(site, path, P1, ReadOptions(UTC), **options)


def test_a_dry_run_tells_what_was_understood_and_stores_nothing(site):
    summary = imported(site, "Flow (L/s),Remark", "10,ok", [*range(20), *range(50, 60)], dry_run=True)
    (column,) = summary.columns
    assert (column.signal, column.unit, column.count, column.max) == ("flow", "L/s", 30, approx(36))
    assert (column.spacing_s, column.gaps, column.gap_hours) == (60, 1, 0.5)
    assert (past_imports(site), site.report().signals) == ([], {})


@on_both
def test_importing_twice_changes_nothing(site):
    outcomes = [imported(site, "power [kW]", "20").outcome for _ in range(2)]
    assert outcomes == ["imported", "already_imported"]
    assert (len(past_imports(site)), site.report().energy_kwh) == (1, approx(20))


@pytest.mark.parametrize(
    ("flow", "pressure", "shown"),
    [("L/s", "bar", "of 1,83"), ("m3/h", "kPa", "of 5.1%"), ("m3/h", "m", None)],
)
def test_a_wrong_unit_shows_in_the_efficiency(site, flow, pressure, shown):
    summary = imported(site, f"flow [{flow}],discharge_pressure [{pressure}],power [kW]", "100,36.7,20")
    assert [shown in warning for warning in summary.warnings] == [True] * bool(shown)


def test_watts_taken_for_kilowatts_are_warned_of(site):
    assert "rated 30 kW" in imported(site, "power [kW]", "20000").warnings[0]


@on_both
def test_undoing_an_import_shows_what_it_overlaid_and_withdraws_its_alarms(site):
    site.log(power=np.full(60, 20))
    wrong = site.log(power=np.full(60, 50))
    (overload,) = site.alarms()
    undo_import(site, wrong)
    assert site.report().energy_kwh == approx(20)
    assert site.alarms() == []
    assert [(alarm.id, alarm.state) for alarm in site.alarms(withdrawn=True)] == [(overload.id, "withdrawn")]


def test_what_happens_after_an_open_alarm_was_withdrawn_is_a_new_alarm(site):
    site.clock.now = MONDAY + 60 * MINUTE
    wrong = site.log(power=np.full(60, 50))
    (first,) = site.alarms(only_open=True)
    acknowledge(site, first.id, "ana")
    undo_import(site, wrong)
    site.clock.now = MONDAY + 180 * MINUTE
    site.log(start=MONDAY + 120 * MINUTE, power=np.full(60, 50))
    (second,) = site.alarms()
    assert second.id != first.id and second.acknowledged_by is None


@on_both
def test_an_import_that_fails_halfway_leaves_nothing(site):
    def batches():
        yield {POWER: Series.of([MONDAY, MONDAY + MINUTE], [1, 2])}
        raise InputError("line 3 is damaged")

    with pytest.raises(InputError):
        store(site, "log.csv", P1, batches())
    site.analyse()
    assert (past_imports(site), site.report().signals) == ([], {})


@on_both
def test_another_process_can_write_all_through_an_import_and_sees_none_of_it(site):
    other, seen = Workspace(site.site_file, site.clock), []

    def batches():
        for start in range(0, 30, 10):
            yield {POWER: Series.of(MONDAY + MINUTE * np.arange(start, start + 10), np.ones(10))}
            with other.database.writing(patience=0.01):
                seen.append(report(other, P1, ALL_TIME, None).signals)

    store(site, "log.csv", P1, batches())
    assert seen == [{}] * 3
    assert report(other, P1, ALL_TIME, None).signals["power"].count == 30
    other.close()
