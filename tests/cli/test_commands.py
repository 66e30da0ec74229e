import re
import shlex
import socket
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from support.commands import answer, pumpwatch
from support.inboxes import Webhook
from support.sites import CURVE, one_pump, write_site


def test_from_a_spreadsheet_to_a_report_in_three_commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [f"14/03/2025 {hour:02}:00;100,0;3,6;20,0;50,0;3,6;20,0" for hour in range(24)]
    headings = [
        f"{name} Bomba {n} ({unit})"
        for n in (1, 2)
        for name, unit in (("Vazão", "m³/h"), ("Pressão", "bar"), ("Potência", "kW"))
    ]
    (tmp_path / "março.csv").write_text(
        "\n".join([";".join(["Data", *headings]), *rows, ""]), encoding="cp1252"
    )
    advice = pumpwatch("init", "--from", "março.csv", "--timezone", "America/Sao_Paulo").stdout
    for command in re.findall(r"^  pumpwatch (.*)", advice, re.MULTILINE):
        pumpwatch(*shlex.split(command))
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "960 kWh" in page and "50.0%" in page and "25.0%" in page and page.count("<figure") == 8
    assert not re.search(r"<script|src=|href=\"(?!data:)", page)
    assert re.search(r"main/p1 +480 +2,400 +24\.0 +0 +50\.0%", pumpwatch("report", "site.yaml").stdout)
    assert "is there already" in pumpwatch("init", fails=True).stderr


def test_every_example_in_a_new_site_file_is_valid(tmp_path):
    pumpwatch("init", site := tmp_path / "site.yaml")
    examples = re.sub(r"^( *)# (?=\w+:| )", r"\1", site.read_text(), flags=re.MULTILINE)
    (pump,) = answer("check", write_site(tmp_path, examples))
    assert [one["name"] for one in pump["capabilities"] if not one["available"]] == [
        "power factor",
        "curve deviation",
        "diagnosis",
        "short cycling",
        "NPSH margin",
        "gauge against the main",
    ]


def test_check_says_what_is_possible_and_what_the_rest_needs(bench, tmp_path):
    assert "needs flow; head; power" in pumpwatch("check", write_site(tmp_path, one_pump())).stdout
    assert list(tmp_path.iterdir()) == [tmp_path / "site.yaml"]
    site = bench(one_pump())
    site.log(flow=np.ones(3), discharge_pressure=1, power=1)
    text = pumpwatch("check", site.path).stdout
    assert re.search(r"yes +efficiency", text) and re.search(r"no +curve deviation +needs a curve", text)
    assert "no suction_pressure, so it counts as zero" in text


def test_a_changed_site_file_is_taken_up_without_being_asked(bench):
    site = bench(one_pump())
    site.log(flow=np.full(60, 100), discharge_pressure=30, power=20)
    write_site(site.path.parent, one_pump({"head": {"gauge_height": 6.7}}))
    assert answer("report", site.path, "--for", "north/p1")["efficiency"] == approx(0.5)


def test_an_engineers_commands(bench):
    site, pump = bench(one_pump({"curve": CURVE}), now=0), ("--for", "north/p1")
    site.log(flow=np.full(600, 140), head=52, power=27, fault=7)
    assert "acknowledged" in pumpwatch("alarm", "ack", site.path, 1, "--by", "ana").stdout
    assert "fault 7" in pumpwatch("alarms", site.path).stdout
    pumpwatch("correct", site.path, *pump, "--signal", "power", "--offset", "-1", "--reason", "zero error")
    pumpwatch("baseline", "set", site.path, *pump, "--from", "2025-06-02")
    assert "140.0 m³/h at 52.00 m, drawing 26.00 kW" in pumpwatch("baseline", "show", site.path, *pump).stdout
    assert re.search(r"power × 1 -1(?s:.*)baseline period", pumpwatch("decisions", site.path).stdout)


def test_a_test_notification(tmp_path):
    with Webhook() as hook:
        site = write_site(tmp_path, one_pump(notifications={"operators": {"to": "${HOOK}"}}))
        assert "sent" in pumpwatch("notify", "test", site, HOOK=hook.url()).stdout
        assert hook.take() == [("operators", "A test from pumpwatch")]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("check nothing.yaml", "nothing.yaml: cannot be read"),
        ("report site.yaml --for p1 --json", 'Did you mean "north/p1"?'),
        ("report site.yaml --html site.yaml", "must end in .html"),
        ("import site.yaml nothing.csv --to north", "nothing.csv"),
        ("baseline show site.yaml --for north", "Name one of its pumps: north/p1"),
        ("run site.yaml --port {busy}", "already in use"),
    ],
)
def test_a_failure_is_a_message_on_standard_error(tmp_path, monkeypatch, arguments, says):
    monkeypatch.chdir(write_site(tmp_path, one_pump()).parent)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        done = pumpwatch(*arguments.format(busy=busy.getsockname()[1]).split(), fails=True)
    assert says in done.stderr and not done.stdout


def test_help_needs_no_heavy_library():
    probe = "import sys, pumpwatch.cli.main; print({'numpy', 'pydantic', 'sqlalchemy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-P", "-c", probe], text=True) == "set()\n"
