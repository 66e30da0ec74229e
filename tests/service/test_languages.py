"""What a Brazilian who works in L/s and bar is told. 1 L/s is 3.6 m³/h, and 1 m of water is 0.0980665 bar."""

import re
from datetime import UTC
from html import unescape
from string import Formatter

import numpy as np
import pytest
from babel.messages.pofile import read_po

from pumpwatch.api.report_page import report_page
from pumpwatch.collector.files import ReadOptions
from pumpwatch.model.alarms import Finding
from pumpwatch.model.errors import InputError
from pumpwatch.model.language import CATALOGUES
from pumpwatch.model.readers import Reader, written_for
from pumpwatch.model.signals import UNITS
from pumpwatch.model.site.rules import Rules
from pumpwatch.model.times import ALL_TIME, DAY, HOUR, Span
from pumpwatch.service.bills import bill
from pumpwatch.service.history.importing import import_file
from pumpwatch.service.labels import signal_value
from pumpwatch.service.notifying.notifier import Notifier
from pumpwatch.service.pressure.schemes import save_scheme
from pumpwatch.service.text_files import texts
from pumpwatch.service.wording import message
from support.commands import pumpwatch
from support.districts import NORTH, booster, simulate
from support.inboxes import Webhook
from support.live import trip
from support.sites import MONDAY, P1, one_pump

DISPLAY = {"language": "pt-BR", "flow": "L/s", "pressure": "bar"}
BRAZILIAN = Reader(**DISPLAY)
PEAK = {"days": "mon-fri", "from": "18:00", "to": "21:00"}
DEMAND = {"demand_price": 20, "contracted_demand": 90}
TARIFF = {
    "currency": "BRL",
    "periods": {"peak": PEAK | {"energy_price": 0.9} | DEMAND, "off_peak": {"energy_price": 0.5} | DEMAND},
}


def told(site, code, **params):
    finding = Finding(asset=P1, rule="", priority="low", began_at=0, raised_at=0, code=code, params=params)
    with written_for(BRAZILIAN):
        return message(site.site, finding)


def test_every_signal_and_rule_has_a_name():
    assert UNITS.keys() <= texts("signals").keys() and Rules.model_fields.keys() <= texts("rules").keys()


def test_pressures_and_flows_are_converted_and_levels_are_not():
    values = {
        "flow": 4500,
        "head": 50,
        "suction_level": 2.5,
        "power_factor": 0.92,
        "fault": 2310,
        "power": None,
    }
    with written_for(BRAZILIAN):
        shown = [signal_value(*pair) for pair in values.items()]
    assert shown == ["1.250 L/s", "4,90 bar", "2,500 m", "0,920", "2310", "–"]


def test_a_users_limit_is_told_in_the_readers_unit(bench):
    site = bench(one_pump({"limits": [{"signal": "discharge_pressure", "above": "4 bar"}]}))
    site.log(discharge_pressure=np.full(30, 50.0), power=20)
    with written_for(BRAZILIAN):
        (alarm,) = site.alarms("limit")
    assert alarm.message == "North P1: pressão de recalque em 4,9033 bar, acima do limite de 4 bar."
    assert (
        site.alarms("limit")[0].message
        == "North P1: discharge pressure is 50 m, above the limit of 40.789 m."
    )


def test_a_diagnosis(bench):
    evidence = {"head_change": -0.06, "power_change": 0.001, "flow_change": -0.2, "system_change": 5}
    loss = {"efficiency": 0.55, "expected_efficiency": 0.68, "kwh_per_day": 2400, "cost_per_day": 1200}
    doubts = {"rivals": ["drag"], "partial": False, "provisional": True}
    assert told(bench(one_pump()), "leakage", size=0.1, currency="BRL", **evidence, **loss, **doubts) == (
        "North P1 está 13 pontos abaixo do rendimento da linha de base (55% contra 68%), "
        "o que desperdiça cerca de 2.400 kWh (R$ 1.200) por dia. "
        "Para sua vazão e rotação, a altura manométrica está 6% abaixo e a potência está normal; "
        "a vazão caiu 20%; a adutora exige 0,49 bar a mais para essa vazão. "
        "Causa provável: desgaste, com cerca de 10% da vazão recirculando dentro da bomba. "
        "Verifique os anéis de desgaste. "
        "Também pode ser atrito (sinta a temperatura dos mancais e gire o eixo com a mão). "
        "A causa é provisória."
    )


def test_an_alarm_that_was_stored_with_a_plain_reason_still_reads(bench):
    text = told(bench(one_pump()), "device_silent", source="plc", devices=1, reason="no {answer}.")
    assert text == 'Sem dados de North P1 vindos do dispositivo "plc": no {answer}.'


def test_each_route_is_told_in_its_language(bench):
    with Webhook() as hook:
        routes = {
            "turno": {"to": hook.url("turno"), "group_for": 0},
            "vendor": {"to": hook.url("vendor"), "group_for": 0, "language": "en"},
            "chefe": {"to": hook.url("chefe"), "alarms": False, "digest": "00:00"},
        }
        site = bench(one_pump(display=DISPLAY, notifications=routes), now=MONDAY)
        site.log(start=MONDAY - DAY, power=np.full(1440, 50.0), flow=100)
        trip(site, 21)
        Notifier(site, ["north"]).round()
        heard = {route: (body["title"], body["message"]) for route, body in hook.received}
    fault = "North P1: o inversor indica a falha 21. Consulte o código no manual do inversor."
    assert heard["vendor"][0] == "Alarm: North P1, drive fault"
    assert heard["turno"] == (
        "Alarme: North P1, falha do inversor",
        f"Alarme (#1, prioridade alta, disparado em 02/06/2025 00:01): {fault}",
    )
    assert heard["chefe"] == (
        "Bombas em 02/06/2025: 1 alarme ativo",
        f"Ativos:\n#1 (alta, não reconhecido): {fault}\n\nOntem:\nNorth: 1.200 kWh, 2.400 m³.",
    )


