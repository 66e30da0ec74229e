"""A simulated pump with H = 60 − 0.0006·Q² and P = 14 + 0.1·Q, and a real one."""

from datetime import UTC, date

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

from pumpwatch.analytics.curves import PumpCurve
from pumpwatch.cli.main import app
from pumpwatch.collector.files import ReadOptions
from pumpwatch.model.errors import InputError
from pumpwatch.model.times import MINUTE, SECOND
from pumpwatch.service.baselines import baselines
from pumpwatch.service.engineering.monitored import starting_point
from pumpwatch.service.engineering.pump_test import pump_test
from pumpwatch.service.engineering.pump_test_keeping import accept_as_baseline, save_curve
from pumpwatch.service.history.importing import import_file
from support.commands import answer
from support.needs import shared
from support.sites import P1, one_pump

FLOWS = [0, 45, 80, 110, 140, 170, 200]
# Where the derivative of Q·H/P is zero.
BEST = max(np.roots([-0.00012, -0.0252, 0, 840]).real)
# m³/h, bar and kW: means of the loggers' rows, worked out without pumpwatch.
WELL = [
    (28.36, 11.686, 32.42),
    (52.92, 10.747, 33.00),
    (69.22, 10.015, 33.54),
    (88.38, 9.269, 34.62),
    (103.87, 8.665, 35.64),
    (118.65, 8.208, 36.30),
    (137.08, 7.288, 36.61),
    (146.06, 6.675, 36.62),
]


def held(levels, hold=240, ramp=60, every=2):
    """Each level for `hold` seconds, with a ramp to the next."""
    knots = [time for n in range(len(levels)) for time in (n * (hold + ramp), n * (hold + ramp) + hold)]
    return np.interp(np.arange(0, knots[-1], every), knots, np.repeat(levels, 2))


def run(site, flow, noise=0.0, every=2, seed=0):
    errors = 1 + noise * np.random.default_rng(seed).normal(size=(3, len(flow))) * [[1], [0.3], [0.3]]
    signals = np.array([flow, 60 - 0.0006 * flow**2, 14 + 0.1 * flow]) * errors
    site.log(every=every * SECOND, **dict(zip(("flow", "discharge_pressure", "power"), signals, strict=True)))
    return pump_test(site, pump="north/p1")


@pytest.mark.parametrize(
    ("noise", "hold", "ramp", "every"),
    [(0, 240, 60, 2), (0.01, 150, 0, 1), (0.05, 300, 120, 1), (0.02, 240, 300, 5), (0.005, 600, 60, 60)],
)
def test_steps_are_found_through_noise_and_ramps(bench, noise, hold, ramp, every):
    test = run(bench(one_pump()), held(FLOWS, hold, ramp, every), noise, every)
    assert [step.measured.flow_m3_h for step in test.steps] == approx(FLOWS, rel=0.015, abs=0.5)
    assert test.best_efficiency_point.flow_m3_h == approx(BEST, rel=0.03) and not test.best_at_edge
    assert [point.head_m for point in test.curve] == approx(
        [60 - 0.0006 * point.flow_m3_h**2 for point in test.curve], rel=0.01
    )
    assert min(fit.r_squared for fit in test.fits.values()) > 0.995


def test_a_ramp_has_no_steps(bench):
    with pytest.raises(InputError, match="never steady"):
        run(bench(one_pump()), np.linspace(40, 200, 900), noise=0.01)


def test_a_brief_disturbance_does_not_split_a_step(bench):
    flow = held([60, 120], hold=600)
    flow[150:160] = 90
    test = run(bench(one_pump()), flow)
    assert [step.measured.flow_m3_h for step in test.steps] == approx([60, 120])
    assert not test.curve and "4 different flows" in test.summary


def test_a_test_that_stops_short_says_so(bench):
    test = run(bench(one_pump()), held([30, 55, 80, 105]))
    assert test.best_at_edge and "edge of the data" in test.summary
    assert (test.curve[0].flow_m3_h, test.curve[-1].flow_m3_h) == approx((30, 105))


def test_steps_at_several_speeds_fall_on_one_curve(bench):
    site = bench(one_pump({"motor": {"power": 37, "frequency": 60}}))
    like, speed = held([50, 90, 130, 170, 200]), held([1, 0.8, 0.9, 0.7, 1])
    head = (60 - 0.0006 * like**2) * speed**2
    site.log(
        every=2 * SECOND,
        flow=like * speed,
        head=head,
        power=(14 + 0.1 * like) * speed**2.8,
        frequency=60 * speed,
    )
    test = pump_test(site, pump="north/p1")
    assert test.frequency_hz == 60 and test.fits["head"].coefficients == approx([60, 0, -0.0006], abs=1e-4)
    # Fixed losses make a slowed set draw more than the cube law says.
    assert [step.corrected.power_kw for step in test.steps] == approx([19, 23, 27, 31, 34], rel=0.05)
    accept_as_baseline(site, test, "ana")
    site.analyse()
    assert baselines(site, P1).current.speeds == approx((0.7, 1), abs=0.03)


