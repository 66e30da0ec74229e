import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlalchemy import select

from pumpwatch.model.assets import Channel
from pumpwatch.model.readings import Series
from pumpwatch.model.times import ALL_TIME, HOUR, MINUTE, SECOND, Span
from pumpwatch.storage import catalog, writing
from pumpwatch.storage.readings import StationReadings
from pumpwatch.storage.tables import blocks
from pumpwatch.storage.unfolded import Unfolded
from support.live import arrive
from support.postgres import on_both
from support.sites import MONDAY, P1, one_pump

FLOW = Channel(P1, "flow")


def commit(connection, source, readings, fold=True):
    ids = catalog.channel_id(connection, FLOW), catalog.device_source(connection, source, 0, MONDAY)
    writing.append_recent(connection, {"north": [(*ids, *reading) for reading in readings]})
    if fold:
        writing.fold(connection, "north", through_id=2**62)


@on_both
@pytest.mark.parametrize("order", [range(96), range(95, -1, -1), np.random.default_rng(1).permutation(96)])
def test_readings_that_are_folded_one_by_one_in_any_order_fill_their_blocks(database, monkeypatch, order):
    monkeypatch.setattr(writing, "BLOCK_SIZE", 16)
    with database.writing() as connection:
        for number in order:
            commit(connection, "plc", [(MONDAY + number, number)])
        sizes = connection.scalars(select(blocks.c["count"]).order_by(blocks.c.first)).all()
        assert StationReadings(connection, "north").read([FLOW], ALL_TIME)[FLOW].values.tolist() == [
            *range(96)
        ]
    assert min(sizes[:-1]) >= 8 and max(sizes) <= 16


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.tuples(st.sampled_from("ab"), st.sets(st.integers(0, 80), min_size=1), st.booleans()), min_size=1
    ),
    st.integers(0, 80),
    st.integers(0, 20),
    st.integers(1, 12),
)
def test_a_margin_holds_the_nearest_readings_wherever_they_lie(database, commits, start, length, margin):
    def at(step):
        return MONDAY + 5 * SECOND * step

    with pytest.MonkeyPatch.context() as patch, database.writing() as connection:
        patch.setattr(writing, "BLOCK_SIZE", 4)
        for source, steps, fold in commits:
            commit(connection, source, [(at(step), 1) for step in steps], fold)
        found = StationReadings(connection, "north").read([FLOW], Span(at(start), at(start + length)), margin)
        connection.rollback()
    steps = sorted(set().union(*(steps for _, steps, _ in commits)))
    expected = [step for step in steps if step < start][-margin:]
    expected += [step for step in steps if start <= step < start + length]
    expected += [step for step in steps if step >= start + length][:margin]
    assert found[FLOW].times.tolist() == list(map(at, expected))


@on_both
def test_the_last_rows_of_a_station_that_has_gone_quiet_are_folded_and_no_answer_changes(bench):
    site = bench(one_pump(), now=MONDAY + HOUR)

    def unfolded():
        with site.database.reading() as connection:
            return len(Unfolded(connection, "north").ids)

    arrive(site, {FLOW: Series.of(MONDAY + MINUTE * np.arange(30), np.arange(30) / 3)})
    before = site.report()
    assert unfolded() == 1
    site.clock.now += HOUR
    site.analyse()
    assert (unfolded(), site.report()) == (0, before)
