"""La Fresera's figures are the published ones. Its losses there use a form of Hazen–Williams 1.3% higher."""

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pumpwatch.model.assets import Asset
from pumpwatch.model.errors import InputError
from pumpwatch.model.readers import Reader, written_for
from pumpwatch.model.times import MINUTE
from pumpwatch.service.engineering.audit import audit, audit_file
from pumpwatch.service.engineering.audit_pump import audit_pump
from support.commands import answer
from support.needs import ROOT
from support.sites import one_pump

PSI = 0.70307
WELL_METER, PORTABLE = (
    ROOT / f"examples/audit/la-fresera-{name}-meter.yaml" for name in ("well", "portable")
)
SHEET = yaml.safe_load(PORTABLE.read_text(encoding="utf-8"))
LOGGED = {"discharge_pressure": 51.32, "well_depth": 36, "power": 29}


def with_readings(**changes):
    return audit(**SHEET | {"readings": SHEET["readings"] | changes})


def value_of(result, what):
    return next(step.value for step in result.working if step.what == what)


@pytest.mark.parametrize(
    ("sheet", "riser", "main", "psi", "efficiency"),
    [(WELL_METER, 5.43, 13.05, 83, 0.63), (PORTABLE, 2.49, 5.99, 73, 0.35)],
)
def test_la_freseras_working(sheet, riser, main, psi, efficiency):
    result = audit_file(sheet)
    assert value_of(result, "Loss up to the gauge") == approx(riser, rel=0.015)
    assert value_of(result, "Loss in the main") == approx(main, rel=0.015)
    assert result.expected_discharge_pressure_m / PSI == approx(psi, abs=0.5)
    assert result.efficiency_by_main == approx(efficiency, abs=0.005)
    assert result.power_factor == approx(0.85, abs=0.005)
    assert result.apparent_power_kva == approx(34.1, rel=0.01)
    assert value_of(result, "Power from volts and amperes") == approx(29.2, abs=0.06)
    assert (result.energy_kwh_per_year, result.cost_per_year) == approx((190_530, 32_390), abs=0.5)


def test_the_wells_meter_contradicts_the_gauge_and_is_doubted_first():
    result = audit_file(WELL_METER)
    assert not result.consistent and [check.name for check in result.checks if not check.passed] == ["main"]
    assert [doubt.reading for doubt in result.doubts] == ["flow", "discharge_pressure", "main"]
    assert result.doubts[0].reconciled == approx(11.6 * 3.6, rel=0.02)  # what the portable meter then read
    assert (result.grade, result.saving_per_year, result.saving_kwh_per_year) == (None, None, None)


def test_the_portable_meter_is_consistent_and_far_under_the_minimum():
    result = answer("audit", PORTABLE)
    assert (result["consistent"], result["doubts"], result["grade"]) == (True, [], "under_minimum")
    assert result["minimum_efficiency"] == [0.56, 0.60]
    assert (result["head_m"], result["efficiency"]) == approx((89.8, 0.352), rel=0.002)
    assert result["saving_per_year"] == approx(32_390 * (1 - 0.352 / 0.56), rel=0.005)
    assert result["specific_energy_kwh_m3_per_100_m"] == approx(0.2725 / 0.352, rel=0.002)


@pytest.mark.parametrize(
    ("motor", "band", "grade"),
    [
        (3, None, None),
        (7.5, (0.52, 0.56), "over_minimum"),
        (22, (0.56, 0.60), "at_minimum"),
        (55, (0.60, 0.65), "under_minimum"),
        (200, (0.65, 0.65), "under_minimum"),
        (300, None, None),
    ],
)
def test_grades_by_the_motors_size(motor, band, grade):
    result = audit(readings={"flow": 0.58 * motor * 10, "head": 36.7, "power": motor}, motor={"power": motor})
    assert (result.minimum_efficiency, result.grade) == (band, grade)


