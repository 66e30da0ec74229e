"""Citus can distribute a table by station only if each of its keys has the station in it."""

import pytest
from sqlalchemy import UniqueConstraint, inspect

from pumpwatch.storage.tables import metadata
from pumpwatch.storage.tables.common import server_key
from support.postgres import on_postgres

LARGE = {"recent", "blocks", "intervals", "checkpoints", "alarms", "alarm_events", "announcements"}
BY_STATION = {name for name, table in metadata.tables.items() if "station" in server_key(table)}


def test_the_large_tables_are_keyed_by_station():
    assert LARGE <= BY_STATION


@pytest.mark.parametrize("table", metadata.sorted_tables, ids=str)
def test_no_key_reaches_from_one_station_to_another(table):
    for reference in table.foreign_key_constraints:
        if reference.referred_table.name in BY_STATION:
            assert table.name in BY_STATION
            assert ("station", "station") in [
                (one.parent.name, one.column.name) for one in reference.elements
            ]
    unique = [one for one in table.constraints if isinstance(one, UniqueConstraint)]
    unique += [index for index in table.indexes if index.unique]
    assert table.name not in BY_STATION or all("station" in one.columns for one in unique)


@on_postgres
def test_the_server_has_those_keys(database):
    with database.reading() as connection:
        keys = inspect(connection).get_multi_pk_constraint()
    assert {name for (_, name), key in keys.items() if "station" in key["constrained_columns"]} == BY_STATION
