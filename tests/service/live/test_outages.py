import pytest
from sqlalchemy import event

from pumpwatch.service.live import writer
from pumpwatch.service.notifying.notifier import Notifier
from pumpwatch.service.wording import message
from pumpwatch.storage import spool
from support.postgres import PASSWORD, on_postgres, on_sqlite
from support.sites import MONDAY
from support.stations import polled, published, station_of
from support.waiting import eventually


@pytest.fixture(autouse=True)
def announced(monkeypatch):
    told = []

    def announce(notifier, title, finding):
        told.append(f"{title}: {message(notifier._workspace.site, finding)}")

    monkeypatch.setattr(Notifier, "announce", announce)
    return told


def count_on(service, gateway, numbers):
    """Every ten seconds, a poll that reads the next number."""
    for number in numbers:
        gateway.set("holding", 0, [number])
        service.step(10)


def counted(numbers):
    return {10 * number: number for number in numbers}


def test_polling_goes_on_while_the_database_is_locked_and_people_are_told(live, gateway, announced, caplog):
    service = live(station_of(p1=polled(gateway)))
    count_on(service, gateway, [1])
    with service.database_locked():
        count_on(service, gateway, range(2, 8))
        assert "database is locked" in service.monitor.problems()["database"]
        assert (announced, service.readings("north/p1", "power")) == ([], counted([1]))
        count_on(service, gateway, range(8, 12))
        assert len(announced) == 1 and "has taken no readings for 1 min" in announced[0]
    count_on(service, gateway, [12, 13])
    assert service.readings("north/p1", "power") == counted(range(1, 14))
    assert "database" not in service.monitor.problems()
    assert len(announced) == 2 and "is back" in announced[1]
    (alarm,) = service.site.alarms()
    assert (alarm.rule, (alarm.cleared_at - alarm.began_at).total_seconds()) == ("database", 100)
    assert [record.levelname for record in caplog.records] == ["ERROR"]


@on_postgres
def test_nothing_is_lost_while_the_server_is_down(live, gateway, postgres, announced, caplog):
    service = live(station_of(p1=polled(gateway)))
    count_on(service, gateway, [1])
    with postgres.stopped():
        count_on(service, gateway, range(2, 10))
        problem = service.monitor.problems()["database"]
    count_on(service, gateway, [10, 11])
    assert service.readings("north/p1", "power") == counted(range(1, 12))
    (alarm,) = service.site.alarms("database")
    assert "Connection refused" in problem and "database" not in service.monitor.problems()
    assert PASSWORD not in f"{problem} {announced} {alarm} {caplog.text}"
    assert len(list(service.site.path.parent.glob("pumpwatch-state/*.spool"))) == 1


def test_a_moment_of_waiting_is_no_alarm(live, gateway, announced):
    service = live(station_of(p1=polled(gateway)))
    with service.database_locked():
        service.step()
    service.step(2)
    assert service.readings("north/p1", "power") == {0: 10, 2: 10}
    assert service.site.alarms() == announced == []


def test_the_spool_outlives_a_crash_and_a_change_of_the_site_file(live, gateway):
    service = live(station_of(p1=polled(gateway)))
    with service.database_locked():
        count_on(service, gateway, [1, 2])
        service.reload(station_of(p1=polled(gateway, points={"power": {"holding": 0, "unit": "MW"}})))
        service.restart()
        count_on(service, gateway, [3])
    service.restart()
    count_on(service, gateway, [4])
    assert service.readings("north/p1", "power") == {10: 1, 20: 2, 30: 3000, 40: 4000}
    assert [alarm.began_at.timestamp() for alarm in service.site.alarms("database")] == [MONDAY / 1000 + 10]
    assert spool.Spool(service.site.database.beside("spool")).oldest(1) == ({}, None)


def test_a_restart_after_an_outage_says_only_that_it_is_over(live, gateway, announced):
    service = live(station_of(p1=polled(gateway)))
    with service.database_locked():
        service.step(60, times=2)
    service.clock.now += 86_400_000
    service.restart()
    service.monitor.outage_watch.round()
    service.step()
    assert len(announced) == 2 and "is back: The database took no readings for 1 min" in announced[1]


@pytest.mark.parametrize("endings", [["kill"], ["stop"], ["kill", "stop"], ["stop", "stop"]], ids=" ".join)
def test_the_alarm_admits_a_loss_if_the_service_was_killed_during_the_outage(live, gateway, endings):
    service = live(station_of(p1=polled(gateway)))
    with service.database_locked():
        for ending in endings:
            count_on(service, gateway, [1, 2])
            if ending == "stop":
                service.monitor.intake.wind_down()
            service.restart()
    service.step(10)
    (alarm,) = service.site.alarms("database")
    assert ("last seconds are lost" in alarm.message) == ("kill" in endings)
    assert ("Those that arrived meanwhile were kept" in alarm.message) == ("kill" not in endings)