def test_a_bill_shows_its_working(bench):
    site = bench(one_pump(station={"tariff": "blue"}, tariffs={"blue": TARIFF}))
    site.log(power=np.full(1440, 60.0))
    with written_for(BRAZILIAN):
        workings = {(line.kind, line.period): line.working for line in bill(site, NORTH).lines}
    assert workings["energy", "off_peak"] == "1.260,0 kWh × R$ 0,50/kWh"
    assert (
        workings["demand", "peak"]
        == "90,00 kW × R$ 20,00/kW; medido: 60,00 kW em 02/06/2025 18:00; contratado: 90,00 kW"
    )


def test_a_surcharges_working_has_its_units(bench):
    surcharges = {"flag": {"per_kwh": 0.01885}, "meter": {"per_month": 30}, "tax": {"percent": 10}}
    tariff = {"currency": "BRL", "periods": {"day": {"energy_price": 1}}, "surcharges": surcharges}
    site = bench(one_pump(station={"tariff": "flat"}, tariffs={"flat": tariff}))
    site.log(power=np.full(600, 100.0))
    assert [line.working for line in bill(site, NORTH).lines if line.kind == "surcharge"] == [
        "1,000.0 kWh × R$ 0.01885/kWh",
        "R$ 30.00 a month",
        "10% of R$ 1,048.85",
    ]


def test_an_import_is_explained(bench, tmp_path):
    site, path = bench(one_pump()), tmp_path / "dados.csv"
    path.write_text(
        "Data;Vazão [L/s]\n25/03/2025 10:00;1,5\n25/03/2025 10:01;1,6 kW\n25/03/2025 10:02;1,7\n", "utf-8"
    )
    with written_for(BRAZILIAN):
        summary = import_file(site, path, P1, ReadOptions(UTC), dry_run=True)
        with pytest.raises(
            InputError, match=r'não tem essa coluna ou tag\. Você quis dizer "Vazão \[L/s\]"\?'
        ):
            import_file(site, path, P1, ReadOptions(UTC, maps=["flow=Vazaum [L/s]"]))
    assert {"separado por ponto e vírgula", "datas com o dia primeiro", "vírgula decimal"} <= {
        *summary.understood
    }
    assert [one.reason for one in summary.skipped] == [
        'valores com unidade ausente ou incompatível em "Vazão [L/s]"'
    ]


def english_words():
    """Those of the English texts that no Portuguese text has."""
    found = {"id": set(), "string": set()}
    for path in CATALOGUES.glob("pt_BR/*.po"):
        with path.open("rb") as file:
            entries = [entry for entry in read_po(file) if entry.id]
        for side, known in found.items():
            for form in (form for entry in entries for form in np.atleast_1d(getattr(entry, side))):
                known |= words(" ".join(literal for literal, *_ in Formatter().parse(str(form))))
    return found["id"] - found["string"]


def words(text):
    return set(re.findall(r"\b[^\W\d_]{2,}\b", text.lower()))


def visible(html):
    return " ".join(unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]*>", " ", html)).split())


def test_a_full_report_has_no_english_and_no_other_units(bench):
    settings = booster(minimum_pressure=20) | {"tariffs": {"azul": TARIFF}}
    settings["stations"]["north"] |= {"tariff": "azul", "name": "Vila Nova"}
    site = bench(settings)
    site.load(simulate(site.site, "set_point,size=-12,after=4d", days=8))
    before, after = Span(MONDAY, MONDAY + 4 * DAY), Span(MONDAY + 4 * DAY, MONDAY + 8 * DAY)
    save_scheme(site, NORTH, "Noturno", before, [after], "Ana", investment=5000)
    with written_for(BRAZILIAN):
        html = report_page(site, None, ALL_TIME)
    text = visible(html)
    for part in (
        "Contrate",
        "Faturas de energia",
        "Vazão mínima noturna, L/s",
        "mínimo de 1,961 bar",
        "03/06/2025",
    ):
        assert part in text
    assert '<html lang="pt-BR">' in html and not words(text) & english_words()
    assert not re.findall(r"m³/h|\d m\b|\d{4}-\d\d|\d\.\d\d?\b", text)


def test_a_saved_report_is_in_the_sites_language_unless_told_otherwise(bench, tmp_path):
    site, page = bench(one_pump(display=DISPLAY)), tmp_path / "report.html"
    site.log(every=HOUR // 4, power=np.full(96, 50.0), flow=180, head=51)
    pumpwatch("report", site.path, "--html", page)
    text = visible(page.read_text(encoding="utf-8"))
    assert "Energia 1.200 kWh Bombeado 4.320 m³ Rendimento 50,0%" in text
    # Round ticks on either side of 50 L/s and of 5.0 bar.
    ticks = re.search(r"bar na rotação nominal [^\d]*10% (.*?) Vazão na rotação nominal, L/s", text)[
        1
    ].split()
    assert {"5", "50"} <= set(ticks) and "180" not in ticks
    pumpwatch("report", site.path, "--html", page, "--language", "en")
    assert "Flow at full speed, L/s" in page.read_text(encoding="utf-8")