def test_power_from_the_meter_to_the_water():
    more = {
        "cable": {"length": 200, "section_mm2": 16},
        "drive": "vfd",
        "motor": {"power": 26, "efficiency": 85},
    }
    result = audit(**SHEET | more)
    stages = {stage.stage: stage for stage in result.stages}
    assert list(stages) == ["meter", "cables", "drive", "motor", "pump", "friction"]
    assert stages["cables"].loss_kw == approx(3 * 46.5**2 * 0.2575 / 1000)
    assert (stages["drive"].efficiency, stages["motor"].efficiency) == approx((0.97, 0.85), abs=0.01)
    assert stages["friction"].power_kw == approx(41.76 * (36 + 45.3) / 367)
    assert "The cables lose 5.8%" in result.notes[0]


@pytest.mark.parametrize(
    ("wrong", "true"),
    [({"current": 93}, 46.5), ({"voltage": 246}, 426), ({"power": 45}, 29), ({"power_factor": 0.6}, 0.85)],
)
def test_a_wrong_electrical_reading_is_found_with_its_true_value(wrong, true):
    result = with_readings(**wrong)
    doubt = next(doubt for doubt in result.doubts if doubt.reading in wrong)
    assert doubt.explains_all and doubt.reconciled == approx(true, rel=0.015)
    assert not result.consistent and result.cost_per_year is None


def test_a_fourth_electrical_reading_singles_out_the_power():
    doubts = with_readings(power=14.5, power_factor=0.85).doubts
    assert [doubt.reading for doubt in doubts if doubt.explains_all] == ["power"]


def test_two_wrong_readings_are_not_blamed_on_one():
    assert "No one reading accounts for it" in with_readings(current=93, flow=70).summary


def test_a_drives_harmonics_are_no_contradiction():
    readings = {"voltage": 400, "current": 55, "power": 29, "reactive_power": 3}
    assert audit(readings=readings, drive="vfd").consistent and not audit(readings=readings).consistent


@pytest.mark.parametrize("flow", [93, 150])
def test_an_efficiency_beyond_belief_is_inconsistent(flow):
    result = audit(readings={"flow": flow, "discharge_pressure": 36.7, "power": 10})
    assert (result.consistent, result.grade, result.stages) == (False, None, [])
    assert result.doubts[0].reading == "flow" and 80 < result.doubts[0].reconciled < 90


def test_flow_without_head_and_an_overloaded_motor_are_inconsistent():
    assert not audit(readings={"flow": 40, "discharge_pressure": 10, "suction_pressure": 30}).consistent
    assert not audit(readings={"power": 29}, motor={"power": 7.5}).consistent


def test_a_shared_main_carries_the_flow_of_all():
    assert with_readings(flow=20, main_flow="11.6 L/s").consistent and not with_readings(flow=20).consistent


def test_stated_uncertainty_widens_the_tolerance():
    sheet = SHEET | {"readings": SHEET["readings"] | {"discharge_pressure": 55}}
    assert audit(**sheet, uncertainty={"lift": 5}).consistent and not audit(**sheet).consistent


def test_the_main_stands_in_for_a_missing_gauge_but_checks_nothing():
    result = with_readings(discharge_pressure=None)
    assert result.head_m == approx(89.8, abs=0.2) and "main" not in [check.name for check in result.checks]


def test_levels_without_pipes_are_not_graded():
    result = audit(readings={"flow": 100, "suction_level": 2, "discharge_level": 38.7, "power": 25})
    assert (result.efficiency, result.grade) == (approx(0.4), None)


@given(st.sets(st.sampled_from(list(SHEET["readings"]))), st.sets(st.sampled_from(["head", "main"])))
def test_any_part_of_true_readings_is_consistent(names, sections):
    result = audit(
        readings={name: SHEET["readings"][name] for name in names}, **{key: SHEET[key] for key in sections}
    )
    assert result.consistent and result.notes
    assert result.power_kw in (None, approx(29, rel=0.01))


NAMES = [
    "flow",
    "discharge_pressure",
    "suction_pressure",
    "well_depth",
    "voltage",
    "current",
    "reactive_power",
]


