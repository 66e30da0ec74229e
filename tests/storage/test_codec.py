import struct
import zlib
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from pumpwatch.model.errors import StorageError
from pumpwatch.model.readings import Series
from pumpwatch.model.times import ALL_TIME, SECOND
from pumpwatch.model.units import conversion
from pumpwatch.storage.codec import pack, unpack
from support.sites import MONDAY

TIMES = st.integers(*ALL_TIME)
BITS = st.integers(-(2**63), 2**63 - 1)


def assert_comes_back(times, values):
    back = unpack(pack(Series.of(times, values)), max_age=7)
    assert (back.times.tolist(), back.values.tobytes()) == (list(times), values.tobytes())
    assert back.max_ages.tolist() == [7] * len(values)


@given(st.dictionaries(TIMES, BITS | st.integers(-300, 300), min_size=1))
@example({1: 0, 2: -(2**63), 3: 2**63 - 1})  # zero, minus zero and a NaN
def test_any_bits_at_any_times_come_back(readings):
    times = sorted(readings)
    assert_comes_back(times, np.array([readings[time] for time in times]).view(np.float64))


@given(st.integers(0, 2**32), st.integers(1, 5000), st.sampled_from([1, 127, 128, 2**15, 2**31, 2**40]))
def test_a_register_of_any_range_comes_back(seed, count, reach):
    chance = np.random.default_rng(seed)
    times = MONDAY + np.cumsum(chance.integers(1, reach + 1, count))
    assert_comes_back(times.tolist(), chance.integers(-reach, reach, count) * 0.1 + chance.normal())


@pytest.mark.parametrize(("unit", "target"), [("m", "m"), ("psi", "m"), ("°F", "°C")])
def test_a_noisy_register_takes_little_more_than_its_noise_whatever_its_unit(unit, target):
    counts = np.random.default_rng(1).normal(7300, 20, 4096).round()
    series = Series.of(MONDAY + SECOND * np.arange(4096), conversion(unit, target)(counts * 0.01))
    entropy = np.log2(20 * np.sqrt(2 * np.pi * np.e)) / 8
    assert entropy < len(pack(series)) / 4096 < entropy + 0.25


@given(st.dictionaries(TIMES, st.floats(allow_nan=False), min_size=1))
def test_a_block_in_the_first_format_still_reads(readings):
    times = sorted(readings)
    steps = [struct.pack("<q", later - earlier) for earlier, later in pairwise([0, *times])]
    values = [struct.pack("<d", readings[time]) for time in times]
    planes = bytes(number[place] for half in (steps, values) for place in range(8) for number in half)
    back = unpack(b"\x01" + zlib.compress(planes))
    assert (back.times.tolist(), back.values.tobytes()) == (times, b"".join(values))


def test_an_unknown_format_is_refused():
    with pytest.raises(StorageError, match="newer release"):
        unpack(b"\x09" + bytes(100))
