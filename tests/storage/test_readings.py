import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pumpwatch.model.assets import Channel
from pumpwatch.model.readings import Series
from pumpwatch.model.times import Span
from pumpwatch.storage import catalog, writing
from pumpwatch.storage.readings import StationReadings
from support.postgres import on_both
from support.sites import MONDAY, P1

FLOW = Channel(P1, "flow")
FINITE = st.floats(allow_nan=False, allow_infinity=False)


@on_both
@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.tuples(st.lists(st.tuples(st.integers(0, 60), FINITE), min_size=1), st.booleans()), max_size=6
    ),
    st.integers(0, 30),
    st.integers(31, 61),
)
def test_late_and_repeated_readings_read_as_a_dictionary_would_folded_or_not(database, commits, start, end):
    expected, span = {}, Span(MONDAY + start, MONDAY + end)
    with (
        pytest.MonkeyPatch.context() as patch,
        database.writing() as connection,
    ):
        patch.setattr(writing, "BLOCK_SIZE", 4)
        ids = catalog.channel_id(connection, FLOW), catalog.device_source(connection, "plc", 0, MONDAY)
        for readings, fold in commits:
            writing.append_recent(
                connection, {"north": [(*ids, MONDAY + time, value) for time, value in readings]}
            )
            expected |= {MONDAY + time: value for time, value in readings if start <= time < end}
            if fold:
                writing.fold(connection, "north", through_id=2**62)
        store = StationReadings(connection, "north")
        series, summary = store.read([FLOW], span).get(FLOW, Series.of([], [])), store.summary(FLOW, span)
        connection.rollback()  # for the next example
    assert list(zip(series.times.tolist(), series.values.tolist(), strict=True)) == sorted(expected.items())
    values = list(expected.values())
    assert summary == (
        (min(expected), max(expected), len(values), min(values), max(values)) if values else None
    )
