"""Who holds which station, and what becomes of its no-data alarms."""

import logging
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest

from pumpwatch.model.errors import StorageError
from pumpwatch.model.times import SECOND
from pumpwatch.service.live.plan import Plan
from pumpwatch.service.live.sharing.holder import Holder
from support.postgres import on_both, on_postgres
from support.stations import polled, stations_of


def pair(gateway):
    return stations_of(north=polled(gateway, 1), south=polled(gateway, 2))


@on_both
def test_a_standby_asks_no_device_until_the_holder_dies(fleet, gateway, caplog):
    caplog.set_level(logging.INFO)
    first, standby = fleet(pair(gateway)), fleet(pair(gateway))
    standby.step(10)
    assert (first.hold(), standby.hold(), gateway.requests) == (["north", "south"], [], [])
    assert standby.monitor.problems() == {} and "Standing by for north, south." in caplog.text
    first.stop()
    assert standby.hold() == ["north", "south"]
    standby.step(10)
    assert standby.readings("south/p1", "power") == {20: 20}
    assert f"Taking over north, south from {first.monitor.holder.name}." in caplog.text


@on_both
def test_one_standby_covers_several_workers_and_takes_only_what_is_free(fleet, gateway, caplog):
    _, south = fleet(pair(gateway), ["north"]), fleet(pair(gateway), ["south"])
    assert f"also polled through 127.0.0.1:{gateway.port}" in caplog.text
    standby = fleet(pair(gateway))
    south.stop()
    assert standby.hold() == ["south"]
    standby.step(10)
    assert {request.unit for request in gateway.requests} == {2}


@on_both
def test_workers_that_start_together_do_not_split_their_list(bench, gateway):
    site = bench(stations_of(**{f"s{number}": polled(gateway) for number in range(40)}))
    plan, together = Plan(site.site, None), Barrier(3)

    def start(_):
        together.wait()
        return Holder(site, plan, None)

    with ThreadPoolExecutor(3) as pool:
        holders = list(pool.map(start, range(3)))
    counts = sorted(len(holder.held) for holder in holders)
    for holder in holders:
        holder.close()
    assert counts == [0, 0, 40]


def test_a_new_station_goes_to_the_worker_that_has_its_gateway_whoever_reads_the_file_first(fleet, gateway):
    first, standby = (fleet(stations_of(north=polled(gateway))) for _ in range(2))
    standby.reload(pair(gateway))
    assert standby.hold() == []
    first.reload(pair(gateway))
    first.step(10)
    assert (first.hold(), standby.hold()) == (["north", "south"], [])


@on_postgres
def test_polling_outlasts_an_outage_after_which_the_holder_has_a_head_start(fleet, gateway, postgres):
    first, standby = fleet(pair(gateway)), fleet(pair(gateway))
    with postgres.stopped():
        first.step(10, times=2)
    assert (standby.hold(), first.hold()) == ([], ["north", "south"])
    first.step(10)
    assert standby.hold() == []
    assert first.readings("north/p1", "power") == {10: 10, 20: 10, 30: 10}


@on_postgres
def test_a_lock_that_lingers_on_the_server_is_not_taken_for_a_successor(fleet, gateway, postgres):
    worker = fleet(pair(gateway))
    postgres.cut_connections()
    with closing(worker.site.database.locks()) as lingering:
        assert lingering.take("holder of north")
        with pytest.raises(StorageError, match="not free yet"):
            worker.hold()
        worker.step(10)
    assert worker.hold() == ["north", "south"]
    assert worker.readings("north/p1", "power") == {10: 10}


@on_postgres
def test_a_worker_that_was_cut_off_lets_go_and_leaves_the_alarms_alone(fleet, gateway, postgres, caplog):
    first = fleet(pair(gateway))
    first.step(10)
    postgres.cut_connections()
    second = fleet(pair(gateway))
    gateway.stop()
    for _ in range(8):
        first.step(10)
        second.step()
    assert first.hold() == [] and "Letting go of north, south" in caplog.text
    first.step(10, times=8)
    assert first.silences() == [("gateway", "north", True)]


@on_both
def test_a_no_data_alarm_outlives_a_takeover_and_clears_on_a_sign_of_life(fleet, gateway):
    first, standby = fleet(pair(gateway)), fleet(pair(gateway))
    gateway.stop()
    first.step(10, times=8)
    first.stop()
    standby.hold()
    standby.step(10, times=8)
    assert standby.silences() == [("gateway", "north", True)]
    gateway.start()
    standby.step(10, times=2)
    assert standby.silences() == [("gateway", "north", False)]


def test_a_gateways_alarm_stands_when_its_stations_are_split(fleet, gateway):
    first, north = fleet(pair(gateway)), fleet(pair(gateway), ["north"])
    gateway.stop()
    first.step(10, times=8)
    first.stop()
    north.hold()
    north.step(10, times=8)
    assert north.silences() == [("gateway", "north", True)]


def test_two_workers_alarms_of_one_gateway_both_clear_under_one_heir(fleet, gateway):
    settings = stations_of(**{name: polled(gateway) for name in "abcd"})
    halves, heir = [fleet(settings, ["a", "b"]), fleet(settings, ["c", "d"])], fleet(settings)
    gateway.stop()
    for half in halves:
        half.step(10, times=8)
        half.stop()
    heir.hold()
    gateway.start()
    heir.clock.now += SECOND
    heir.step(10, times=2)
    assert sorted(heir.silences()) == [("gateway", "a", False), ("gateway", "c", False)]
