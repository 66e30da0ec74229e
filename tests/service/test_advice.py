"""Each measure against a saving that is worked out by hand."""

import numpy as np
import pytest
from pytest import approx

from pumpwatch.model.assets import Asset
from pumpwatch.model.times import HOUR, MINUTE
from pumpwatch.service.advice import advise
from support.plants import simulated
from support.sites import CURVE, P1, one_pump
from support.tariffs import BLUE, GREEN, on_tariff

FLAT = {"currency": "BRL", "periods": {"all": {"energy_price": 0.69}}}
# Two weeks from a Monday, in quarters of an hour, with no holiday.
QUARTER, HOUR_OF_DAY = np.arange(14 * 96), np.arange(14 * 96) % 96 / 4
PEAK_HOURS_A_YEAR = 365 * 5 / 7 * 3


@pytest.fixture
def advised(bench):
    def run(kind, tariff=FLAT, pump=None, others=None, advice=None, **signals):
        site = bench(on_tariff(tariff, "UTC", others, pumps={"p1": pump or {}}, advice=advice))
        site.log(
            every=15 * MINUTE, **{name: value * np.ones(len(QUARTER)) for name, value in signals.items()}
        )
        return next((measure for measure in advise(site).measures if measure.kind == kind), None)

    return run


def test_the_contract_that_costs_least_over_unlike_months(bench):
    site = bench(
        on_tariff(GREEN | {"periods": {"peak": {"energy_price": 1}, "rest": {"energy_price": 1}}}, "UTC")
    )
    days, demands = [31, 28, 31, 30, 31, 30], [100, 100, 100, 100, 100, 126]
    site.log(
        start=site.span("2025-01-01", None).start, every=HOUR, power=np.repeat(demands, np.multiply(days, 24))
    )

    def cost(contract):
        return (
            sum(19 * (max(kw, contract) + 2 * (kw - contract) * (kw > 1.05 * contract)) for kw in demands) * 2
        )

    best = min(range(200, 0, -1), key=cost)
    (measure,) = advise(site).measures
    assert measure.title == f"Contract {best} kW in place of 180 kW."
    assert measure.saving_per_year == approx(cost(180) - cost(best))


def test_green_against_blue_and_a_market_price(bench):
    market = {
        "preset": "free_market",
        "market_price": 0.3,
        "periods": {"peak": {"energy_price": 0.1}, "off_peak": {}},
        "demand_price": 19,
    }
    site = bench(
        on_tariff(BLUE, "UTC", {"green": GREEN, "market": market}, advice={"tariffs": ["green", "market"]})
    )
    site.log(every=15 * MINUTE, power=100.0 * (HOUR_OF_DAY < 18))
    advice, contract = advise(site), 12 * ((120 - 1) * 48 + (180 - 100) * 19)
    # With no use in peak hours, green saves only the one kW that blue has to contract in them.
    savings = {one.params.get("tariff"): one.saving_per_year for one in advice.measures}
    assert savings == approx({"market": 12 * 48 + 365 * 1800 * 0.18, None: contract, "green": 12 * 48})
    assert [(one.counted, one.overlaps) for one in advice.measures] == [(True, [3]), (True, []), (False, [1])]
    assert advice.saving_per_year == {"BRL": approx(savings["market"] + contract)}


@pytest.mark.parametrize(
    ("tariff", "saved"),
    [
        (GREEN, (180 - 30) * 19),
        (GREEN | {"minimum_contract": 15}, (180 - 15) * 19),
        (BLUE, (120 - 10) * 48 + (180 - 30) * 19),  # the period whose demand is cheaper takes the 30 kW
    ],
)
def test_no_contract_under_the_minimum_is_proposed(advised, tariff, saved):
    assert advised("contracted_demand", tariff, power=10).saving_per_year == approx(12 * saved)


@pytest.mark.parametrize(("tank", "hours"), [(150, 1.5), (5000, 3)])
def test_pumping_leaves_peak_hours_as_far_as_the_tank_allows(advised, tank, hours):
    running = HOUR_OF_DAY >= 6
    tariff = GREEN | {"contracted_demand": 20}
    measure = advised(
        "peak_shifting", tariff, advice={"tank_volume": tank}, power=20 * running, flow=100 * running
    )
    assert measure.saving_per_year == approx(PEAK_HOURS_A_YEAR * hours / 3 * 20 * (2.1 - 0.48))


def test_a_pump_that_never_rests_has_no_hours_to_move_to(advised):
    assert advised("peak_shifting", GREEN, advice={"tank_volume": 500}, power=20, flow=100) is None


@pytest.mark.parametrize(
    ("night_kw", "night_kvar", "code"), [(29, 18, "fixed"), (0.2, 0, "switched"), (5, 1, "stepped")]
)
def test_capacitors_reach_the_limit_without_turning_the_night_capacitive(advised, night_kw, night_kvar, code):
    day = HOUR_OF_DAY >= 6
    signals = {"power": np.where(day, 29, night_kw), "reactive_power": np.where(day, 18, night_kvar)}
    measure = advised("capacitors", BLUE, {"motor": {"power": 30}}, **signals)
    assert (measure.code, measure.params["kvar"]) == (f"{code}_capacitors", approx(5.65, abs=0.005))
    assert measure.saving_per_year == approx(365 * 18 * (0.92 * np.hypot(29, 18) - 29) * 0.35)


