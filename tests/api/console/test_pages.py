"""The figures on the console's pages, without a browser."""

import csv
import html
import io
import re

import numpy as np
import pytest
from pytest import approx

from pumpwatch.api.console.forms import with_a_point
from pumpwatch.model.assets import Asset
from pumpwatch.model.errors import InputError
from pumpwatch.model.readers import Reader, written_for
from pumpwatch.model.times import ALL_TIME, DAY, HOUR, MINUTE, Span
from pumpwatch.service.alarms import acknowledge, open_alarms
from pumpwatch.service.energy_path import energy_path
from pumpwatch.service.fleet import fleet
from pumpwatch.service.operating_map import operating_map
from pumpwatch.service.state import LiveState
from pumpwatch.service.today import today
from pumpwatch.simulators.faults import Fault
from pumpwatch.simulators.plant import Plant
from pumpwatch.storage import alarms as stored_alarms
from support.live import trip
from support.plants import settings_of
from support.sites import CURVE, MONDAY, P1, one_pump

PUMP = "/stations/north/pumps/p1"
TARIFF = {
    "currency": "BRL",
    "periods": {
        "peak": {"from": "18:00", "to": "21:00", "energy_price": 2},
        "off_peak": {"energy_price": 0.5},
    },
}


def text_of(answer):
    assert answer.is_success, answer.text
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", answer.text.partition("<main")[2])).split())


def test_pumps_are_ranked_by_what_they_lose_and_then_by_their_alarms(bench):
    settings = settings_of("tank")
    settings["stations"] = dict.fromkeys(
        ("sound", "tripped", "rubbing", "seizing"), settings["stations"]["north"]
    )
    site = bench(settings, now=MONDAY + 10 * DAY)
    plant = Plant(site.site, start=MONDAY)
    for name, size in (("rubbing", 0.15), ("seizing", 0.3)):
        plant.inject(Fault("drag", Asset(name, "p1"), MONDAY + 7 * DAY, size))
    history = plant.history(site.clock.now, 5 * MINUTE)
    for name in site.site.stations:
        site.load({channel: series for channel, series in history.items() if channel.asset.station == name})
    trip(site, 21, Asset("tripped", "p1"))
    found = fleet(site, open_alarms(site))
    assert [member.asset.station for member in found.members] == ["seizing", "rubbing", "tripped", "sound"]
    assert found.money_lost == {"BRL": approx(0.5 * found.kwh_lost, rel=0.01)}
    assert found.calling[0].alarm.priority == "high"


def test_today_counts_from_the_sites_midnight_and_prices_each_hour(bench):
    settings = one_pump(station={"tariff": "t"}, tariffs={"t": TARIFF}, timezone="America/Sao_Paulo")
    site = bench(settings, now=MONDAY + 23 * HOUR - 1)  # 20:00 there
    site.log(power=np.full(23 * 60, 10))
    found = today(site)
    assert (found.energy_kwh, found.peak_energy_kwh, found.coverage) == (approx(200), approx(20), approx(1))
    assert found.cost == {"BRL": approx(180 * 0.5 + 20 * 2)}


def test_the_energy_is_followed_from_the_meter_to_the_lifted_water(bench):
    pump = {"motor": {"power": 27, "efficiency": 90}, "main": {"lift": 40}}
    site = bench(one_pump(pump))
    site.log(flow=np.full(120, 146.8), discharge_pressure=50, power=30)  # 20 kW in the water, at full load
    shares = {one.use: one.kw for one in energy_path(site, P1, ALL_TIME, None).shares}
    assert shares == approx({"motor": 3, "pump": 7, "friction": 4, "lift": 16}, abs=0.01)


def test_points_are_corrected_to_the_present_speed(bench):
    site = bench(one_pump({"motor": {"frequency": 60}, "curve": CURVE}))
    site.log(flow=np.full(60, 70), discharge_pressure=13, power=3.5, frequency=30)
    live = LiveState(steady=True, flow_m3_h=126, head_m=42, power_kw=20, speed_ratio=0.9)
    found = operating_map(site, P1, Span(MONDAY, MONDAY + HOUR), live)
    assert (found.points[0].flow_m3_h, found.points[0].head_m) == (approx(126), approx(13 * 1.8**2))
    assert (found.live.flow_m3_h, found.live.power_kw) == (approx(126), approx(20))
    assert (found.catalogue[0].flow_m3_h, found.catalogue[0].head_m) == (approx(54), approx(57 * 0.81))


def test_a_gap_breaks_a_trend_and_an_estimate_is_drawn_apart(bench, client_of):
    site = bench(one_pump())
    site.log(flow=np.repeat([100, np.nan, 100], 600), drive_output_power=20)
    figures = client_of(site).get(f"{PUMP}?last=2d").text.split('<figure class="chart ')
    [flow], [power] = (
        [one for one in figures if f'aria-label="{name}"' in one] for name in ("Flow", "Power")
    )
    assert re.search(r'class="line data" d="([^"]*)"', flow)[1].count("M") == 2
    assert 'class="line estimate"' in power and 'class="line data"' not in power.partition("</figure>")[0]


