import json

import numpy as np
import pytest
import yaml
from pytest import approx
from typer.testing import CliRunner

from pumpwatch.cli.main import app
from pumpwatch.model.errors import InputError
from pumpwatch.model.times import MINUTE
from pumpwatch.service.engineering.duty import duty_point
from pumpwatch.service.engineering.monitored import starting_point
from pumpwatch.service.engineering.selection import select_pumps
from support.plants import TARIFF
from support.sites import CURVE, P1, one_pump

SITE = one_pump({"curve": CURVE, "motor": {"power": 30}}, {"tariff": "main"}, tariffs={"main": TARIFF})


def lifting(bench, resting):
    """Three hours in four at 140 m³/h and 52 m, with the gauge at `resting` in between."""
    site, running = bench(SITE), np.tile(np.arange(48) < 36, 18)
    wobble = 1 + 0.003 * np.random.default_rng(1).standard_normal((3, len(running)))
    flow, head, power = np.where(running, [[140], [52], [27]], [[0], [resting], [0]]) * wobble
    site.log(every=5 * MINUTE, flow=flow, discharge_pressure=head, suction_pressure=0, power=power)
    return site


def test_the_gauge_at_rest_shows_the_static_head(bench):
    start = starting_point(lifting(bench, resting=40), P1)
    assert start.duty["system"]["static_head"] == approx(40, abs=0.3)
    assert duty_point(**start.duty).cases[0].point.flow_m3_h == approx(140, rel=0.01)
    assert (start.selection["hours_per_year"], start.selection["energy_price"]) == approx(
        (6570, 0.5), rel=0.01
    )
    assert start.selection["present"] == approx({"power": 27, "flow": 140}, rel=0.01)
    assert select_pumps(**start.selection).head_m == approx(52, rel=0.01)


def test_one_speed_without_that_leaves_the_static_head_to_the_user(bench):
    site = lifting(bench, resting=0)
    start = starting_point(site, P1)
    assert "static_head" not in start.duty["system"] and "too little of its system" in start.notes[0]
    assert start.selection["head"] == approx(52, rel=0.01)

    def run(*flags):
        return CliRunner().invoke(
            app, ["size", "duty", "--site", str(site.path), "--for", "north/p1", *flags]
        )

    assert "too little of its system" in str(run().exception)
    assert json.loads(run("--static-head", "40", "--json").stdout)["cases"][0]["static_head_m"] == 40
    assert yaml.safe_load(run("--draft").stdout) == start.duty


def test_a_pump_without_a_baseline_is_no_start(bench):
    with pytest.raises(InputError, match="no baseline"):
        starting_point(bench(SITE), P1)
