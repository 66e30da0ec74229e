"""What a broker keeps for a worker, and that no two fight over a client id."""

import hashlib

from pumpwatch.collector.mqtt.births import Birth, Births
from pumpwatch.model.times import SECOND
from pumpwatch.service.live.sharing.births import BirthCopies
from support.postgres import on_both, on_postgres
from support.sites import MONDAY
from support.stations import published, stations_of
from support.waiting import eventually


def pair(broker):
    return stations_of(north=published(broker, "n", time="ts"), south=published(broker, "s", time="ts"))


def test_a_lone_worker_has_the_client_id_of_its_database_and_list(fleet, broker):
    worker = fleet(pair(broker))
    digest = hashlib.sha256(f"('{worker.site.database.identity}', [])".encode()).hexdigest()
    worker.restart()
    assert set(worker.monitor.holder.held.values()) == {f"pumpwatch-{digest[:8]}"}


@on_both
def test_a_standby_with_another_list_gets_what_was_kept_for_each_dead_worker(fleet, broker):
    halves, standby = [fleet(pair(broker), [name]) for name in ("north", "south")], fleet(pair(broker))
    for half, topic, power in zip(halves, "ns", (1, 2), strict=True):
        half.stop()
        broker.publish(topic, {"ts": MONDAY - SECOND, "power": power})
        standby.hold()
    eventually(lambda: all(health.successes for health in standby.monitor.health.values()))
    standby.step()
    assert [standby.readings(f"{name}/p1", "power") for name in ("north", "south")] == [{-1: 1}, {-1: 2}]


def test_workers_with_one_list_that_hold_different_stations_have_different_ids(fleet, broker):
    other, first = fleet(pair(broker), ["north"]), fleet(pair(broker))
    second = fleet(pair(broker))
    other.stop()
    second.hold()
    held = {**first.monitor.holder.held, **second.monitor.holder.held}
    assert held["north"] != held["south"]


def test_an_id_is_not_inherited_with_only_some_of_its_stations(fleet, broker):
    first, north = fleet(pair(broker)), fleet(pair(broker), ["north"])
    first.stop()
    broker.publish("s", {"ts": MONDAY - SECOND, "power": 2})
    north.hold()
    south = fleet(pair(broker), ["south"])
    eventually(south.monitor.intake.wanted.is_set)
    south.step()
    assert south.readings("south/p1", "power") == {-1: 2}


@on_postgres
def test_a_worker_that_is_cut_off_listens_on_but_does_not_take_its_id_back(fleet, broker, postgres):
    first = fleet(pair(broker))
    postgres.cut_connections()
    first.receive(broker, "n", {"ts": MONDAY - SECOND, "power": 1})
    second = fleet(pair(broker))
    eventually(lambda: "another worker may have taken over" in (first.monitor.health["north"].error or ""))
    broker.publish("n", {"ts": MONDAY, "power": 2})
    eventually(lambda: second.step() or second.readings("north/p1", "power") == {-1: 1, 0: 2})
    assert second.monitor.health["north"].link_up and not first.monitor.health["north"].link_up


@on_postgres
def test_sparkplug_births_reach_a_standby_that_has_other_files(fleet, broker):
    first, standby = fleet(pair(broker)), fleet(pair(broker))
    here, there = (BirthCopies(worker.site.database).folder for worker in (first, standby))
    births = Births(here, "id")
    births.of("node").births[""] = Birth(names={7: "flow"})
    births.save("node")
    first.clock.now += 5 * SECOND
    first.hold()
    first.stop()
    standby.hold()
    assert here != there and Births(there, "id").of("node").births[""].names == {7: "flow"}
