"""What a worker shows and accepts of stations that it does not hold."""

from sqlalchemy import event

from pumpwatch.model.times import SECOND
from support.clients import client_for
from support.postgres import on_both
from support.stations import polled, stations_of

POSTED = {"http": "post", "max_age": "2min", "points": {"power": {"path": "power"}}}
ABANDONED, UNASSIGNED = "the worker in charge has fallen silent", "No worker is running for"


def pair(gateway):
    return stations_of(north=polled(gateway, 1), south=polled(gateway, 9, timeout="10ms"))


def states(client):
    return [(one["up"], bool(one["worker"])) for one in client.get("/api/v1/devices").json()]


@on_both
def test_anothers_devices_are_shown_in_the_readers_language_until_it_has_gone(fleet, gateway):
    first, other = fleet(pair(gateway)), fleet(pair(gateway))
    first.step(10)
    first.hold()
    client = client_for(other.monitor)
    assert client.get("/api/v1/devices").json() == client_for(first.monitor).get("/api/v1/devices").json()
    assert states(client) == [(True, True), (False, True)]
    page = client.get("/devices", headers={"Accept-Language": "pt-BR"}).text
    assert "no answer within" in client.get("/devices").text and "no answer" not in page and "unit_id" in page
    metrics = client.get("/metrics").text
    for line in ('device_up{device="north"} 1', 'held{station="north"} 0', 'watched{station="north"} 1'):
        assert line in metrics
    assert ABANDONED not in client.get("/").text

    first.clock.now += 21 * SECOND  # and it hangs, with its locks
    assert (other.hold(), states(client)) == ([], [(False, False)] * 2)
    metrics = client.get("/metrics").text
    assert "device_up" not in metrics and 'watched{station="north"} 0' in metrics
    assert ABANDONED in client.get("/").text and "Unknown" in client.get("/devices").text
    assert client.get("/healthz").status_code == 200


def test_a_station_that_was_left_out_or_stopped_gets_a_plain_notice(fleet, gateway):
    client = client_for(fleet(pair(gateway), ["north"]).monitor)
    assert f'class="notice">{UNASSIGNED} south' in client.get("/").text
    south = fleet(pair(gateway), ["south"])
    assert UNASSIGNED not in client.get("/").text
    south.monitor.heartbeat.leave()
    assert f'class="notice">{UNASSIGNED} south' in client.get("/").text


def test_reports_are_written_only_for_company_and_then_on_change_and_each_minute(fleet, gateway):
    settings = stations_of(north=polled(gateway))
    first, writes = fleet(settings), []
    with first.site.database.reading() as connection:
        event.listen(connection.engine, "before_cursor_execute", lambda *call: writes.append(call[2]))

    def written_in(seconds, *others):
        writes.clear()
        for _ in range(seconds // 10):
            first.step(10)
            for worker in (*others, first):
                worker.hold()
        return sum(statement.startswith("INSERT INTO device_reports") for statement in writes)

    assert written_in(120) == 0
    other = fleet(settings)
    assert (written_in(10, other), written_in(50, other), written_in(10, other)) == (1, 0, 1)
    gateway.stop()
    assert written_in(10, other) == 1


@on_both
def test_posts_to_another_worker_keep_no_data_away_and_clear_it(fleet):
    holder, other = fleet(stations_of(well=POSTED)), fleet(stations_of(well=POSTED))
    client = client_for(other.monitor)

    def post():
        assert client.post("/api/v1/devices/well/readings", json={"power": 7}).json()["stored"] == 1

    for _ in range(6):
        post()
        holder.step(60)
    assert holder.silences() == [] and len(holder.readings("well/p1", "power")) == 6
    assert states(client_for(holder.monitor)) == [(True, True)]
    holder.step(60, times=2)
    assert holder.silences() == [("device", "well/p1", True)]
    post()
    holder.step(1)
    assert holder.silences() == [("device", "well/p1", False)]