@given(st.dictionaries(st.sampled_from(NAMES), st.floats(0, 500)), st.none() | st.floats(0.01, 500))
def test_losses_add_up_whatever_is_read(readings, power):
    result = audit(**SHEET | {"readings": readings | {"power": power}})
    if result.stages:
        assert sum(stage.loss_kw for stage in result.stages) + result.stages[-1].power_kw == approx(
            result.power_kw
        )
    assert result.consistent or result.grade is None


def test_a_mistake_names_its_line_and_a_site_file_is_recognised(tmp_path):
    (path := tmp_path / "visit.yaml").write_text("readings:\n  flwo: 3\n")
    with pytest.raises(InputError, match=r'visit.yaml:2 .*Did you mean "flow"'):
        audit_file(path)
    with pytest.raises(InputError, match="is a site file"):
        audit_file(ROOT / "examples/step-test/site.yaml")


def test_the_verdict_in_portuguese_and_the_readers_units():
    with written_for(Reader("pt-BR", "L/s", "psi")):
        result = audit_file(WELL_METER)
    assert "O manômetro marca 73,0 psi" in result.summary and "em vez de 17,6" in result.doubts[0].text


def test_a_monitored_pump_is_audited_on_its_latest_running(bench):
    tariffs = {"flat": {"currency": "USD", "periods": {"all": {"energy_price": 0.17}}}}
    site = bench(one_pump({key: SHEET[key] for key in ("head", "main")}, {"tariff": "flat"}, tariffs=tariffs))
    running = np.arange(4 * 96) % 96 < 72
    flow = np.repeat([41.76, 63.36], 2 * 96)
    site.log(every=15 * MINUTE, **LOGGED | {"flow": flow * running, "power": 29 * running})
    assert audit_pump(site, pump="north/p1").doubts[0].reading == "flow"
    earlier = audit_pump(site, pump="north/p1", end="2025-06-04")
    assert earlier.consistent and earlier.efficiency == approx(0.352, abs=0.001)
    assert earlier.cost_per_year == approx(32_390, rel=0.15)
    with pytest.raises(InputError, match="no readings of steady running"):
        audit_pump(site, pump="north/p1", start="2025-06-02T19:00", end="2025-06-02T23:00")


def test_two_pumps_on_one_main_and_a_passing_surge_raise_no_doubt(bench, monkeypatch):
    monkeypatch.delenv("PUMPWATCH_DATABASE", raising=False)
    site = bench(one_pump(station={"pumps": {"p1": {"advice": {"main": SHEET["main"]}}, "p2": {}}}))
    site.log(Asset("north", "p2"), flow=np.full(60, 20.88), power=15)
    site.log(flow=np.repeat([20.88, 40], [57, 3]), **LOGGED)
    result = audit_pump(site.path, pump="north/p1")
    assert result.consistent and (result.flow_m3_h, result.main_flow_m3_h) == approx((20.88, 41.76))


@pytest.mark.parametrize(
    ("readings", "check", "would_fit"),
    [
        ({"suction_pressure": -15}, "vacuum", -10.33),
        ({"suction_pressure": "-20 inHg"}, None, None),
        ({"main_flow": 50}, "main_flow", 100),
        ({"main_flow": 96}, None, None),
    ],
)
def test_what_no_gauge_or_main_can_show(readings, check, would_fit):
    result = audit(readings={"flow": 100, "discharge_pressure": 30, "power": 20} | readings)
    assert [one.name for one in result.checks if not one.passed] == [check] * bool(check)
    assert [(one.reading, one.reconciled) for one in result.doubts[:1]] == [
        (name, approx(would_fit, abs=0.01)) for name in readings if check
    ]


def test_bar_taken_for_metres_is_doubted():
    assert "Check the units" in audit(readings={"flow": 100, "discharge_pressure": 3, "power": 20}).summary


def test_watts_given_as_kilowatts_are_doubted_before_anything_is_concluded():
    result = audit(readings={"flow": 40, "head": 90, "power": 29_000})
    assert result.summary.startswith("Few pumps are this inefficient. Check the units")
    assert [check.text for check in result.checks] == [
        "An efficiency of 0.03% is possible only near shut-off."
    ]
