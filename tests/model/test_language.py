import pytest

from pumpwatch.model.language import tr, trn
from pumpwatch.model.readers import Reader, written_for
from pumpwatch.model.units import conversion


@pytest.mark.parametrize(
    ("reader", "expected"),
    [
        (Reader(), "1,041.8 m³/h, 51.3 m, 12.5%"),
        (Reader("pt-BR", "L/s", "bar"), "289,39 L/s, 5,03 bar, 12,5%"),
        (Reader("en", "gpm", "psi"), "4,587 gpm, 73.0 psi, 12.5%"),
    ],
)
def test_numbers_and_units_follow_the_reader(reader, expected):
    with written_for(reader):
        assert tr("{q:,.1f flow}, {h:.1f pressure}, {s:.1%}", q=1041.8, h=51.3, s=0.125) == expected


@pytest.mark.parametrize("reader", [Reader(flow="L/s", pressure="bar"), Reader(flow="gpm", pressure="psi")])
def test_shown_units_are_those_that_are_read(reader):
    assert conversion(reader.flow, "m3/h")(reader.unit("flow").scale) == pytest.approx(1)
    assert conversion(reader.pressure, "m")(reader.unit("pressure").scale) == pytest.approx(1)


def test_what_is_filled_in_is_left_as_it_is():
    with written_for(Reader("pt-BR")):
        assert tr("{name}", name="1.4, {odd}") == "1.4, {odd}"


def test_only_one_is_singular():
    assert [trn("{count} x", "{count} xs", count) for count in (0, 1, 2)] == ["0 xs", "1 x", "2 xs"]
