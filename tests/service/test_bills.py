"""Months worked out by hand, from the rules in the manual."""

from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from pytest import approx

from pumpwatch.model.assets import Asset
from pumpwatch.model.errors import InputError
from pumpwatch.model.times import DAY, MINUTE, Span, to_millis
from pumpwatch.service.bills import bill, bills_over
from support.sites import P1
from support.tariffs import BLUE, GREEN, SAO_PAULO, on_tariff

NORTH = Asset("north")
MARCH = to_millis(datetime(2025, 3, 1, tzinfo=ZoneInfo(SAO_PAULO)))
# 21 weekdays, less Carnival Tuesday, of three hours each.
PEAK_HOURS, OFF_PEAK_HOURS = 60, 31 * 24 - 60


def march(value):
    """A value for each quarter of an hour, as days by quarters."""
    return np.full((31, 96), float(value))


def amounts(site, month="2025-03"):
    result, found = bill(site, NORTH, month), {}
    for line in result.lines:
        found[line.kind, line.period] = found.get((line.kind, line.period), 0) + line.amount
    assert result.total == approx(sum(found.values()))
    return found


def billed(bench, tariff, **signals):
    site = bench(on_tariff(tariff))
    site.log(start=MARCH, every=15 * MINUTE, **{name: values.ravel() for name, values in signals.items()})
    return site


def test_a_blue_month_with_carnival(bench):
    site = billed(bench, BLUE, power=march(100))
    assert amounts(site) == approx(
        {
            ("energy", "peak"): 100 * PEAK_HOURS * 0.92,
            ("energy", "off_peak"): 100 * OFF_PEAK_HOURS * 0.48,
            ("demand", "peak"): 120 * 48,
            ("demand", "off_peak"): 180 * 19,
        }
    )
    assert bill(site, NORTH).notes[-1].startswith("Taxes and surcharges are excluded")


@pytest.mark.parametrize(("kilowatts", "overrun"), [(124.8, 0), (126, 0), (127.2, 7.2 * 2 * 48)])
def test_overrun_begins_past_105_per_cent(bench, kilowatts, overrun):
    power = march(100)
    power[2, 19 * 4] = kilowatts  # on Carnival Monday
    power[3, 19 * 4] = 170  # on Carnival Tuesday, which has no peak hours
    found = amounts(billed(bench, BLUE, power=power))
    assert (found["demand", "peak"], found["demand", "off_peak"]) == approx((kilowatts * 48, 180 * 19))
    assert found.get(("demand_overrun", "peak"), 0) == approx(overrun)


@pytest.mark.parametrize(
    "tariff",
    [
        GREEN,
        BLUE
        | {
            "periods": {
                "peak": {"days": "mon-fri", "from": "18:00", "to": "21:00"},
                "off_peak": {"demand_price": 19, "contracted_demand": 180},
            }
        },
    ],
)
def test_green_has_one_demand_over_all_hours(bench, tariff):
    power = march(100)
    power[4, 19 * 4] = 200
    found = amounts(billed(bench, tariff, power=power))
    assert (found["demand", "all"], found["demand_overrun", "all"]) == approx((200 * 19, 20 * 2 * 19))


def test_the_free_markets_price_adds_to_the_networks(bench):
    tariff = {
        "preset": "free_market",
        "market_price": 0.135,
        "periods": {"off_peak": {"energy_price": 0.1}, "peak": {"energy_price": 0.3}},
    }
    assert amounts(billed(bench, tariff, power=march(100))) == approx(
        {("energy", "peak"): 100 * PEAK_HOURS * 0.435, ("energy", "off_peak"): 100 * OFF_PEAK_HOURS * 0.235}
    )


@pytest.mark.parametrize(
    ("night", "day", "hours"),
    [(-60, 0, 6), (60, 0, 0), (0, -60, 0), (0, 60, 18), (-60, 60, 24), (-30, 30, 0)],
)
def test_only_capacitive_nights_and_inductive_days_are_charged(bench, night, day, hours):
    reactive = march(day)
    reactive[:, : 6 * 4] = night
    found = amounts(billed(bench, BLUE, power=march(80), reactive_power=reactive))
    charged = sum(amount for (kind, _), amount in found.items() if kind == "reactive_energy")
    assert charged == approx(31 * hours * 80 * (0.92 / 0.8 - 1) * 0.35)


def test_reactive_demand_is_what_passes_the_billed_demand(bench):
    found = amounts(billed(bench, BLUE, power=march(112), reactive_power=march(84)))
    assert found["reactive_demand", "peak"] == approx((112 * 0.92 / 0.8 - 120) * 19)
    assert ("reactive_demand", "off_peak") not in found


