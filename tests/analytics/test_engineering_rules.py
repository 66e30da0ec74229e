"""Short cycling, NPSH margin and the main's check, as timelines of readings a minute apart."""

import re

import numpy as np
import pytest

from pumpwatch.model.assets import Asset
from pumpwatch.model.times import HOUR, MINUTE, to_millis
from support.sites import CURVE, MONDAY, one_pump

NPSH = (2.00, 2.01, 2.10, 2.21, 2.46, 2.92, 3.69, 5.13)
WITH_NPSH = {
    "curve": {"points": [point | {"npshr": npsh} for point, npsh in zip(CURVE["points"], NPSH, strict=True)]}
}
LA_FRESERA = {
    "head": {"pipes": [{"length": 96.4, "diameter": "100 mm", "c": 140, "k": 3.15}]},
    "main": {"lift": 45.3, "pipes": [{"length": 1726.6, "diameter": "150 mm", "c": 140, "k": 30.8}]},
}
FIRST_SHEET = {"flow": 17.6 * 3.6, "well_depth": 42, "discharge_pressure": 51.3, "power": 29}
SECOND_SHEET = FIRST_SHEET | {"flow": 11.6 * 3.6, "well_depth": 36}


def spells(*pairs):
    """Each pair is a value and its minutes."""
    return np.repeat(*zip(*pairs, strict=True))


def cycles(*pairs):
    """Each pair is the minutes from one start to the next, and how long that goes on."""
    return np.concatenate([np.arange(length) % period >= 1 for period, length in pairs]).astype(float)


def minutes(site, rule):
    def minute(moment):
        return moment and (to_millis(moment) - MONDAY) / MINUTE

    return [(minute(alarm.raised_at), minute(alarm.cleared_at)) for alarm in site.alarms(rule)]


def noisy(sheet, hours):
    """A reading every quarter of an hour. Exact repeats would pass for frozen sensors."""
    random = np.random.default_rng(hours)
    return {name: value * random.normal(1, 0.003, 4 * hours) for name, value in sheet.items()}


def test_short_cycling_stands_until_the_starts_are_well_under_the_limit(bench):
    site = bench(one_pump({"motor": {"power": 22}}))  # 10 an hour
    site.log(running=cycles((6, 120), (5, 120), (6, 120), (5, 60), (30, 120)))
    assert minutes(site, "short_cycling") == [(150, 450)]
    assert "started 11 times within an hour, and its motor should start no more than 10" in (
        site.alarms()[0].message
    )


@pytest.mark.parametrize(
    ("pump", "signal", "limit"),
    [
        ({"motor": {"power": 7.5}}, "power", 16),
        ({"motor": {"power": 200}}, "running", 8),
        ({"motor": {"power": 2.2}}, "running", None),
        ({"motor": {"power": 7.5}, "drive": "vfd"}, "running", None),
        ({"motor": {"power": 7.5}}, "flow", None),
        ({}, "running", None),
        ({"drive": "vfd", "alarms": {"short_cycling": {"above": 6}}}, "running", 6),
        ({"motor": {"power": 7.5}, "alarms": {"short_cycling": {"above": 20}}}, "running", None),
    ],
)
def test_whose_twenty_starts_an_hour_are_too_many(bench, pump, signal, limit):
    site = bench(one_pump(pump))
    site.log(**{signal: 6 * cycles((3, 120))})
    assert [alarm.params["limit"] for alarm in site.alarms("short_cycling")] == ([limit] if limit else [])


def test_a_gap_neither_adds_up_starts_nor_clears_them(bench):
    site = bench(one_pump({"motor": {"power": 22}}))
    gap, few = np.full(120, np.nan), cycles((2, 15))
    site.log(running=np.concatenate([few, gap, few, gap, cycles((2, 30)), gap, np.ones(30)]))
    assert minutes(site, "short_cycling") == [(300, None)]


# At 140 m³/h the pump needs 2.46 m, and 2.96 with the margin. Sea level and 20 °C give 10.33 − 0.24 = 10.09.
@pytest.mark.parametrize(
    ("suction", "station", "pump", "raised"),
    [
        (-7.0, {}, {}, False),
        (-7.2, {}, {}, True),
        (-6.1, {"altitude": "1 km"}, {}, True),  # 9.16 m of air
        (-5.5, {"water_temperature": "140 °F"}, {}, True),  # 2.03 m of vapour
        (-7.2, {}, {"head": {"suction_diameter": "125 mm"}}, False),  # 0.51 m of velocity head
        (-7.2, {}, {"alarms": {"npsh_margin": {"suction_gauge_height": 0.4}}}, False),
        (-6.5, {}, {"alarms": {"npsh_margin": {"below": 1.5}}}, True),
        (-25, {}, {}, False),  # a broken loop
        (-7.2, {}, {"curve": CURVE}, False),
    ],
)
def test_npsh_margin(bench, suction, station, pump, raised):
    site = bench(one_pump(WITH_NPSH | pump, station))
    site.log(running=1, flow=np.full(30, 140), suction_pressure=suction)
    assert minutes(site, "npsh_margin") == [(10, None)] * raised


def test_npsh_margin_outlasts_a_stop_and_a_slight_recovery(bench):
    site = bench(one_pump(WITH_NPSH))
    suction = spells((-3, 20), (-8, 5), (-3, 15), (-7.5, 20), (0, 30), (-7, 30), (-3, 30))
    site.log(flow=np.where(suction, 140, 0), running=suction < 0, suction_pressure=suction)
    assert minutes(site, "npsh_margin") == [(50, 130)]
    assert "available is 2.6 m, and at 140 m³/h it needs at least 2.5 m" in site.alarms()[0].message