def test_an_offered_replacement_and_its_payback(advised):
    pump = {"advice": {"offer": {"power": 175.5}, "costs": {"replacement": 223_642.8}}}
    measure = advised("replacement", pump=pump, power=197.7 * (HOUR_OF_DAY < 20))  # 7,300 hours a year
    assert (measure.saving_per_year, measure.payback_months) == approx((111_821.40, 24))


def test_a_pump_under_the_minimum_table(advised):
    measure = advised("replacement", power=29, flow=41.76, head=89.8)
    assert measure.kwh_per_year == approx(8760 * (29 - 41.76 * 89.8 / 367 / 0.56), abs=0.1)


def test_a_higher_motor_class(advised):
    measure = advised("motor_class", pump={"motor": {"power": 30, "speed": 3500}}, power=28)
    assert measure.kwh_per_year == approx(28 * 8760 * (1 - 92.0 / 94.5), abs=0.1)


@pytest.mark.parametrize(("power", "size"), [(20, 22), (50, None)])
def test_an_oversized_motor(advised, power, size):
    measure = advised("motor_size", pump={"motor": {"power": 75}}, power=power)
    assert (measure and measure.params["size"]) == size
    assert not measure or 0 < measure.kwh_per_year < 0.05 * power * 8760


@pytest.mark.parametrize(("lift", "speed"), [(33.28, 0.8), (54.2, None)])
def test_a_drive_saves_the_valves_loss_but_no_static_head(advised, lift, speed):
    # At 0.8 of full speed, 112 m³/h is the curve's 140 m³/h, 52 m and 81%. Throttled, it is at 75.6%.
    pump = {"motor": {"power": 30}, "curve": CURVE, "advice": {"main": {"lift": lift}}}
    measure = advised(
        "drive", pump=pump, flow=112, discharge_pressure=54.4, power=112 * 54.4 / 367 / 0.756 / 0.92
    )
    assert (measure and measure.params["speed"]) == (speed and approx(speed, abs=0.002))
    saved = 112 / 367 / 0.92 * (54.4 / 0.756 - 33.28 / 0.806 / 0.96)
    assert not measure or measure.kwh_per_year == approx(8760 * saved, rel=0.05)


@pytest.mark.parametrize(("cycle", "saving"), [(10, 6 * 8760 * 0.5), (60, None)])
def test_a_soft_starter_for_frequent_starts(bench, cycle, saving):
    site = bench(one_pump({"motor": {"power": 30}, "advice": {"start_cost": 0.5, "skip": ["motor_class"]}}))
    site.log(power=25.0 * (np.arange(2880) % cycle >= cycle / 2))
    assert [one.saving_per_year for one in advise(site).measures] == [approx(saving)] * bool(saving)


def test_pumps_are_compared_at_like_head_and_ranked_in_kwh_without_a_tariff(bench):
    site = bench({"timezone": "UTC", "stations": {"north": {"pumps": {"p1": {}, "p2": {}}}}})
    # The better pump mostly gets the high head, so its plain kWh/m³ is the worse.
    head, first = np.where(HOUR_OF_DAY < 12, 60, 30), (HOUR_OF_DAY < 10) | (HOUR_OF_DAY >= 22)
    for pump, running, efficiency in (("p1", first, 0.75), ("p2", ~first, 0.65)):
        site.log(
            Asset("north", pump),
            every=15 * MINUTE,
            head=head,
            flow=100 * running,
            power=100 * head / 367 / efficiency * running,
        )
    assert site.report(P1).specific_energy_kwh_m3 > site.report(Asset("north", "p2")).specific_energy_kwh_m3
    (measure,) = advise(site).measures
    assert (measure.title, measure.saving_per_year) == (
        "Run the pumps in this order: North P1, North P2.",
        None,
    )
    assert measure.kwh_per_year == approx(
        365 * 100 * (2 * 60 + 10 * 30) / 367 * (1 / 0.65 - 1 / 0.75), abs=0.1
    )


@pytest.mark.parametrize(
    ("fault", "kinds"), [("wear", ["overhaul", "motor_class"]), ("drift,signal=flow,size=-0.3", [])]
)
def test_a_diagnosis_leads_to_an_overhaul_unless_it_is_the_meter(bench, fault, kinds):
    advice = advise(simulated(bench, "tank", 20, f"{fault},after=16d", step=15 * MINUTE))
    assert [one.kind for one in advice.measures] == kinds
    assert [one.counted for one in advice.measures] == [True, False][: len(kinds)]
    assert any("instrument" in one.reason for one in advice.not_assessed) == (not kinds)
