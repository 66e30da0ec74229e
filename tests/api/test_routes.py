import subprocess

import numpy as np
import pytest
from pytest import approx

from pumpwatch.model.assets import Asset, Channel
from pumpwatch.model.readings import Series
from pumpwatch.model.signals import UNITS
from pumpwatch.model.times import DAY, HOUR, MINUTE, SECOND
from support.live import arrive, trip
from support.needs import program
from support.sites import CURVE, MONDAY, P1, one_pump

PUMP = "/api/v1/stations/north/pumps/p1"


@pytest.fixture
def site(bench):
    return bench(one_pump({"curve": CURVE}), now=MONDAY + DAY)


@pytest.fixture
def client(site, client_of):
    return client_of(site)


def poll(site, client, asset=P1, **signals):
    times = site.clock.now - SECOND * np.arange(5)[::-1]
    arrive(
        site, {Channel(asset, name): Series.of(times, np.full(5, value)) for name, value in signals.items()}
    )
    client.monitor.analyser.round()


def test_a_report_and_a_series_over_a_range(site, client):
    site.log(power=np.repeat([20, np.nan, 10], 60), flow=100, head=36.7)
    report = client.get(
        f"{PUMP}/report", params={"from": "2025-06-02T00:30", "to": "2025-06-02T04:00+01:00"}
    ).json()
    assert (report["energy_kwh"], report["coverage"], report["to"]) == (
        approx(20),
        0.6,
        "2025-06-02T03:00:00Z",
    )
    series = client.get(f"{PUMP}/series?names=power,efficiency&from=2025-06-02&step=1h").json()["series"]
    assert series["power"] == {"unit": "kW", "values": [approx(20), None, approx(10)]}
    assert series["efficiency"]["values"] == [approx(0.5), None, approx(1)]


@pytest.mark.parametrize(
    ("path", "status", "says"),
    [
        ("/api/v1/stations/nort", 404, 'Did you mean "north"?'),
        ("/api/v1/stations/north/pumps/p9/report", 404, "no pump"),
        (f"{PUMP}/report?from=yesterday", 400, "not a time"),
        (f"{PUMP}/report?from=2025-02-01&to=2025-01-01", 400, "before its start"),
        (f"{PUMP}/series?names=flwo", 400, 'Did you mean "flow"?'),
        (f"{PUMP}/series?from=2020-01-01&to=2025-01-01&step=1s", 400, "10,000 points"),
        (f"/api/v1/alarms/{10**30}", 404, "no alarm"),
    ],
)
def test_a_wrong_request_is_answered_in_words(client, path, status, says):
    response = client.get(path)
    assert response.status_code == status and says in response.json()["detail"]


def test_live_state_and_metrics_vanish_when_their_source_goes_silent(site, client):
    poll(site, client, flow=100, head=36.7, power=20)
    assert client.get(PUMP).json()["live"]["efficiency"] == approx(0.5)
    assert 'pumpwatch_pump_power_watts{pump="p1",station="north"} 20000.0' in client.get("/metrics").text
    site.clock.now += 30 * SECOND
    poll(site, client, flow=100, head=36.7)
    metrics = client.get("/metrics").text
    assert "pump_head_meters" in metrics and "pump_efficiency_ratio" not in metrics and "NaN" not in metrics
    site.clock.now += MINUTE  # and the analysis has stopped too
    assert "pump_head_meters" not in client.get("/metrics").text
    assert client.get(PUMP).json()["live"]["running"] is None


def test_promtool_accepts_the_metrics_of_every_signal(site, client):
    poll(site, client, **dict.fromkeys(UNITS, 1) | {"flow": 140, "head": 52, "power": 27})
    text = client.get("/metrics").text
    checked = subprocess.run(
        [program("promtool"), "check", "metrics"], input=text, capture_output=True, text=True
    )
    assert (checked.returncode, checked.stderr) == (0, "")
    assert text.count("# TYPE pumpwatch_signal_") == len(UNITS)


def test_an_alarms_lifecycle(site, client):
    trip(site, 21)
    steps = [
        ("acknowledge", {}, "acknowledged"),
        ("shelve", {"length": "8h", "reason": "known"}, "shelved"),
        ("comments", {"text": "parts ordered"}, "shelved"),
        ("unshelve", {}, "acknowledged"),
    ]
    for action, body, state in steps:
        assert client.post(f"/api/v1/alarms/1/{action}", json={"by": "ana"} | body).json()["state"] == state
    client.post("/api/v1/out-of-service", json={"by": "ana", "asset": "north/p1", "reason": "rewind"})
    assert [alarm["state"] for alarm in client.get("/api/v1/alarms?open=true").json()] == ["out_of_service"]
    assert client.post("/api/v1/in-service", json={"by": "ana", "asset": "north/p1"}).is_success
    assert client.get("/api/v1/alarms/stats").json()["raised"] == 1


def test_another_sites_page_can_change_nothing(site, client):
    trip(site, 21)
    path = "/api/v1/alarms/1/acknowledge"
    assert client.post(path, json={"by": "x"}, headers={"Origin": "https://example.org"}).status_code == 403
    assert site.alarms()[0].state == "unacknowledged"


def test_corrections_and_baselines(site, client):
    site.log(flow=np.full(600, 100), head=52, power=27)
    body = {"by": "ana", "asset": "north/p1", "signal": "flow", "scale": 1.4, "reason": "portable meter"}
    made = client.post("/api/v1/corrections", json=body).json()
    assert client.post(f"{PUMP}/baseline/period", json={"by": "ana", "from": "2025-06-02"}).is_success
    assert client.get(f"{PUMP}/baseline").json()["current"]["usual"]["flow_m3_h"] == approx(140)
    client.post(f"/api/v1/decisions/{made['id']}/undo")
    assert client.get(f"{PUMP}/baseline").json()["current"]["usual"]["flow_m3_h"] == approx(100)


def test_names_stay_text_in_pages_and_metrics(bench, client_of):
    name = '<script>"x"\\'
    site = bench({"timezone": "UTC", "stations": {name: {"pumps": {name: {}}}}}, now=MONDAY + HOUR)
    site.log(Asset(name, name), flow=np.full(50, 100), head=40, power=20, fault=3)
    client = client_of(site)
    poll(site, client, Asset(name, name), power=20)
    for page in ("/", "/report"):
        assert "&lt;script&gt;" in client.get(page).text and "<script>" not in client.get(page).text
    assert r'pump="<script>\"x\"\\"' in client.get("/metrics").text


def test_every_answer_of_the_api_is_typed(client):
    paths = client.get("/openapi.json").json()["paths"]
    assert "/api/v1/stations/{station}/pumps/{pump}/report" in paths
    for path, methods in paths.items():
        for operation in methods.values() if path.startswith("/api/") else ():
            (success,) = (
                answer for status, answer in operation["responses"].items() if status.startswith("2")
            )
            assert "$ref" in str(success["content"]["application/json"]["schema"]), path
