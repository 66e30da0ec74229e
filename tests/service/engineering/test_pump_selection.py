import pytest
import yaml
from pytest import approx

from pumpwatch.model.errors import InputError
from pumpwatch.service.engineering.catalogue import read_catalogue
from pumpwatch.service.engineering.selection import select_pumps
from support.needs import ROOT
from support.sites import CURVE

EXAMPLES = ROOT / "examples/catalogue"
TRIMMABLE = {"speed": 3500, "impeller": "200 mm", "min_impeller": "170 mm", "curve": CURVE}


@pytest.fixture
def catalogue(tmp_path):
    def write(built_in=False, **pumps):
        for name, pump in pumps.items():
            (tmp_path / f"{name}.yaml").write_text(yaml.safe_dump({"pump": pump}))
        return read_catalogue(tmp_path, built_in=built_in)

    return write


def test_the_published_replacement(catalogue):
    points = [
        {"flow": flow, "head": head, "input_power": power}
        for flow, head, power in ((500, 58, 140), (950, 50.5, 175.5), (1300, 36, 190))
    ]
    result = select_pumps(
        flow=950,
        head=50.5,
        present={"power": 197.7},
        hours_per_year=7300,
        energy_price=0.69,
        currency="BRL",
        catalogue=catalogue(new={"speed": 1750, "curve": {"points": points}}),
    )
    assert result.candidates[0].saving_per_year == approx(111_821.40, abs=0.005)
    assert "saves R$ 111,821 a year" in result.summary


@pytest.mark.parametrize(("ageing", "head"), [("15%", 49.975), (20, 50.3)])
def test_the_published_duty_head_of_about_50_5_m(ageing, head):
    system = {"static_head": 42.5, "point": {"flow": 140, "head": 42.5 + 6.5}, "ageing": ageing}
    assert select_pumps(flow=140, system=system).head_m == approx(head)


def test_each_way_to_a_duty(catalogue):
    # 90% of the speed or of the diameter carries 140 m³/h and 52 m here.
    duty = {"flow": 126, "head": 42.12, "catalogue": catalogue(a=TRIMMABLE)}
    trimmed, driven, throttled = (
        select_pumps(**duty, adjustments=[way]).candidates[0] for way in ("trim", "speed", "throttle")
    )
    assert (trimmed.setting.impeller_m, driven.setting.speed_rpm) == approx((0.18, 3150))
    assert (trimmed.valve_loss_m, driven.valve_loss_m) == (0, 0) and 11 < throttled.valve_loss_m < 12
    shaft = 126 * 42.12 / 367 / (0.81 * 0.975)
    assert trimmed.point.pumps[0].shaft_power_kw == approx(shaft) and trimmed.motor_power_kw == 22
    assert trimmed.point.input_power_kw == approx(shaft / 0.927, rel=0.005)
    # 17.9 kW at 90% of the speed is the torque of 19.9 kW, which with its reserve is past 22.
    assert driven.motor_power_kw == 30
    (best,) = select_pumps(**duty).candidates
    assert best.point.input_power_kw == min(way.point.input_power_kw for way in (trimmed, driven, throttled))
    assert len(best.alternatives) == 2


def test_a_valve_takes_what_the_smallest_impeller_leaves(catalogue):
    (only,) = select_pumps(flow=119, head=30, adjustments="trim", catalogue=catalogue(a=TRIMMABLE)).candidates
    assert (only.setting.impeller_m, only.valve_loss_m) == approx((0.17, 52 * 0.85**2 - 30))


def test_pumps_share_the_flow():
    (only,) = select_pumps(flow=280, head=52, count=2).candidates
    assert (only.point.pumps[0].flow_m3_h, only.motor_power_kw) == (140, 30)


def test_the_lowest_static_head_sets_motor_and_npsh():
    duty = {"flow": 140, "system": {"static_head": [44, 52]}, "adjustments": ["throttle"]}
    (only,) = select_pumps(**duty, suction={"level": -3}).candidates
    assert only.point_at_lowest_static_head.flow_m3_h == approx(180)
    assert only.motor_power_kw == 37 and only.npsh_margin_m == approx(10.33 - 0.24 - 3 - 3.69, abs=0.01)
    assert "may cavitate" in select_pumps(**duty, suction={"level": -6}).unsuitable[0].reasons["throttle"]


def test_the_present_set_is_compared_on_the_same_volume():
    (only,) = select_pumps(flow=140, head=52, present={"power": 20, "flow": 70}).candidates
    assert only.saving_kw == approx(40 - only.point.input_power_kw)


@pytest.mark.parametrize(
    ("flow", "head", "way", "reason"),
    [
        (140, 60, "throttle", "gives only 52.0 m"),
        (154, 62.92, "speed", "110.0% of its speed"),
        (140, 40, "trim", "min_impeller"),
        (300, 20, "throttle", "outside the curve"),
        (20, 50, "speed", "At no speed or trim"),
        (62, 50, "throttle", "outside its allowed"),
    ],
)
def test_a_pump_that_does_not_suit_is_told_why(flow, head, way, reason):
    result = select_pumps(flow=flow, head=head, adjustments=[way])
    assert not result.candidates and result.summary.startswith("No pump")
    assert reason in result.unsuitable[0].reasons[way]


def test_the_examples_are_ranked_by_cost():
    given = yaml.safe_load((ROOT / "examples/selection.yaml").read_text())
    result = select_pumps(**given, catalogue=read_catalogue(EXAMPLES))
    costs = [one.point.cost_per_year for one in result.candidates]
    assert (
        costs
        == sorted(costs)
        == approx([one.point.input_power_kw * 7300 * 0.69 for one in result.candidates])
    )
    assert (len(result.candidates), len(result.unsuitable)) == (3, 2)


def test_a_catalogue_reads_curve_files_and_keeps_the_examples():
    found = read_catalogue(EXAMPLES)
    assert found.pump("example 100-400").curve.points[1].flow == approx(72)
    assert "Mark DY" in found.pumps and found.engines


def test_the_users_own_pump_takes_the_place_of_a_built_in_one(catalogue):
    found = catalogue(built_in=True, mine=TRIMMABLE | {"name": "MARK DY"})
    assert list(found.pumps) == ["MARK DY"] and found.pump("Mark DY").impeller == approx(0.2)


def test_the_mistakes_of_all_files_are_told_at_once(catalogue):
    with pytest.raises(InputError) as raised:
        catalogue(
            a=TRIMMABLE | {"impeller": 200}, b=TRIMMABLE, c=TRIMMABLE | {"name": "B"}, d={"curve": CURVE}
        )
    first, second, third = str(raised.value).splitlines()
    assert "a.yaml:" in first and 'write "179 mm"' in first
    assert "is also in" in second and "pump.speed: this key is required" in third


def test_a_folder_without_yaml_is_no_catalogue(tmp_path):
    with pytest.raises(InputError, match="from 1 to 5,000 YAML files"):
        read_catalogue(tmp_path)