@pytest.mark.parametrize(
    ("flow", "hertz", "suction", "required"),
    [(112, 48, -7.5, []), (112, 48, -8.2, [2.46 * 0.8**2]), (230, 60, -5, [5.13]), (230, 60, -4, [])],
)
def test_npsh_required_follows_speed_and_is_not_extrapolated(bench, flow, hertz, suction, required):
    site = bench(one_pump(WITH_NPSH | {"motor": {"frequency": 60}}))
    site.log(frequency=hertz, flow=np.full(30, flow), suction_pressure=suction)
    assert [alarm.params["required"] for alarm in site.alarms("npsh_margin")] == pytest.approx(required, 1e-3)


def test_la_freseras_first_sheet_contradicts_its_main(bench):
    site = bench(one_pump(LA_FRESERA))
    site.log(every=15 * MINUTE, **noisy(FIRST_SHEET, 14))
    (alarm,) = site.alarms()
    assert (alarm.code, alarm.priority, alarm.cause) == ("main_mismatch_low", "low", None)
    assert minutes(site, "main_mismatch") == [(12 * 60, None)]
    assert alarm.params["expected"] == pytest.approx(45.3 + 13.05, abs=0.3)
    assert "flow meter reads high" in alarm.message


@pytest.mark.parametrize(
    ("pump", "sheet", "codes"),
    [
        (LA_FRESERA, SECOND_SHEET, []),
        (LA_FRESERA, {"flow": 41.8, "discharge_pressure": 60}, ["main_mismatch_high"]),
        (LA_FRESERA, SECOND_SHEET | {"head": 90}, []),
        ({"main": {"lift": 45.3}}, SECOND_SHEET, []),
    ],
)
def test_what_else_the_main_says(bench, pump, sheet, codes):
    site = bench(one_pump(pump))
    site.log(every=15 * MINUTE, **noisy(sheet, 14))
    assert [alarm.code for alarm in site.alarms()] == codes


def test_a_throttled_valve_is_priced_until_it_is_described_or_the_rule_is_off(bench):
    site = bench(one_pump(LA_FRESERA))
    site.log(every=15 * MINUTE, **noisy(SECOND_SHEET | {"discharge_pressure": 60}, 14))
    # The main takes 51.3 m, so 8.7 of the 60 + 36 + 2.5 m are lost: 2.6 of the 29 kW.
    assert re.search(r"a throttled valve.* wastes about 2\.[56] kW", site.alarms()[0].message)
    valve = {"length": 0, "diameter": "150 mm", "k": 2 * 9.81 * 8.7 / 0.656**2}
    described = {"lift": 45.3, "pipes": [*LA_FRESERA["main"]["pipes"], valve]}
    for remedy in ({"main": described}, {"alarms": {"main_mismatch": "off"}}):
        site.change(one_pump(LA_FRESERA | remedy))
        assert site.alarms() == []


@pytest.mark.parametrize(("other", "raised"), [(LA_FRESERA, 1), ({}, 0)])
def test_a_main_carries_only_the_pumps_known_to_share_it(bench, other, raised):
    site = bench(one_pump(station={"pumps": {"p1": LA_FRESERA, "p2": other}}))
    site.log(Asset("north", "p2"), every=15 * MINUTE, **noisy({"flow": 40}, 14))
    site.log(every=15 * MINUTE, **noisy(SECOND_SHEET, 14))
    assert len(site.alarms("main_mismatch")) == raised


def test_a_mismatch_that_a_diagnosis_explains_is_one_alarm(bench):
    site = bench(one_pump(LA_FRESERA))
    site.log(every=15 * MINUTE, **noisy(SECOND_SHEET, 96))
    site.log(
        start=MONDAY + 96 * HOUR, every=15 * MINUTE, **noisy(SECOND_SHEET | {"discharge_pressure": 60}, 36)
    )
    assert [(alarm.rule, alarm.cause) for alarm in site.alarms()] == [("diagnosis", "instrument")]


def test_readings_that_come_in_pieces_raise_the_same_alarms(bench):
    pump = WITH_NPSH | {"motor": {"power": 22}, "main": LA_FRESERA["main"]}
    running = cycles((900, 1410), (4, 60), (900, 330))  # the burst of starts spans a midnight
    signals = {"running": running, "flow": 140 * running, "suction_pressure": -8 * running}
    signals["discharge_pressure"] = np.random.default_rng(1).normal(50, 0.1, len(running))
    whole, pieces = bench(one_pump(pump)), bench(one_pump(pump))
    whole.log(**signals)
    for start, end in ((0, 700), (1445, 1800), (700, 1445)):
        pieces.log(start=MONDAY + start * MINUTE, **{name: one[start:end] for name, one in signals.items()})
    for rule in ("short_cycling", "npsh_margin", "main_mismatch"):
        assert minutes(pieces, rule) == minutes(whole, rule) != []


def test_a_later_diagnosis_takes_the_place_of_a_mismatch(bench):
    site = bench(one_pump(LA_FRESERA))
    site.log(every=15 * MINUTE, **noisy(FIRST_SHEET, 96))
    site.log(
        start=MONDAY + 96 * HOUR, every=15 * MINUTE, **noisy(FIRST_SHEET | {"discharge_pressure": 44}, 36)
    )
    assert [(alarm.rule, alarm.state) for alarm in site.alarms()] == [
        ("main_mismatch", "suppressed"),
        ("diagnosis", "unacknowledged"),
    ]
