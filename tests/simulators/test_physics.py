"""Readings agree with each other, with the site file, and with the handbook."""

import numpy as np
import pytest
from pytest import approx

from pumpwatch.model.times import DAY, HOUR, MINUTE

# La Fresera's riser loses 2.49 m at 11.6 L/s by the published form of Hazen–Williams.
RISER = {"length": 96.4, "diameter": "100 mm", "c": 140, "k": 3.15}


def velocity_head(flow, bore):
    return (flow / 3600 / (np.pi / 4 * bore**2)) ** 2 / 19.62


def riser_loss(flow):
    return 10.643 * 96.4 * (flow / 3600 / 140) ** 1.85 / 0.1**4.87 + 3.15 * velocity_head(flow, 0.1)


def test_the_tests_own_pipe_loss_is_the_published_one():
    assert riser_loss(11.6 * 3.6) == approx(2.49, abs=0.01)


@pytest.mark.parametrize("drive", ["direct", "vfd"])
def test_head_between_gauges(shop, drive):
    head = {"gauge_height": 1.5, "suction_diameter": "200 mm", "discharge_diameter": "100 mm"}
    site = shop.site(*[shop.pump(drive=drive, head=head)] * 2, signals="suction_pressure discharge_pressure")
    station, *pumps = shop.run(site)
    for pump in pumps:
        velocity = velocity_head(pump.flow, 0.1) - velocity_head(pump.flow, 0.2)
        found = station.discharge_pressure - station.suction_pressure + 1.5 + velocity
        assert found[pump.running > 0] == approx(pump.on.head, rel=0.012)
    assert station.suction_pressure.min() > 0


def test_a_suction_that_is_not_wired_is_at_zero(shop):
    _, pump = shop.run(shop.site(shop.pump(head={"gauge_height": 2}, signals="discharge_pressure")))
    assert pump.discharge_pressure + 2 == approx(pump.head, rel=0.012)


@pytest.mark.parametrize("fixed", [None, 36])
def test_head_in_a_well(shop, fixed):
    head = {"gauge_height": 0.5, "pipes": [RISER], "well_depth": fixed}
    signals = "discharge_pressure" if fixed else "discharge_pressure well_depth"
    _, pump = shop.run(shop.site({"motor": {"power": 22}, "head": head, "signals": signals}))
    found = pump.discharge_pressure + (fixed or pump.well_depth) + 0.5 + riser_loss(pump.flow)
    assert found == approx(pump.head, rel=0.012)
    assert pump.discharge_pressure.min() > 0


def test_a_well_is_drawn_down_while_it_is_pumped(shop):
    _, pump = shop.run(shop.site({"signals": "well_depth discharge_pressure"}))
    assert pump.on.well_depth.min() > pump[pump.running == 0].well_depth.max() + 2


@pytest.mark.parametrize(
    ("signals", "fixed"),
    [
        ("suction_level discharge_level", {}),
        ("suction_level", {"discharge_level": 30}),
        ("discharge_level", {"suction_level": 4}),
        ("flow", {"suction_level": 4, "discharge_level": 30}),
    ],
)
def test_head_from_levels(shop, signals, fixed):
    site = shop.site(*[shop.pump(head={"pipes": [RISER], **fixed})] * 2, signals=signals)
    station, pump, _ = shop.run(site)
    lift = fixed.get("discharge_level", station.discharge_level) - fixed.get(
        "suction_level", station.suction_level
    )
    assert (lift + riser_loss(pump.flow))[pump.running > 0] == approx(pump.on.head, rel=0.015)
    assert pump.on.head == approx(shop.catalogue_head(pump.on.flow), rel=0.05)


def test_a_tank_rises_while_it_is_filled_and_falls_when_it_is_not(shop):
    station, pump = shop.run(shop.site({}, signals="discharge_level discharge_pressure"), step=30 * MINUTE)
    rise, steady = np.diff(station.discharge_level), np.diff(pump.running) == 0
    assert rise[steady & (pump.running[1:] == 1)].mean() > 0.02
    assert rise[steady & (pump.running[1:] == 0)].max() < 0


@pytest.mark.parametrize(("efficiency_of", "motor"), [("pump", 0.92), ("overall", 1)])
def test_wire_to_water_efficiency_is_a_little_under_the_catalogues(shop, efficiency_of, motor):
    _, pump = shop.run(shop.site(shop.pump(curve={**shop.curve, "efficiency_of": efficiency_of})))
    catalogue = shop.catalogue_efficiency(pump.on.flow.mean()) * motor
    assert 0.97 * catalogue < pump.on.efficiency < 1.015 * catalogue


