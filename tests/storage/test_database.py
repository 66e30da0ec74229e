import math
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import URL, insert, select

from pumpwatch.model.errors import InputError, StorageError
from pumpwatch.storage import progress
from pumpwatch.storage.address import name_of, parse_address
from pumpwatch.storage.database import Database
from pumpwatch.storage.tables import about
from support.postgres import on_both


def note(database, *keys):
    with database.writing() as connection:
        connection.execute(insert(about), [{"key": key, "value": "note"} for key in keys])


def notes(connection):
    return list(connection.scalars(select(about.c.key).filter_by(value="note").order_by(about.c.key)))


@on_both
def test_a_view_stays_as_it_began_and_holds_up_no_write(database):
    note(database, "before")
    with database.reading() as view:
        assert notes(view) == ["before"]
        note(database, "during")
        assert notes(view) == ["before"]
    with database.reading() as view:
        assert notes(view) == ["before", "during"]


@on_both
def test_a_write_that_fails_leaves_nothing_and_quotes_no_value(database):
    with pytest.raises(StorageError, match=r"(?i)unique") as failure:
        note(database, "first", "private", "private")
    assert "private" not in str(failure.value)
    with database.reading() as connection:
        assert notes(connection) == []


@on_both
def test_any_text_is_stored_and_sorts_by_code_point(database):
    note(database, "b", "Z", "a b", "ab", "á", "_", "nul\0", "broken\udcff")
    with database.reading() as connection:
        assert notes(connection) == ["Z", "_", "a b", "ab", "b", "broken\ufffd", "nul\ufffd", "á"]
        assert connection.scalar(select(about.c.value).filter_by(key="nul\0")) == "note"


@on_both
def test_json_gives_back_whatever_python_can_write(database):
    state = {"b": math.inf, "a": "nul\0", "c": 2**70, "d": 0.1 + 0.2}
    with database.writing() as connection:
        progress.save(connection, "north", state, [])
        assert list(progress.load(connection, "north").items()) == list(state.items())


@on_both
def test_a_lock_is_held_against_others_until_its_block_ends(database):
    with closing(Database(database.address)) as other:
        with database.lock("a"), other.lock("a", wait=False) as same, other.lock("b", wait=False) as another:
            assert (same, another) == (False, True)
        with other.lock("a", wait=False) as afterwards:
            assert afterwards


@on_both
def test_many_locks_are_held_together_and_let_go_one_by_one(database):
    names = [f"station {number}" for number in range(50)]
    with closing(database.locks()) as first, closing(database.locks()) as second:
        assert all(map(first.take, names + names)) and not any(map(second.take, names))
        second.release(names[0])
        first.release(names[7])
        assert list(filter(second.take, names)) == [names[7]]
        assert not first.lost()
        first.close()
        assert all(map(second.take, names))


def test_a_file_that_is_no_database_is_named_and_left_alone(tmp_path):
    path = tmp_path / "notes.db"
    path.write_bytes(content := np.random.default_rng(1).bytes(4096))
    with pytest.raises(StorageError, match=r"notes\.db: file is not a database"):
        Database(path)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    "text",
    ["pumps.db", "sqlite://", "sqlite:///:memory:", "mysql://u:hunter2@db/a", "postgresql://u:hunter2@db"],
)
def test_another_kind_of_address_is_refused_without_being_repeated(text):
    with pytest.raises(InputError, match="written like") as refusal:
        parse_address(text, Path())
    assert "hunter2" not in str(refusal.value)


@given(st.lists(st.sampled_from(["hunter2", *"@:/?#%&= "]), max_size=6).map("".join))
def test_no_part_of_a_password_is_shown_however_it_is_written(password):
    try:
        shown = name_of(parse_address(f"postgresql://ana:{password}@db/pumps?password=hunter2", Path()))
    except InputError as error:
        shown = str(error)
    assert "hunter2" not in shown


def test_a_password_may_be_percent_encoded():
    address = parse_address("postgres://ana:a%40b@db:5433/pumps", Path())
    assert address == URL.create("postgresql", "ana", "a@b", "db", 5433, "pumps")
