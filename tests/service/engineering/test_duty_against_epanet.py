"""Both are given the same points. EPANET joins them with straight lines, and pumpwatch with a smooth one."""

import pytest
import wntr

from pumpwatch.service.engineering.catalogue import read_catalogue
from pumpwatch.service.engineering.duty import duty_point
from support.needs import ROOT

CATALOGUE = read_catalogue(ROOT / "examples/catalogue")
MARK, OTHER = "Mark DY", "Example 80-200"
# Each pump with its speed, and then the arrangement, static head and bore.
CASES = {
    "single": ([(MARK, 1)], "parallel", 42.5, 0.2),
    "single, far out": ([(MARK, 1)], "parallel", 25, 0.2),
    "alike in parallel": ([(MARK, 1)] * 2, "parallel", 38, 0.25),
    "different in parallel": ([(MARK, 1), (OTHER, 1)], "parallel", 33, 0.25),
    "two speeds in parallel": ([(MARK, 1), (OTHER, 0.9)], "parallel", 35, 0.25),
    "one shut in parallel": ([(MARK, 1), (OTHER, 0.8)], "parallel", 42.5, 0.2),
    "alike in series": ([(MARK, 1)] * 2, "series", 85, 0.2),
    "different in series": ([(MARK, 1), (OTHER, 1)], "series", 95, 0.2),
    "at 85%": ([(MARK, 0.85)], "parallel", 28, 0.2),
    "at 60%": ([(MARK, 0.6)], "parallel", 14, 0.2),
}


def epanet(pumps, arrangement, static, bore, folder):
    """The main's flow, the head, and each pump's flow."""
    network = wntr.network.WaterNetworkModel()
    network.options.hydraulic.accuracy = 1e-5
    network.add_reservoir("well", base_head=0)
    network.add_reservoir("tank", base_head=static)
    outlet = "well"
    for index, (model, speed) in enumerate(pumps):
        inlet, outlet = (outlet, f"j{index}") if arrangement == "series" else ("well", "header")
        if outlet not in network.node_name_list:
            network.add_junction(outlet)
        points = [(point.flow / 3600, point.head) for point in CATALOGUE.pump(model).curve.points]
        network.add_curve(f"c{index}", "HEAD", points)
        network.add_pump(f"p{index}", inlet, outlet, "HEAD", f"c{index}", speed=speed)
    network.add_pipe("main", outlet, "tank", length=1200, diameter=bore, roughness=130, minor_loss=7)
    results = wntr.sim.EpanetSimulator(network).run_sim(file_prefix=str(folder / "net"), version=2.2)
    flows = 3600 * results.link["flowrate"].iloc[0]
    return [flows["main"], results.node["head"].iloc[0][outlet], *(flows[f"p{n}"] for n in range(len(pumps)))]


def pumpwatch(pumps, arrangement, static, bore):
    (case,) = duty_point(
        pumps=[{"model": model, "relative_speed": speed} for model, speed in pumps],
        arrangement=arrangement,
        system={"static_head": static, "pipes": [{"length": 1200, "diameter": bore, "c": 130, "k": 7}]},
        catalogue=CATALOGUE,
    ).cases
    return [case.point.flow_m3_h, case.point.head_m, *(pump.flow_m3_h for pump in case.point.pumps)]


@pytest.mark.parametrize("name", CASES)
def test_within_one_per_cent(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # EPANET keeps its scratch files there
    assert pumpwatch(*CASES[name]) == pytest.approx(epanet(*CASES[name], tmp_path), rel=0.01, abs=0.01)
