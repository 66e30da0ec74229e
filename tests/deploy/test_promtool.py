import subprocess

import yaml

from support.needs import ROOT, program


def promtool(*arguments):
    done = subprocess.run([program("promtool"), *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_configuration_and_its_rules_are_valid(prepared):
    settings = prepared / "prometheus/prometheus.yml"
    settings.write_text(settings.read_text().replace("/run/secrets", str(prepared / "secrets")))
    promtool("check", "config", settings)


def test_each_alert_fires_when_it_should():
    promtool("test", "rules", ROOT / "tests/deploy/rules_test.yml")


def test_the_fleets_totals_count_nothing_twice_with_two_workers(dashboards, tmp_path):
    served = [
        ("up", "", 1),
        ("pumpwatch_healthy", "", 1),
        ("pumpwatch_alarms_open", 'station="north", priority="high"', 1),
        ("pumpwatch_alarms_open", 'station="south", priority="high"', 2),
        ("pumpwatch_alarms_open", 'station="north", priority="medium"', 4),
        ("pumpwatch_alarms_open", 'station="north", priority="low"', 1),
        ("pumpwatch_device_up", 'device="plc"', 0),
        ("pumpwatch_device_up", 'device="drive"', 1),
        ("pumpwatch_pump_running", 'station="north", pump="p1"', 1),
        ("pumpwatch_pump_running", 'station="north", pump="p2"', 0),
        ("pumpwatch_pump_running", 'station="south", pump="p1"', 1),
        ("pumpwatch_station_power_watts", 'station="north"', 30_000),
        ("pumpwatch_station_power_watts", 'station="south"', 12_000),
    ]
    expected = {"Monitor": 1, "High alarms": 3, "Other alarms": 5}
    expected |= {"Silent devices": 1, "Pumps running": 2, "Power": 42_000}
    series = [
        {"series": f'{name}{{job="pumpwatch", instance="{worker}", {labels}}}', "values": str(value)}
        for name, labels, value in served
        for worker in "ab"
    ]
    checks = [
        {"expr": panel["targets"][0]["expr"], "exp_samples": [{"value": expected[panel["title"]]}]}
        for panel in dashboards["fleet"]["panels"]
        if panel["type"] == "stat"
    ]
    test = {"interval": "1m", "input_series": series, "promql_expr_test": checks}
    (tmp_path / "test.yml").write_text(yaml.safe_dump({"tests": [test]}))
    assert len(checks) == len(expected)
    promtool("test", "rules", tmp_path / "test.yml")