def test_a_curve_of_shaft_power_gives_the_same_pump_as_one_of_efficiency(shop):
    points = [
        {"flow": p["flow"], "head": p["head"], "power": p["flow"] * p["head"] / 3.67 / p["efficiency"]}
        for p in shop.curve["points"]
    ]
    (_, by_power), (_, usual) = (
        shop.run(shop.site(shop.pump(curve=c))) for c in ({"points": points}, shop.curve)
    )
    assert by_power.on.efficiency == approx(usual.on.efficiency, rel=0.003)


def test_a_curve_for_60_hz_is_scaled_to_a_motor_on_50(shop):
    _, pump = shop.run(shop.site({"motor": {"frequency": 50}, "curve": {**shop.curve, "frequency": 60}}))
    assert pump.on.frequency == approx(50, abs=0.1)
    assert pump.on.head == approx(shop.catalogue_head(pump.on.flow, 5 / 6), rel=0.05)


def test_a_denser_liquid_takes_more_power(shop):
    (_, water), (_, brine) = (shop.run(shop.site(shop.pump(specific_gravity=sg))) for sg in (1, 1.2))
    assert brine.on.power.mean() / water.on.power.mean() == approx(1.2, abs=0.01)


def test_a_replaced_pump_follows_each_curve_in_its_time(shop):
    larger = [{**point, "flow": 2 * point["flow"]} for point in shop.curve["points"]]
    _, pump = shop.run(shop.site(shop.pump(curve=[shop.curve, {"points": larger, "since": "2025-03-04"}])))
    old, new = pump[:288].on, pump[288:].on
    assert old.head == approx(shop.catalogue_head(old.flow), rel=0.05)
    assert new.head == approx(shop.catalogue_head(new.flow / 2), rel=0.05)
    assert np.diff(pump.volume).min() >= 0


@pytest.mark.parametrize("drive", ["direct", "vfd"])
def test_volts_amps_and_power_factor_give_the_power(shop, drive):
    for asset in shop.run(shop.site(*[shop.pump(drive=drive)] * 2)):
        on = asset.on
        assert 3**0.5 * on.voltage * on.current * on.power_factor / 1000 == approx(on.power, rel=0.03)
        assert 3 * on.voltage_l1 * on.current * on.power_factor / 1000 == approx(on.power, rel=0.03)
        assert on.power / np.hypot(on.power, on.reactive_power) == approx(on.power_factor, abs=0.01)
        assert (on.current_l1 + on.current_l2 + on.current_l3).mean() == approx(
            3 * on.current.mean(), rel=0.01
        )


def test_a_drive_loses_a_few_per_cent_and_more_at_part_load(shop):
    _, pump = shop.run(shop.site(shop.pump(drive="vfd")))
    efficiency, light = pump.drive_output_power / pump.power, pump.power < np.median(pump.power)
    assert 0.94 < efficiency[light].mean() < efficiency[~light].mean() < 0.98


def test_power_factor_falls_at_part_load(shop):
    (_, loaded), (_, throttled) = (shop.run(shop.site({}), *f) for f in ([], ["north:throttling,size=0.8"]))
    assert throttled.on.power_factor.max() < loaded.on.power_factor.min() - 0.03


@pytest.mark.parametrize("drive", ["direct", "vfd"])
def test_pumps_take_turns_and_join_in_and_the_station_has_their_totals(shop, drive):
    station, *pumps = shop.run(shop.site(*[shop.pump(drive=drive)] * 3), length=21 * DAY, step=15 * MINUTE)
    assert set(sum(pump.running for pump in pumps)) - {0} == {1, 2}
    shares = [pump.running.mean() for pump in pumps]
    assert min(shares) > 0.6 * max(shares)
    for signal in ("flow", "power", "reactive_power"):
        assert getattr(station, signal) == approx(sum(getattr(pump, signal) for pump in pumps), rel=0.035)


def test_a_booster_holds_its_pressure_through_a_daily_and_weekly_demand(shop):
    site = shop.site(shop.pump(drive="vfd"), zone={"minimum_pressure": 20})
    station, _ = shop.run(site, length=7 * DAY, step=HOUR)
    flow, critical = station.flow.reshape(7, 24), station.critical_pressure.reshape(7, 24)
    assert station.discharge_pressure == approx(station.discharge_pressure.mean(), rel=0.01)
    assert set(flow.argmin(axis=1)) <= {2, 3, 4}
    assert flow[:5, 7].min() > 1.15 * flow[5:, 7].max()
    assert 20 < critical[:, 19].max() < critical[:, 3].min()


def test_night_leakage_follows_the_zones_pressure_to_the_stated_power(shop):
    site = shop.site(shop.pump(drive="vfd"), zone={"night_use": 30})
    usual, lowered = (shop.run(site, *f, step=MINUTE)[0][120:240] for f in ([], ["north:set_point,size=-8"]))
    leakage = (lowered.flow.mean() - 30) / (usual.flow.mean() - 30)
    pressure = lowered.zone_pressure.mean() / usual.zone_pressure.mean()
    assert np.log(leakage) / np.log(pressure) == approx(1.15, abs=0.04)
