import pytest

from support.clients import client_for
from support.sites import MONDAY
from support.stations import station_of

ROUTE = "/api/v1/devices/p1/readings"
POINTS = {"power": {"path": "w", "unit": "W"}, "flow": {"path": "q", "unit": "L/s"}}
GOOD = {"ts": MONDAY, "w": 29_000}


@pytest.fixture
def service(live):
    service = live(station_of(p1={"http": "post", "token": "hunter2", "time": "ts", "points": POINTS}))
    service.http = client_for(service.monitor, headers={"Authorization": "Bearer hunter2"})
    return service


def test_what_is_answered_is_committed_and_posting_it_again_is_harmless(service):
    records = [{"ts": MONDAY - 60_000, "w": 28_000, "q": 10}, GOOD | {"q": None}]
    for _ in range(2):
        assert service.http.post(ROUTE, json=records).json() == {
            "stored": 3,
            "skipped": ['record 2: "flow" is not a number.'],
        }
        assert service.readings("north/p1", "power") == {-60: 28, 0: 29}
    assert service.readings("north/p1", "flow") == {-60: pytest.approx(36)}


@pytest.mark.parametrize(
    ("sent", "status", "detail"),
    [
        ({"json": [GOOD, {"ts": 0, "w": 1}]}, 400, "record 2: the payload's time is not plausible"),
        ({"json": {"ts": MONDAY, "watts": 1}}, 400, 'no value at "w" or at "q"'),
        ({"content": b"w=29000"}, 400, "plain text, not JSON"),
        ({"json": GOOD | {"w": 1e308}}, 400, '"power" is absurdly large'),
        ({"content": b'{"w": '}, 400, "not valid JSON"),
        ({"content": b"[" * 100_000}, 400, "more than 32 levels"),
        ({"content": b" " * (256 * 1024 + 1)}, 413, "at most 256 KiB"),
        ({"json": GOOD, "headers": {"Authorization": "Bearer hunter3"}}, 401, "token"),
        ({"json": GOOD, "headers": {"Authorization": ""}}, 401, "token"),
        ({"json": GOOD, "url": ROUTE.replace("p1", "pl")}, 404, 'no device "pl"'),
    ],
)
def test_a_refused_post_says_why_and_stores_nothing(service, sent, status, detail):
    response = service.http.post(**{"url": ROUTE} | sent)
    assert (response.status_code, service.readings("north/p1", "power")) == (status, {})
    assert detail in response.json()["detail"] and "hunter2" not in response.text


def test_a_post_that_cannot_be_committed_is_refused_so_that_it_is_sent_again(service):
    with service.database_locked():
        assert service.http.post(ROUTE, json=GOOD).status_code == 503
    service.step()
    assert service.readings("north/p1", "power") == {}


def test_a_sender_that_stops_raises_the_no_data_alarm(service):
    for _ in range(4):
        service.step(10)
        service.http.post(ROUTE, json=GOOD | {"ts": service.clock.now, "q": 1})
    service.step(61)
    assert service.silences() == [("device", "north/p1", True)]


def test_an_absurd_number_is_listed_as_skipped(service):
    receipt = service.http.post(ROUTE, json=GOOD | {"q": 1e308}).json()
    assert receipt == {"stored": 1, "skipped": ['"flow" is absurdly large or small.']}


def test_posts_of_one_millisecond_are_all_kept(live):
    service = live(station_of(p1={"http": "post", "points": {"power": {}}}))
    http = client_for(service.monitor)
    for power in "789":
        http.post(ROUTE, content=power)
    assert service.readings("north/p1", "power") == {0: 7, 0.001: 8, 0.002: 9}


def test_a_posted_marker_ends_the_hold_also_after_a_reload_and_a_failed_commit(live):
    points = {"power": {"no_value": -9999}}
    service = live(settings := station_of(p1={"http": "post", "max_age": "1h", "points": points}))
    http = client_for(service.monitor)
    http.post(ROUTE, content="10")
    service.reload(settings)
    service.step(360)
    with service.database_locked():
        assert http.post(ROUTE, content="-9999").status_code == 503
    assert http.post(ROUTE, content="-9999").json()["stored"] == 0
    service.step(3600)
    service.monitor.analyser.round()
    assert service.site.report().energy_kwh == pytest.approx(10 * 0.1, rel=1e-4)
