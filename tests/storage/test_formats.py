"""Every format that has been released is read whole, and ends with the tables of a new database."""

from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import inspect, text

from pumpwatch.storage.address import parse_address
from pumpwatch.storage.database import Database
from pumpwatch.storage.migrations import formats
from support import keepsakes
from support.frozen import FOLDER, thaw

RELEASED = [tuple(path.stem.split(".")) for path in sorted(FOLDER.glob("*.sql"))]
each_format = pytest.mark.parametrize(("name", "backend"), RELEASED, indirect=["backend"])


def shape(url):
    with closing(Database(parse_address(url, Path()))) as database, database.reading() as connection:
        found = inspect(connection)
        return {
            table: sorted(
                repr(part)
                for part in (
                    *found.get_columns(table),
                    found.get_pk_constraint(table),
                    *found.get_foreign_keys(table),
                    *found.get_unique_constraints(table),
                    *found.get_indexes(table),
                )
            )
            for table in found.get_table_names()
        }


def test_the_latest_format_is_frozen_for_both_databases():
    assert {(formats.latest(), "sqlite"), (formats.latest(), "postgresql")} <= set(RELEASED)


@each_format
def test_a_database_of_a_released_format_is_read_whole(name, bench, new_url):
    keepsakes.check(site := bench(keepsakes.SETTINGS, database=thaw(name, new_url(empty=True))))
    if name != formats.UNSTAMPED:
        keepsakes.check_access(site)


@each_format
def test_the_tables_have_not_changed_without_a_revision(name, new_url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # for the backup
    assert shape(thaw(name, new_url(empty=True))) == shape(new_url()), "see docs/database.md#changing-a-table"


def test_an_upgrade_keeps_the_identity_and_hides_it_from_releases_that_check_no_format(new_url):
    url = thaw(formats.UNSTAMPED, new_url("sqlite", empty=True))
    with closing(Database(parse_address(url, Path()))) as database, database.reading() as connection:
        assert f"'identity','{database.identity}'" in (FOLDER / "unstamped.sqlite.sql").read_text("utf-8")
        assert not connection.scalar(text("SELECT value FROM about WHERE key = 'identity'"))
