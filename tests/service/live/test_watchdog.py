from pumpwatch.model.readers import Reader, written_for
from pumpwatch.service.device_status import device_statuses
from support import sparkplug as sp
from support.sites import MONDAY
from support.stations import polled, published, station_of
from support.waiting import eventually

POWER = {"power": 29}
NO_ANSWER_FROM_THE_UNIT = 11


def three_units(gateway):
    return station_of(p1=polled(gateway, 1), p2=polled(gateway, 2), p3=polled(gateway, 3, every="1h"))


def test_a_dead_gateway_is_one_alarm_and_its_return_raises_no_other(live, gateway):
    service = live(three_units(gateway))
    service.step(10, times=3)
    gateway.stop()
    service.step(10, times=6)
    assert service.silences() == []
    service.step(10)
    service.step(3600, times=4)
    (alarm,) = service.site.alarms("no_data")
    assert (alarm.asset, (alarm.raised_at - alarm.began_at).total_seconds()) == ("north", 70)
    assert f"127.0.0.1:{gateway.port} (3 devices): cannot connect" in alarm.message
    gateway.start()
    service.step(10, times=10)
    assert service.silences() == [("gateway", "north", False)]


def test_a_gateway_whose_serial_side_is_dead_is_one_alarm_too(live, gateway):
    service = live(station_of(p1=polled(gateway, 1), p2=polled(gateway, 2)))
    service.step()
    for unit in (1, 2):
        gateway.units[unit].exception = NO_ANSWER_FROM_THE_UNIT
    service.step(10, times=10)
    assert service.silences() == [("gateway", "north", True)]


def test_a_dead_device_is_one_alarm_which_outlasts_an_outage_of_its_gateway(live, gateway):
    service = live(three_units(gateway))
    service.step()
    gateway.units[2].exception = NO_ANSWER_FROM_THE_UNIT
    service.step(10, times=10)
    assert service.silences() == [("device", "north/p2", True)]
    gateway.stop()
    service.step(10, times=10)
    gateway.start()
    service.step(10, times=10)
    assert service.silences() == [("device", "north/p2", True), ("gateway", "north", False)]


def test_a_dead_gauge_is_one_alarm_even_if_two_pumps_share_it(live, gateway):
    settings = station_of(p1=polled(gateway, 1), p2=polled(gateway, 2))
    settings["stations"]["north"]["pumps"]["p2"]["signals"]["flow"] = "p1.flow"
    service = live(settings)
    service.step()
    del gateway.units[1].words["holding", 1]
    service.step(10, times=10)
    assert service.silences() == [("point", "north", True)]
    assert 'the flow of North, though the device "p1" answers' in service.site.alarms("no_data")[0].message
    gateway.set("holding", 1, [100])
    service.step(60, times=3)
    assert service.silences() == [("point", "north", False)]


def test_a_restart_neither_clears_nor_repeats_an_alarm(live, gateway):
    gateway.units[2].exception = NO_ANSWER_FROM_THE_UNIT
    service = live(three_units(gateway))
    service.step(10, times=10)
    for _ in range(2):
        service.restart()
        service.monitor.watchdog.round()
        service.step(10, times=10)
        assert service.silences() == [("device", "north/p2", True)]
    gateway.units[2].exception = None
    service.step(10)
    assert service.silences() == [("device", "north/p2", False)]


def test_a_slow_publisher_raises_nothing_until_it_stops_even_across_a_restart(live, broker):
    service = live(station_of(p1=published(broker, "t")))
    for _ in range(5):
        service.receive(broker, "t", POWER, after=900)
    service.restart()
    service.step(900, times=3)
    assert service.silences() == []
    service.step(60)
    assert service.silences() == [("device", "north/p1", True)]


def test_a_logger_that_uploads_once_a_day_is_not_silent_in_between(live, broker):
    service = live(station_of(p1=published(broker, "t", time="ts")))
    for day in range(2):
        for hours in (18, 12, 6, 3, 0):
            service.receive(broker, "t", POWER | {"ts": service.clock.now - hours * 3_600_000}, after=1)
        service.step(3600, times=12)
        if day:
            service.restart()
        service.step(3600, times=12)
    assert service.silences() == []


