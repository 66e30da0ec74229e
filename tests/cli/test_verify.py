"""Pressure schemes as users meet them: the commands, the page and the routes."""

import pytest

from support.commands import answer, pumpwatch, serving
from support.districts import booster, simulate
from support.sites import Bench

BEFORE, AFTER = "2025-06-02/2025-06-09", "2025-06-09/2025-06-16"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    bench = Bench(tmp_path_factory.mktemp("north"), booster())
    bench.load(simulate(bench.site, "set_point,size=-5,after=7d", days=14))
    bench.close()
    return bench.path


def test_a_scheme_is_verified_saved_and_printed(site, tmp_path):
    result = answer("verify", site, "--for", "north", "--before", BEFORE, "--after", AFTER)
    assert (result["verdict"], result["hours_below_minimum"]) == ("saves", 0)
    assert 0.9 < result["n1"] < 1.4
    for name in ("water_saved_m3_per_day", "energy_saved_kwh_per_day"):
        assert 0 < result[name]["low"] < result[name]["value"] < result[name]["high"]

    scheme, page = "<b>night", tmp_path / "scheme.html"
    saved = pumpwatch(
        "scheme", "save", site, scheme, "--for", "north", "--before", BEFORE, "--step", AFTER[:10]
    )
    assert "from 2025-06-09 00:00" in saved.stdout
    (step,) = answer("verify", site, "--for", "north", "--scheme", scheme, "--html", page)["verifications"]
    assert step == result
    html = page.read_text(encoding="utf-8")
    assert "&lt;b&gt;night" in html and scheme not in html and html.count("<figure") == 4


def test_a_plan_is_told_in_words(site):
    text = pumpwatch("verify", site, "--for", "north", "--plan", "05:00=30,23:00=2 bar").stdout
    assert "30 m from 05:00, 20.3" in text and "will take the critical point under 15 m" in text


def test_it_must_be_told_what_to_verify(site):
    assert "--before with --after" in pumpwatch("verify", site, "--for", "north", fails=True).stderr


def test_the_routes(site):
    with serving("run", site) as served:
        http, north = served.http, "api/v1/stations/north"
        verified = http.get(f"{north}/verify", params={"before": BEFORE, "after": AFTER}).json()
        assert verified["verdict"] == "saves"
        assert http.get(f"{north}/verify", params={"before": AFTER, "after": BEFORE}).status_code == 400
        assert len(http.get(f"{north}/plan", params={"steps": 2}).json()["schedule"]) == 2

        http.post(f"{north}/schemes", json={"name": "web", "before": BEFORE, "steps": [AFTER], "by": "ana"})
        http.post(f"{north}/schemes/web/steps", json={"period": "2025-07-01"})
        first, second = http.get(f"{north}/schemes/web").json()["verifications"]
        assert (first, second["verdict"]) == (verified, "inconclusive")
        assert http.delete(f"{north}/schemes/web").json()["by"] == "ana"
        assert "web" not in [scheme["name"] for scheme in http.get(f"{north}/schemes").json()]
        assert http.get(f"{north}/schemes/web").status_code == 404
