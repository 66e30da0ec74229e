import pytest
from pytest import approx

from pumpwatch.model.times import HOUR, Span
from support import sparkplug as sp
from support.clients import client_for
from support.history import utc
from support.sites import MONDAY
from support.stations import published, station_of
from support.waiting import eventually


def test_a_day_that_is_uploaded_late_is_analysed_at_its_own_time(live, broker):
    service = live(station_of(p1=published(broker, "t", time="ts")))

    def day(number, power):
        return [{"ts": MONDAY + (24 * number + hour) * HOUR, "power": power} for hour in range(24)]

    service.receive(broker, "t", day(1, power=20), after=2 * 86_400)
    service.monitor.analyser.round()
    service.receive(broker, "t", day(0, power=10))
    service.monitor.analyser.round()
    assert service.site.report(span=Span(MONDAY, MONDAY + 24 * HOUR)).energy_kwh == approx(24 * 10)


def test_a_local_day_has_23_or_25_hours_when_daylight_saving_turns(live, broker):
    service = live(station_of(p1=published(broker, "t", time="ts")) | {"timezone": "Europe/Berlin"})
    days = {
        ("2025-03-30", "2025-03-31"): [0, 1, *range(3, 24)],
        ("2025-10-26", "2025-10-27"): [0, 1, 2, *range(2, 24)],
    }
    for ((day, next_day), hours), midnight in zip(
        days.items(), ("2025-03-29T23:00", "2025-10-25T22:00"), strict=True
    ):
        service.clock.now = utc(midnight) - HOUR
        for hour in hours:
            service.receive(broker, "t", {"ts": f"{day}T{hour:02}:00", "power": 10}, after=3600)
        service.step(86_400)
        service.monitor.analyser.round()
        report = service.site.report(span=service.site.span(day, next_day))
        assert (report.signals["power"].count, report.energy_kwh) == (len(hours), approx(10 * len(hours)))


def test_a_gauge_leaves_the_metrics_when_its_own_source_is_overdue(live, broker):
    service = live(
        station_of(p1=published(broker, "steady"), p2=published(broker, "on-change", max_age="1h"))
    )
    http = client_for(service.monitor)

    def exported():
        service.monitor.analyser.round()
        lines = http.get("/metrics").text.splitlines()
        return [
            pump for pump in ("p1", "p2") for line in lines if "signal_power_watts{" in line and pump in line
        ]

    service.receive(broker, "on-change", {"power": 2})
    for _ in range(5):
        service.receive(broker, "steady", {"power": 1}, after=10)
    assert exported() == ["p1", "p2"]
    service.step(60)
    assert exported() == ["p2"]
    service.step(3600)
    assert exported() == []


def test_a_burst_of_messages_without_a_time_is_kept_whole_and_in_order(live, broker):
    service = live(station_of(p1=published(broker, "t")))
    service.stop()
    for power in range(200):
        broker.publish("t", {"power": power})
    service.restart()
    eventually(lambda: service.monitor.intake.flush() or service.monitor.health["p1"].successes == 200)
    eventually(lambda: service.step() or len(service.readings("north/p1", "power")) == 200)
    assert service.readings("north/p1", "power") == {power / 1000: power for power in range(200)}


@pytest.mark.parametrize("sent", [{"null": True}, {"float": 10, "quality": 0}], ids=["null", "bad quality"])
def test_a_held_value_ends_where_the_node_says_that_it_has_none(live, broker, sent):
    service = live(station_of(p1=published(broker, "spBv1.0/g/+/n", max_age="1h", points={"power": {}})))
    http = client_for(service.monitor)

    def send(kind, after, **value):
        body = sp.payload(service.clock.now + 1000 * after, sp.metric("power", datatype=sp.FLOAT, **value))
        service.receive(broker, f"spBv1.0/g/{kind}/n", body, after=after)
        service.step(1)
        service.monitor.analyser.round()
        return "signal_power_watts{" in http.get("/metrics").text

    assert send("NBIRTH", 0, float=10)
    assert not send("NDATA", 359, **sent)
    assert not send("NDATA", 60, **sent)
    service.step(3600)
    service.monitor.analyser.round()
    assert service.site.report().energy_kwh == approx(10 * 0.1, rel=1e-4)


def test_a_null_in_a_backlog_ends_the_value_before_it_and_not_the_present_one(live, broker):
    service = live(station_of(p1=published(broker, "t", time="ts", max_age="1h")))
    service.receive(broker, "t", {"ts": MONDAY + 2 * HOUR, "power": 20}, after=7200)
    service.receive(broker, "t", [{"ts": MONDAY, "power": 10}, {"ts": MONDAY + HOUR // 2, "power": None}])
    service.step(7200)
    service.monitor.analyser.round()
    assert service.site.report().energy_kwh == approx(10 * 0.5 + 20 * 1, rel=1e-4)