def test_a_retained_message_does_not_clear_the_alarm_of_a_dead_publisher(live, broker):
    service = live(station_of(p1=published(broker, "t", time="ts", max_age="2min")))
    service.receive(broker, "t", POWER | {"ts": MONDAY}, retain=True)
    service.step(180)
    service.restart()
    eventually(service.monitor.intake.wanted.is_set)
    service.step(1)
    assert service.silences() == [("device", "north/p1", True)]


def test_a_dead_broker_is_one_alarm_and_its_devices_get_time_to_return(live, broker):
    service = live(station_of(p1=published(broker, "a", max_age="5min"), p2=published(broker, "b")))
    service.receive(broker, "a", POWER)
    eventually(lambda: "Received PUBACK" in broker.log)  # or the message would come again after the restart
    broker.stop()
    eventually(lambda: not any(health.link_up for health in service.monitor.health.values()))
    service.step(61)
    assert service.silences() == [("broker", "north", True)]
    service.step(86_400)
    broker.start()
    eventually(lambda: service.monitor.health["p1"].link_up)
    service.step(60, times=6)
    assert service.silences() == [("broker", "north", False)]
    service.step(60)
    assert service.silences()[1:] == [("device", "north/p1", True)]


def test_devices_that_publish_through_one_dead_gateway_are_one_alarm(live, broker):
    service = live(station_of(**{f"p{n}": published(broker, "t", match={"id": n}) for n in (1, 2)}))
    for number in (1, 2) * 4:
        service.receive(broker, "t", POWER | {"id": number}, after=5)
    service.step(3, times=30)
    assert service.silences() == [("publisher", "north", True)]


def test_a_fast_gauge_that_dies_beside_a_slow_one_does_not_flap(live, broker):
    points = {"power": {"path": "power"}, "energy": {"path": "energy"}}
    service = live(station_of(p1=published(broker, "t", points=points)))
    for _ in range(4):
        service.receive(broker, "t", POWER, after=10)
    for _ in range(4):
        service.step(1800)
        service.receive(broker, "t", {"energy": 5}, after=1800)
    assert service.silences() == [("device", "north/p1", False), ("point", "north/p1", True)]


def test_a_sparkplug_death_ends_the_held_value_and_is_one_alarm_for_the_node(live, broker):
    keys = {"max_age": "1d", "points": {"power": {}}}
    service = live(station_of(**{p: published(broker, f"spBv1.0/g/+/n/{p}", **keys) for p in ("p1", "p2")}))
    birth = sp.payload(MONDAY, sp.metric("power", 1, sp.FLOAT, float=30))
    service.receive(broker, "spBv1.0/g/DBIRTH/n/p1", birth)
    service.receive(broker, "spBv1.0/g/NDEATH/n", sp.payload(None, sp.life(0)), after=7200)
    service.step(61)
    assert service.silences() == [("publisher", "north", True)]
    assert "offline" in service.site.alarms("no_data")[0].message
    service.step(36_000)
    service.monitor.analyser.round()
    assert round(service.site.report().energy_kwh, 2) == 30 * 2


def test_why_a_device_fails_is_read_in_the_readers_language(live, gateway):
    service = live(three_units(gateway))
    service.step()
    gateway.units[2].exception = NO_ANSWER_FROM_THE_UNIT
    service.step(10, times=10)
    with written_for(Reader("pt-BR")):
        (alarm,) = service.site.alarms("no_data")
        errors = [status.error for status in device_statuses(service.monitor) if status.error]
    reason = (
        "o gateway está no ar, mas a unidade não responde a ele. "
        "Verifique o unit_id, a fiação e a alimentação (exceção 11)."
    )
    assert errors == [reason] and alarm.message.endswith(reason)
    assert "the gateway is up, but the unit does not answer it" in service.site.alarms("no_data")[0].message