def test_what_a_full_spool_dropped_is_still_told_after_a_restart(live, gateway, monkeypatch):
    monkeypatch.setattr(spool, "LARGEST_SPOOL", 5 * 4096)
    service = live(station_of(p1=polled(gateway, points={"power": {"holding": 0}})))
    with service.database_locked():
        count_on(service, gateway, range(1, 61))
        service.restart()
    count_on(service, gateway, [61])
    (alarm,) = service.site.alarms("database")
    lost = 61 - len(service.readings("north/p1", "power"))
    assert f"The oldest {lost} found no room" in alarm.message and "also killed" in alarm.message


@on_sqlite
def test_nothing_is_lost_while_the_database_is_full(live, gateway):
    service = live(station_of(p1=polled(gateway)))
    engine = service.site.database.backend._engine

    def no_growth(connection):
        connection.exec_driver_sql("PRAGMA max_page_count=1")  # SQLite raises this to the present size

    event.listen(engine, "begin", no_growth)
    count_on(service, gateway, range(1, 101))
    assert "disk is full" in service.monitor.problems()["database"]
    event.remove(engine, "begin", no_growth)
    engine.dispose()
    count_on(service, gateway, [101])
    assert service.readings("north/p1", "power") == counted(range(1, 102))


@on_sqlite
def test_a_database_that_is_moved_away_is_not_written_to_in_the_dark(live, gateway):
    service = live(station_of(p1=polled(gateway)))
    path = service.site.database.address
    away = path.rename(path.with_name("away"))
    count_on(service, gateway, [1])
    assert "No such file" in service.monitor.problems()["database"] and not path.exists()
    path.write_bytes(b"")
    count_on(service, gateway, [2])
    assert "another file has taken its place" in service.monitor.problems()["database"]
    away.replace(path)
    count_on(service, gateway, [3])
    assert service.readings("north/p1", "power") == counted([1, 2, 3])


def test_a_full_spool_drops_the_oldest_and_says_how_many(live, gateway, monkeypatch):
    monkeypatch.setattr(spool, "LARGEST_SPOOL", 5 * 4096)
    service = live(station_of(p1=polled(gateway, points={"power": {"holding": 0}})))
    with service.database_locked():
        count_on(service, gateway, range(1, 61))
        assert service.site.database.beside("spool").stat().st_size <= 5 * 4096
    count_on(service, gateway, [61])
    (alarm,) = service.site.alarms("database")
    lost = alarm.params["dropped"]
    assert 0 < lost < 60 and f"The oldest {lost} found no room" in alarm.message
    assert service.readings("north/p1", "power") == counted(range(lost + 1, 62))


def test_without_a_spool_readings_wait_in_a_bounded_memory(live, gateway, monkeypatch):
    monkeypatch.setattr(writer, "MOST_IN_MEMORY", 6)
    service = live(station_of(p1=polled(gateway)))
    service.site.database.beside("spool").mkdir()
    with service.database_locked():
        count_on(service, gateway, range(1, 6))
    count_on(service, gateway, [6])
    assert service.readings("north/p1", "power") == counted(range(3, 7))
    assert service.site.alarms("database")[0].params["dropped"] == 4


def test_the_spool_can_be_on_another_disk_and_keeps_what_a_broker_will_not_repeat(live, broker, tmp_path):
    service = live(station_of(p1=published(broker, "t")))
    service.site.site_file.environment = {"PUMPWATCH_SPOOL": str(tmp_path)}
    service.restart()
    with service.database_locked():
        broker.publish("t", {"power": 29}, qos=0)
        eventually(lambda: service.step() or list(tmp_path.glob("*.spool")))
    service.restart()
    service.step()
    assert service.readings("north/p1", "power") == {0: 29}


def test_a_damaged_spool_is_set_aside_and_a_new_one_begun(live, gateway):
    service = live(station_of(p1=polled(gateway)))
    service.site.database.beside("spool").write_bytes(b"not a spool" * 500)
    with service.database_locked():
        count_on(service, gateway, [1])
    service.restart()
    count_on(service, gateway, [2])
    assert service.readings("north/p1", "power") == counted([1, 2])
    assert service.site.database.beside("spool.damaged").read_bytes().startswith(b"not a spool")


def test_messages_stay_unacknowledged_meanwhile_and_their_devices_are_not_blamed(live, broker):
    service = live(station_of(p1=published(broker, "t", time="ts", max_age="1min")))
    with service.database_locked():
        for second in range(50):
            broker.publish("t", {"ts": MONDAY + 1000 * second, "power": second})
        eventually(lambda: service.monitor.health["p1"].successes == 20)  # Mosquitto's window
        service.step(600, times=2)
        assert "Received PUBACK from pumpwatch" not in broker.log
    eventually(lambda: service.step() or broker.log.count("Received PUBACK from pumpwatch") == 50)
    assert service.readings("north/p1", "power") == {second: second for second in range(50)}
    assert service.silences() == []
