from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pumpwatch.model.errors import InputError
from pumpwatch.model.times import Span, joined, parse_duration, parse_time
from pumpwatch.model.units import parse_quantity
from support.history import utc


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("11.6 L/s", "m3/h", 41.76),
        ("100 gpm", "m3/h", 22.7125),
        ("2.4 ML/d", "m3/h", 100),
        ("48 m³/d", "m3/h", 2),
        ("1 bar", "m", 10.1972),
        ("1 kgf/cm²", "m", 10),
        ("0.1 MPa", "m", 10.1972),
        ("30 mca", "m", 30),
        # NIST SP 811: 3,386.389 Pa, and 5,280 ft of 0.3048 m.
        ("-10 inHg", "m", -33863.89 / 9806.65),
        ('+10 "Hg', "kPa", 33.86389),
        ("10 in Hg vac", "m", -33863.89 / 9806.65),
        ("2 miles", "m", 3218.688),
        ("1 hp", "kW", 0.7457),
        ("1 cv", "kW", 0.7355),
        ("212 °F", "°C", 100),
    ],
)
def test_units_that_people_use(text, unit, value):
    assert parse_quantity(text, unit) == pytest.approx(value, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "unit"), [("5 kvar", "kW"), ("3000 rpm", "Hz"), ("1e999", "m"), ("nan", "m")]
)
def test_what_is_not_that_quantity_is_refused(text, unit):
    with pytest.raises(InputError):
        parse_quantity(text, unit)


@pytest.mark.parametrize(("text", "advice"), [("10 inHg", '"-10 inHg"'), ("2 mi", '"mile"'), ('4"', '"in"')])
def test_what_could_be_misread_gets_its_spelling(text, advice):
    with pytest.raises(InputError, match=advice):
        parse_quantity(text, "m")


def test_a_time_without_an_offset_is_the_sites():
    zone = ZoneInfo("America/Sao_Paulo")
    assert parse_time("2025-03-01", zone) == utc("2025-03-01T03:00")
    assert parse_time("2025-03-01T10:00+01:00", zone) == utc("2025-03-01T09:00")


@given(st.text("0123456789.-+: eTZhmsd", max_size=25))
def test_any_text_is_read_or_refused_in_words(text):
    for parse in (
        parse_duration,
        lambda text: parse_time(text, ZoneInfo("UTC")),
        lambda text: parse_quantity(text, "m"),
    ):
        try:
            assert abs(parse(text)) < float("inf")
        except InputError as error:
            assert '"' in str(error)


@given(st.lists(st.tuples(st.integers(0, 40), st.integers(1, 8))))
def test_joined_spans_hold_the_same_instants(pairs):
    spans = [Span(start, start + length) for start, length in pairs]
    assert [time for span in joined(spans) for time in range(*span)] == sorted(
        {time for span in spans for time in range(*span)}
    )
