import numpy as np
import pytest

from pumpwatch.model.assets import Asset, Channel
from pumpwatch.model.errors import InputError
from pumpwatch.model.readings import Series
from pumpwatch.model.times import ALL_TIME, DAY, HOUR, MINUTE, SECOND
from pumpwatch.service.alarm_load import alarm_load
from pumpwatch.service.alarms import acknowledge, alarm_detail, comment, shelve, unshelve
from pumpwatch.service.decisions import return_to_service, take_out_of_service
from support.live import trip
from support.postgres import on_both
from support.sites import MONDAY, P1, one_pump


@pytest.fixture
def site(bench):
    return bench(one_pump(), now=MONDAY)


def states(site):
    return [alarm.state for alarm in site.alarms()]


@on_both
def test_an_alarm_waits_to_be_acknowledged_even_after_it_clears(site):
    trip(site, 21)
    assert states(site) == ["unacknowledged"]
    trip(site, 0)
    assert states(site) == ["returned_unacknowledged"]
    acknowledge(site, 1, "ana", "reset the drive")
    comment(site, 1, "bo", "second time this week")
    alarm = acknowledge(site, 1, "bo")
    assert (alarm.state, alarm.acknowledged_by) == ("normal", "ana")
    assert [(event.kind, event.by) for event in alarm.history] == [
        ("raised", None),
        ("cleared", None),
        ("acknowledged", "ana"),
        ("comment", "bo"),
        ("acknowledged", "bo"),
    ]


@on_both
def test_shelving_covers_repeats_and_expires(site):
    trip(site, 21)
    shelve(site, 1, "ana", HOUR, "electrician on the way")
    trip(site, 0)
    trip(site, 21)
    assert states(site) == ["normal", "shelved"]
    site.clock.now += HOUR
    assert states(site) == ["normal", "unacknowledged"]
    shelve(site, 2, "ana", HOUR, "still waiting")
    assert unshelve(site, 2, "bo").state == "unacknowledged"


@pytest.mark.parametrize(("length", "reason"), [(31 * DAY, "holiday"), (0, "none"), (HOUR, " ")])
def test_shelving_needs_a_reason_and_an_end(site, length, reason):
    trip(site, 21)
    with pytest.raises(InputError):
        shelve(site, 1, "ana", length, reason)
    assert states(site) == ["unacknowledged"]


@on_both
def test_a_station_out_of_service_takes_its_pumps_with_it(site):
    take_out_of_service(site, Asset("north"), ALL_TIME, "ana", "new pipework")
    trip(site, 21)
    assert states(site) == ["out_of_service"]
    return_to_service(site, Asset("north"), "ana")
    assert states(site) == ["unacknowledged"]


@on_both
def test_what_people_did_survives_a_new_derivation(site):
    trip(site, 21)
    acknowledge(site, 1, "ana")
    site.change(one_pump({"alarms": {"drive_fault": {"priority": "low"}}}))
    alarm = alarm_detail(site, 1)
    assert (alarm.priority, alarm.state, len(site.alarms(withdrawn=True))) == ("low", "acknowledged", 1)


def test_rate_floods_chatter_and_standing_alarms(bench):
    pumps = {f"p{number}": {} for number in range(1, 13)}
    site = bench({"timezone": "UTC", "stations": {"north": {"pumps": pumps}}})
    times = MONDAY + 30 * SECOND * np.arange(2 * 2880)
    minute = (times - MONDAY) // MINUTE
    faults = dict.fromkeys(pumps, minute == 60)
    faults["p1"] = np.isin(minute, [600, 603, 606])
    faults["p2"] = minute >= 60
    site.load(
        {Channel(Asset("north", pump), "fault"): Series.of(times, fault) for pump, fault in faults.items()}
    )
    load = alarm_load(site)
    assert (load.raised, load.per_day, load.most_in_ten_minutes) == (14, 7, 11)
    assert ([flood.alarms for flood in load.floods], load.share_in_flood) == ([11], 10 / 2880)
    assert [(one.asset, one.count) for one in load.chattering] == [(str(P1), 3)]
    assert [alarm.asset for alarm in load.standing] == ["north/p2"]
