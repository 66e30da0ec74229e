import pytest

from support.modbus_server import ModbusServer
from support.postgres import on_sqlite
from support.stations import polled, published, station_of
from support.waiting import eventually


def test_only_the_gateway_whose_devices_changed_is_connected_to_again(live, gateway):
    with ModbusServer() as other:
        other.set("holding", 0, [7, 8])
        service = live(station_of(p1=polled(gateway), p2=polled(other)))
        service.step(10)
        doubled = polled(other, points={"power": {"holding": 0, "scale": 2}})
        service.reload(station_of(p1=polled(gateway), p2=doubled))
        service.step(10)
        assert (gateway.connections, other.connections) == (1, 2)
        eventually(lambda: other.open_connections == 1)
    assert service.readings("north/p1", "power") == {10: 10, 20: 10}
    assert service.readings("north/p2", "power") == {10: 7, 20: 14}


def test_topics_change_without_a_break_in_the_connection(live, broker):
    service = live(station_of(p1=published(broker, "a"), p2=published(broker, "b")))
    service.reload(station_of(p1=published(broker, "a"), p3=published(broker, "c")))
    eventually(lambda: broker.log.count("Sending SUBACK") == 2 and "Sending UNSUBACK" in broker.log)
    service.receive(broker, "a", {"power": 1})
    service.receive(broker, "c", {"power": 3})
    assert (service.readings("north/p1", "power"), service.readings("north/p3", "power")) == ({0: 1}, {0: 3})
    assert {name: health.link_up for name, health in service.monitor.health.items()} == {
        "p1": True,
        "p3": True,
    }
    assert broker.log.count(" as pumpwatch-") == 1


def test_a_new_station_is_collected_analysed_and_watched_and_an_old_alarm_ends(live, gateway, broker):
    service = live(station_of(p1=published(broker, "t", max_age="1min")))
    service.step(120)
    assert service.silences() == [("device", "north/p1", True)]
    settings = station_of(new=polled(gateway))
    settings["stations"] = {"north": {"pumps": {"p1": {}}}, "south": settings["stations"]["north"]}
    service.reload(settings)
    eventually(lambda: "Received DISCONNECT from pumpwatch" in broker.log)
    service.step(10, times=36)
    gateway.stop()
    service.step(120)
    service.monitor.analyser.round()
    assert service.site.report(service.site.site.find("south/new")).energy_kwh == pytest.approx(10 * 0.1)
    assert service.silences() == [("device", "north/p1", False), ("device", "south/new", True)]


@pytest.mark.parametrize(
    ("broken", "error"),
    [
        ("stations: [", "not valid YAML"),
        (station_of(p1={"modbus": "tcp://127.0.0.1", "points": {"power": {"holdng": 0}}}), "holdng"),
        (
            station_of(p1={"http": "post", "tokn": "a", "points": {"power": {}}}),
            'p1.tokn: unknown key. Did you mean "token"',
        ),
        (station_of() | {"database": "sqlite:///other.db"}, "needs a restart"),
        (
            station_of(
                p1={
                    "mqtt": "mqtts://127.0.0.1",
                    "topic": "t",
                    "tls": {"ca": "ca.pem"},
                    "points": {"power": {}},
                }
            ),
            "site0/ca.pem cannot be read",
        ),
    ],
)
@on_sqlite  # since the environment names the other, whatever the file says
def test_a_broken_file_is_refused_and_the_old_one_keeps_running(live, gateway, caplog, broken, error):
    service = live(station_of(p1=polled(gateway)))
    service.reload(broken)
    service.step(10)
    assert service.monitor.reloader.refused and error in caplog.text
    assert service.readings("north/p1", "power") == {10: 10}
    service.reload(station_of(p1=polled(gateway, 2)))
    service.step(10)
    assert not service.monitor.reloader.refused
    assert service.readings("north/p1", "power") == {10: 10, 20: 20}
