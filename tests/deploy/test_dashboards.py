"""Every query of the dashboards, put to a real Prometheus and a real PostgreSQL that hold the demo."""

import itertools
import json
import os
import re
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import httpx
import psycopg
import pytest
import yaml

from pumpwatch.model.times import DAY, HOUR, system_clock
from pumpwatch.service.access.accounts import add_account
from pumpwatch.service.access.tokens import add_token
from pumpwatch.service.safekeeping import back_up, restore
from pumpwatch.service.workspace import SiteFile, Workspace
from support.commands import serving
from support.needs import ROOT, free_port, program
from support.waiting import eventually

DEPLOY = ROOT / "deploy"
SOURCES = yaml.safe_load((DEPLOY / "grafana/provisioning/datasources/pumpwatch.yaml").read_text())
PASSWORDS = {"DATABASE_PASSWORD": "of-the-monitor", "DATABASE_READER_PASSWORD": "of-grafana"}


def filled(query):
    """As Grafana sends it, for the demo's worn pump over a week."""
    now = system_clock()
    values = {"${__from}": now - 7 * DAY, "${__to}": now, "$__interval_ms": HOUR}
    for name, value in (("station", "lift"), ("pump", "p1")):
        values |= {f"${{{name}:doublequote}}": f'"{value}"', f"${{{name}:sqlstring}}": f"'{value}'"}
    return re.sub(r"\$\{.*?\}|\$\w+", lambda found: str(values[found[0]]), query)


def queries(dashboards, key):
    panels = [panel for board in dashboards.values() for panel in board["panels"]]
    found = [target[key] for panel in panels for target in panel["targets"] if key in target]
    assert found
    return map(filled, found)


def variable(dashboards, name):
    return filled(
        next(one["query"] for one in dashboards["pump"]["templating"]["list"] if one["name"] == name)
    )


@pytest.fixture(scope="module")
def demo():
    with serving("demo") as served:
        served.site = Path(served.process.stdout.readline().partition("advise ")[2].strip())
        with closing(Workspace(SiteFile(served.site, {}))) as workspace:
            add_account(workspace, "ana", "admin", "a long enough phrase")
            served.token = add_token(workspace, "prometheus", "metrics")
        yield served


@pytest.fixture
def prometheus(demo, prepared):
    """Asks its API."""
    (prepared / "secrets/metrics_token").write_text(f"{demo.token}\n")
    settings, address = prepared / "prometheus/prometheus.yml", f"127.0.0.1:{free_port()}"
    text = settings.read_text().replace("pumpwatch:8000", demo.http.base_url.netloc.decode())
    settings.write_text(text.replace("15s", "1s").replace("/run/secrets", str(prepared / "secrets")))
    command = [program("prometheus"), f"--config.file={settings}", f"--web.listen-address={address}"]
    with (
        subprocess.Popen([*command, f"--storage.tsdb.path={prepared / 'data'}"]) as process,
        httpx.Client(base_url=f"http://{address}/api/v1", trust_env=False) as http,
    ):

        def ask(path, **parameters):
            with suppress(httpx.ConnectError):
                if (answer := http.get(path, params=parameters)).status_code != 503:
                    return answer.raise_for_status().json()["data"]

        try:
            eventually(lambda: ask("query", query="1"))
            yield ask
        finally:
            process.terminate()


@pytest.fixture(scope="module")
def reader(postgres, demo, tmp_path_factory):
    """Grafana's connection, to a database that the shipped scripts have set up."""
    superuser, backup = postgres.new_database(empty=True), tmp_path_factory.mktemp("deploy") / "demo.backup"
    server = f"127.0.0.1:{postgres.port}"

    def run(script):
        command = [program("psql"), "--no-psqlrc", "--file", DEPLOY / "postgres" / script, superuser]
        subprocess.run(command, env=os.environ | PASSWORDS, check=True)

    run("database.sql")
    owner = f"postgresql://pumpwatch:{PASSWORDS['DATABASE_PASSWORD']}@{server}/pumpwatch"
    site = SiteFile(demo.site, {"PUMPWATCH_DATABASE": owner})
    Workspace(site).close()
    run("reader.sql")
    run("reader.sql")
    back_up(SiteFile(demo.site, {}), backup)
    restore(site, backup)  # after the grants: they must outlast it, and leave pumpwatch its locks
    source = SOURCES["datasources"][1]
    login = f"{source['user']}:{PASSWORDS[source['secureJsonData']['password'].removeprefix('$')]}"
    with psycopg.connect(f"postgresql://{login}@{server}/{source['jsonData']['database']}") as connection:
        connection.autocommit = True
        yield connection


def test_panels_name_provisioned_sources_and_do_not_overlap(dashboards):
    provisioned = [{"type": source["type"], "uid": source["uid"]} for source in SOURCES["datasources"]]
    for board in dashboards.values():
        assert all(one["datasource"] in provisioned for one in board["panels"] + board["templating"]["list"])
        cells = [
            cell
            for x, y, width, height in (map(panel["gridPos"].get, "xywh") for panel in board["panels"])
            for cell in itertools.product(range(x, x + width), range(y, y + height))
        ]
        assert len(cells) == len(set(cells)) and max(cells)[0] < 24


def test_prometheus_scrapes_with_its_token_and_every_query_has_data(demo, prometheus, dashboards):
    assert demo.http.get("metrics").status_code == 401
    for query in queries(dashboards, "expr"):
        series = eventually(lambda query=query: prometheus("query", query=query)["result"], 60)
        assert not any("instance" in one["metric"] for one in series), f"once for each worker: {query}"
    metric, label = re.fullmatch(r"label_values\((\w+), (\w+)\)", variable(dashboards, "station")).groups()
    assert prometheus(f"label/{label}/values", **{"match[]": metric}) == ["booster", "lift", "well"]
    for rule in prometheus("rules")["groups"][0]["rules"]:
        assert (rule["state"] == "firing") == (rule["name"] == "PumpwatchHeartbeat")
        for metric in re.findall(r"\b(?:pumpwatch|process)_\w+", rule["query"]):
            assert prometheus("query", query=metric)["result"], metric


def test_every_sql_query_has_rows_for_the_reader(reader, dashboards):
    for query in queries(dashboards, "rawSql"):
        rows = reader.execute(query).fetchall()
        assert rows and ("FROM alarms" in query or any(None not in row for row in rows)), query
    assert ("p1",) in reader.execute(variable(dashboards, "pump")).fetchall()


def test_the_reader_sees_two_tables(reader):
    readable = (
        "SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace"
        " AND has_table_privilege(oid, 'SELECT') ORDER BY 1"
    )
    assert reader.execute(readable).fetchall() == [("alarms",), ("intervals",)]


@pytest.mark.parametrize(
    "statement",
    [
        "SELECT * FROM accounts",
        "DELETE FROM alarms",
        "CREATE TABLE mine ()",
        "CREATE TEMPORARY TABLE mine ()",
        "SELECT pg_try_advisory_lock(1)",
    ],
)
def test_the_reader_can_do_nothing_else(reader, statement):
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        reader.execute(statement)


@pytest.mark.parametrize(("route", "status"), [("/healthz", 0), ("/metrics", 1)])
def test_the_images_health_check_passes_without_a_token_and_fails_on_a_refusal(demo, route, status):
    check = re.search(r"^ +CMD (.*)", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)[1]
    _, *arguments = json.loads(check.replace("8000", str(demo.http.base_url.port)).replace("/healthz", route))
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (status, "")