def test_alarms_are_filtered_and_exported_as_text_in_the_readers_language(bench, client_of):
    site = bench(one_pump(timezone="America/Sao_Paulo"), now=MONDAY)
    for code in (21, 0, 0, 22):
        trip(site, code)
    acknowledge(site, 1, "=1+1")
    client = client_of(site)
    assert "fault 21" not in (active := text_of(client.get("/alarms"))) and "fault 22" in active
    assert "No alarm matches" in text_of(client.get("/alarms?show=all&priority=low"))
    export = client.get(
        "/alarms/export.csv?show=all&rule=drive_fault", headers={"Accept-Language": "de, pt;q=0.8, en;q=0.7"}
    )
    newest, oldest = csv.DictReader(io.StringIO(export.content.decode("utf-8-sig")), delimiter=";")
    assert (newest["Número"], oldest["Reconhecido por"]) == ("2", "'=1+1")
    assert oldest["Disparado (America/Sao_Paulo)"] == "2025-06-01 21:01:00"


def test_an_alarm_that_came_and_went_is_counted_until_somebody_has_seen_it(bench, client_of):
    client = client_of(site := bench(one_pump(), now=MONDAY))
    for code in (21, 0, 0):
        trip(site, code)
    assert "1 came and went unseen" in text_of(client.get("/"))
    acknowledge(site, 1, "Ana")
    assert "came and went" not in text_of(client.get("/"))


@pytest.mark.parametrize(
    ("path", "advice"),
    [
        ("/", "import a history file"),
        (PUMP, "There are no readings yet"),
        ("/stations/north", "Give the station a tariff"),
        ("/alarms", "See the history"),
        ("/devices", "Describe one under"),
        ("/schemes", "no readings in this range"),
        ("/tools/duty?pump=north/p1", "has no baseline"),
    ],
)
def test_an_empty_page_says_what_to_do(bench, client_of, path, advice):
    assert advice in text_of(client_of(bench(one_pump())).get(path))


def test_a_silent_pumps_card_shows_its_last_values_as_stale(bench, client_of):
    site = bench(one_pump(station={"pumps": {"p1": {}, "never_read": {}}}), now=MONDAY + 3 * DAY)
    site.log(flow=np.full(61, 146.8), discharge_pressure=50, power=40)  # 20 kW in the water
    card = client_of(site).get("/stations/north", headers={"X-Parts": "station/pumps"}).text
    assert re.findall(r'class="reading stale"[^>]*>\(([\d.]+)', card) == ["146.8", "50.0", "40.0", "50"]
    assert "No data" in card and re.findall("Last known, from (.*?)<", card) == ["2025-06-02 01:00."]


@pytest.mark.parametrize("path", ["/", "/stations/north", PUMP])
def test_a_page_reads_the_open_alarms_once(bench, client_of, monkeypatch, path):
    client, reads, find = client_of(site := bench(one_pump(), now=MONDAY)), [], stored_alarms.find
    trip(site, 21)
    monkeypatch.setattr(
        stored_alarms, "find", lambda *args, **how: reads.append(how.get("only_open")) or find(*args, **how)
    )
    assert "fault 21" in text_of(client.get(path))
    assert reads.count(True) == 1


def test_a_tools_form_takes_the_readers_units_and_points_at_a_mistake(bench, client_of):
    client = client_of(bench(one_pump(display={"language": "pt-BR", "flow": "L/s", "pressure": "psi"})))
    riser = {
        f"head.pipes.0.{key}": text
        for key, text in {"length": "96,4", "diameter": "100", "c": "140", "k": "3,15"}.items()
    }
    sheet = riser | {
        f"readings.{key}": text
        for key, text in {
            "flow": "11,6",
            "discharge_pressure": "73",
            "well_depth": "36",
            "power": "29",
        }.items()
    }
    assert "35,2%" in text_of(client.get("/tools/audit", params=sheet))  # La Fresera's published 0.352
    wrong = client.get("/tools/audit", params=sheet | {"readings.power": "29 bar"})
    assert re.findall(r'name="([\w.]+)"[^>]*aria-invalid="true"', wrong.text) == ["readings.power"]


@pytest.mark.parametrize("display", [{}, {"flow": "gpm", "pressure": "psi"}, {"pressure": "bar"}])
def test_a_tools_example_is_the_same_pump_in_any_units(bench, client_of, display):
    # Published: 63% with the main's pressure. By its own gauge, 63.36 × 98.3 / (367 × 29).
    assert re.search(
        r"58\.[4-7]%", text_of(client_of(bench(one_pump(display=display))).get("/tools/audit?example"))
    )


def test_the_duty_form_finds_where_the_curves_cross(bench, client_of):
    sheet = {
        "pumps.0.model": "Mark DY",
        "system.static_head.0": "40",
        "system.point.flow": "70",
        "system.point.head": "43",
    }
    assert "is 140.0 m³/h at 52.0 m" in text_of(client_of(bench(one_pump())).get("/tools/duty", params=sheet))


@pytest.mark.parametrize(
    ("language", "typed", "meant"),
    [
        ("pt-BR", "1,5 bar", "1.5 bar"),
        ("pt-BR", "0.125", "0.125"),
        ("pt-BR", "1.500", None),
        ("pt-BR", "1.726,6", None),
        ("en", "1.500", "1.500"),
        ("en", "1,500", None),
    ],
)
def test_a_typed_number_is_never_guessed_at(language, typed, meant):
    with written_for(Reader(language)):
        if meant:
            assert with_a_point(typed) == meant
        else:
            with pytest.raises(InputError):
                with_a_point(typed)


def test_an_uploads_name_cannot_leave_its_folder_and_only_a_pages_own_parts_are_served(bench, client_of):
    client = client_of(bench(one_pump()))
    review = client.post(
        "/import?to=north/p1&name=../../x.csv", content="time,power [kW]\n2025-06-02 00:00,1\n"
    )
    assert "<h1>_.._x.csv</h1>" in review.text
    assert client.get("/", headers={"X-Parts": "access/changes ../style.css"}).text.strip() == ""