def test_a_month_with_a_25_hour_day(bench):
    night = {"from": "22:30", "to": "06:00", "energy_price": 0.1}
    site = bench(on_tariff({"periods": {"night": night, "day": {"energy_price": 0.2}}}, "Europe/Rome"))
    site.log(start=site.span("2025-09-30", None).start, every=15 * MINUTE, power=np.full(33 * 96, 10))
    assert amounts(site, "2025-10") == approx(
        {("energy", "night"): 31 * 7.5 + 1, ("energy", "day"): 31 * 16.5 * 2}
    )
    assert bill(site, NORTH, "2025-10").coverage == 1


def test_a_gap_is_not_filled_and_is_stated(bench):
    power = march(100)
    power[10:12] = np.nan  # a Tuesday and a Wednesday
    site = billed(bench, BLUE, power=power)
    assert amounts(site)["energy", "peak"] == approx(100 * (PEAK_HOURS - 6) * 0.92)
    result = bill(site, NORTH, "2025-03")
    assert result.coverage == approx(29 / 31) and "gaps" in result.notes[0]
    assert bill(site, NORTH, "2025-05").total is None


def test_a_billing_day_a_season_and_a_change_of_prices(bench):
    def version(price, **more):
        wet = {"season": {"from": "12-01", "to": "03-14"}, "energy_price": 1}
        return {
            "billing_day": 10,
            "demand_price": price,
            "periods": {"wet": wet, "dry": {"energy_price": price}},
        } | more

    site = bench(on_tariff([version(2), version(3, since="2025-03-20")]))
    site.log(start=MARCH, every=15 * MINUTE, power=np.full(45 * 96, 10))
    # From 10 March: five wet days, five dry ones at the old price, and 21 at the new.
    assert amounts(site) == approx(
        {
            ("energy", "wet"): 240 * 5,
            ("energy", "dry"): 240 * (5 * 2 + 21 * 3),
            ("demand", "all"): 10 * (10 * 2 + 21 * 3) / 31,
        },
        abs=0.01,
    )


def test_surcharges_that_the_user_adds(bench):
    surcharges = {
        "flag": {"per_kwh": 0.02},
        "lighting": {"per_month": 12},
        "icms": {"percent": 20, "of_total": True},
    }
    found = amounts(
        billed(bench, {"periods": {"all": {"energy_price": 0.5}}, "surcharges": surcharges}, power=march(1))
    )
    assert sum(found.values()) == approx((744 * 0.52 + 12) / 0.8, abs=0.01)
    assert found["surcharge", "icms"] == approx(0.2 * sum(found.values()), abs=0.01)


def test_pumps_pay_for_their_energy_and_their_part_of_the_highest_demand(bench):
    site = bench(
        on_tariff({"demand_price": 10, "periods": {"all": {"energy_price": 0.5}}}, pumps={"p1": {}, "p2": {}})
    )
    second = march(0)
    second[5, :4] = 30
    site.log(P1, MARCH, 15 * MINUTE, power=march(10).ravel())
    site.log(Asset("north", "p2"), MARCH, 15 * MINUTE, power=second.ravel())
    site.log(NORTH, MARCH, 15 * MINUTE, power=second.ravel() + 11)
    result = bill(site, NORTH)
    assert [pump.amount for pump in result.pumps] == approx([7440 * 0.5 + 100, 30 * 0.5 + 300])
    assert result.unallocated == approx(744 * 0.5 + 10)


def test_a_month_in_progress_has_a_forecast_from_the_latest_week(bench):
    site = bench(on_tariff({"periods": {"all": {"energy_price": 1}}}), now=MARCH + 10 * DAY - 1)
    power = march(10)
    power[0::7] = power[1::7] = 5  # March begins on a Saturday, and has five weekends
    site.log(start=MARCH, every=15 * MINUTE, power=power[:10].ravel())
    result = bill(site, NORTH)
    assert (result.in_progress, result.coverage, result.total) == (True, 1, approx(24 * (4 * 5 + 6 * 10)))
    assert result.forecast == approx(24 * (10 * 5 + 21 * 10))


@pytest.mark.parametrize(
    ("tariff", "says"),
    [
        (GREEN | {"demand_price": None}, 'one "demand_price"'),
        (BLUE | {"demand_price": 5}, "not both"),
        ({"periods": {"all": {}}, "reactive_energy_price": 1}, "power_factor_limit"),
    ],
)
def test_a_tariff_that_cannot_be_billed_is_refused(bench, tariff, says):
    with pytest.raises(InputError, match=says):
        bench(on_tariff(tariff))


def test_a_month_in_two_currencies_is_refused_but_costs_a_report_no_other_month(bench):
    flat = {"periods": {"all": {"energy_price": 1}}}
    tariff = [flat | {"currency": "BGN"}, flat | {"currency": "EUR", "since": "2025-03-20"}]
    site = billed(bench, tariff, power=np.full(40 * 96, 10.0))
    with pytest.raises(InputError, match="one currency"):
        bill(site, NORTH, "2025-03")
    (april,) = bills_over(site, NORTH, Span(MARCH, MARCH + 40 * DAY))
    assert (april.month, april.currency, april.total) == ("2025-04", "EUR", 10 * 9 * 24)