@pytest.mark.parametrize("pump", [{}, {"drive": "vfd", "specific_gravity": 1.1, "motor": {"power": 37}}])
def test_the_saved_curve_is_read_back_as_what_was_measured(bench, pump):
    site = bench(one_pump(pump))
    save_curve(site, run(site, held(FLOWS)), site.path.with_name("tested.csv"))
    site.change(one_pump(pump | {"curve": {"file": "tested.csv"}}))
    settings = site.site.pump(P1)
    curve = PumpCurve(settings.curve[0], settings.motor, "drive" in pump, settings.specific_gravity)
    assert (curve.head(100), curve.input_power(100)) == approx((54, 24), rel=0.002)


def test_no_curve_is_saved_from_too_few_steps_or_a_wrong_meter(bench, tmp_path):
    few, wrong = bench(one_pump()), bench(one_pump({"specific_gravity": 2}))
    with pytest.raises(InputError, match="no curve to save"):
        save_curve(few, run(few, held([100])), tmp_path / "curve.csv")
    with pytest.raises(InputError, match="beyond belief"):
        save_curve(wrong, run(wrong, held(FLOWS)), tmp_path / "curve.csv")


def test_without_power_there_is_only_a_head_curve(bench):
    site, flow = bench(one_pump()), held(FLOWS[1:])
    site.log(every=2 * SECOND, flow=flow, head=60 - 0.0006 * flow**2)
    test = pump_test(site, pump="north/p1")
    assert list(test.fits) == ["head"] and test.best_efficiency_point is None


def test_what_cannot_be_tested_is_explained(bench):
    site = bench(one_pump())
    with pytest.raises(InputError, match="has no readings"):
        pump_test(site, pump="north/p1")
    site.log(every=MINUTE, power=np.full(30, 20))
    with pytest.raises(InputError, match="measured flow and a head"):
        pump_test(site, pump="north/p1")
    with pytest.raises(InputError, match="at most 7 days"):
        pump_test(site, pump="north/p1", start="2025-01-01", end="2026-01-01")


def test_the_eight_steps_of_a_real_well(bench):
    site, folder = bench(one_pump()), shared("data/well-step-test")
    files = {
        "FLEXIM_F601": {"maps": ("flow=MEASURE",)},
        "PCE_PA8000": {},
        "VEGA_BAR54": {"maps": ("discharge_pressure=Druck:bar",), "date": date(2013, 9, 9)},
    }
    for name, options in files.items():
        import_file(site, folder / f"example_{name}.txt", P1, ReadOptions(UTC, **options))
    test = answer("pump-test", site.path, "--for", "north/p1")
    found = [
        (one["flow_m3_h"], one["head_m"] / 10.197, one["power_kw"])
        for one in (step["measured"] for step in test["steps"])
    ]
    assert np.array(found) == approx(np.array(WELL), rel=0.005)
    assert 119 < test["best_efficiency_point"]["flow_m3_h"] < 146
    assert test["best_efficiency_point"]["efficiency"] == approx(0.758, abs=0.01)


def test_a_frequency_without_its_rating_says_what_a_baseline_needs(bench):
    site, flow = bench(one_pump()), held(FLOWS[1:])
    site.log(every=2 * SECOND, flow=flow, head=60 - 0.0006 * flow**2, power=14 + 0.1 * flow, frequency=50)
    with pytest.raises(InputError, match=r'"motor: \{frequency: 50}" if that is it, or "drive: direct"'):
        accept_as_baseline(site, pump_test(site, pump="north/p1"), "ana")
    site.change(one_pump({"drive": "direct"}))
    accept_as_baseline(site, pump_test(site, pump="north/p1"), "ana")
    site.analyse()
    assert baselines(site, P1).current.hours == len(FLOWS[1:])
    assert any("middle of its steps" in note for note in starting_point(site, P1).notes)


def test_the_saved_curve_is_named_as_the_site_file_will_find_it(bench):
    site = bench(one_pump())
    run(site, held(FLOWS))
    words = ["pump-test", site.path, "--for", "north/p1", "--save-curve", site.path.with_name("tested.csv")]
    assert "{file: tested.csv}" in CliRunner().invoke(app, list(map(str, words))).output


@pytest.mark.parametrize(
    ("given", "said"),
    [({"shortest_step": 2}, 'write "2min"'), ({"start": "2030-01-01"}, "end at 2025-06-02")],
)
def test_a_step_or_a_range_that_cannot_be_meant(bench, given, said):
    run(site := bench(one_pump()), held(FLOWS))
    with pytest.raises(InputError, match=said):
        pump_test(site, pump="north/p1", **given)
