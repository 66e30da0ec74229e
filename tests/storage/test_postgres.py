"""What only a server can do: write for several at once, restart, hang and refuse."""

import traceback
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import func, select, text

from pumpwatch.model.assets import Channel
from pumpwatch.model.errors import InputError, StorageError
from pumpwatch.model.times import DAY, Span
from pumpwatch.service.alarms import acknowledge
from pumpwatch.service.decisions import take_out_of_service, undo_decision
from pumpwatch.storage import alarms, catalog, decisions, writing
from pumpwatch.storage.backends import postgres_link
from pumpwatch.storage.database import Database
from pumpwatch.storage.unfolded import Unfolded
from support.live import trip
from support.postgres import PASSWORD, on_postgres
from support.sites import MONDAY, P1, one_pump
from support.waiting import eventually

pytestmark = on_postgres
READING = [(1, 1, MONDAY, 5.0)]


def race(database, first, second):
    """`second` begins while the write of `first` is open, and must wait for it. Gives both results."""

    def someone_waits():
        with database.reading() as connection:
            return connection.scalar(text("SELECT count(*) FROM pg_locks WHERE NOT granted"))

    with ThreadPoolExecutor(1) as pool:
        with database.writing() as connection:
            earlier, later = first(connection), pool.submit(second)
            eventually(someone_waits)
        return earlier, later.result()


def answers(database):
    with database.reading() as connection:
        return connection.scalar(select(1)) == 1


def test_a_stations_readings_are_committed_in_order_while_other_stations_go_on(database):
    with database.writing() as open_write:
        writing.append_recent(open_write, {"north": READING})
        with database.writing(patience=0.01) as connection:
            writing.append_recent(connection, {"south": READING})
        with pytest.raises(StorageError, match="is locked"), database.writing(patience=0.01) as connection:
            writing.append_recent(connection, {"south": READING, "north": READING})


@pytest.mark.parametrize(
    "make",
    [
        lambda connection: catalog.channel_id(connection, Channel(P1, "flow")),
        lambda connection: catalog.device_source(connection, "plc", 0, MONDAY),
    ],
    ids=["channel", "source"],
)
def test_what_two_make_at_once_is_made_once(database, make):
    def likewise():
        with database.writing() as connection:
            return make(connection)

    assert race(database, make, likewise) == (1, 1)


def test_the_first_of_two_who_acknowledge_at_once_stays_on_record(bench):
    site = bench(one_pump(), now=MONDAY)
    trip(site, 21)
    event, values = alarms.Event(MONDAY, "acknowledged"), {"acknowledged_at": 1, "acknowledged_by": "ana"}
    _, alarm = race(
        site.database,
        lambda connection: alarms.change(connection, 1, event, **values),
        lambda: acknowledge(site, 1, "bo"),
    )
    assert alarm.acknowledged_by == "ana"


def test_a_decision_that_two_undo_at_once_is_undone_once(bench):
    site = bench(one_pump(), now=MONDAY)
    take_out_of_service(site, P1, Span(MONDAY, MONDAY + DAY), "ana", "bearings")

    def undo(connection):
        decisions.change(connection, decisions.find(connection)[0].id, revoked_at=MONDAY)

    with pytest.raises(InputError, match="no decision 1 in force"):
        race(site.database, undo, lambda: undo_decision(site, 1))


def test_a_restart_loses_the_locks_and_nothing_else(database, postgres):
    with closing(database.locks()) as held:
        assert held.take("north") and answers(database)
        with postgres.stopped():
            assert held.lost()
            with pytest.raises(StorageError, match="Connection refused"):
                answers(database)
        with database.lock("north", wait=False) as free:
            assert free and answers(database) and held.lost()
        with pytest.raises(StorageError):
            held.take("north")


def test_work_that_has_lost_its_lock_writes_nothing(database, postgres):
    with database.lock("north"):
        postgres.cut_connections()
        with pytest.raises(StorageError, match="a lock with it"), database.writing() as connection:
            writing.append_recent(connection, {"north": READING})
    with database.writing() as connection:
        assert len(Unfolded(connection, "north").ids) == 0


def test_a_server_that_hangs_is_given_up_on(database, postgres, monkeypatch):
    with closing(database.locks()) as held, monkeypatch.context() as patch, postgres.frozen():
        patch.setattr(postgres_link.Link, "answer_within", 0.05)
        with pytest.raises(StorageError, match="does not answer"):
            held.take("north")
        assert held.lost()
    assert answers(database)


def test_a_statement_that_goes_on_too_long_is_stopped(database, monkeypatch):
    monkeypatch.setattr(postgres_link, "ANSWER_SECONDS", 0.1)
    with pytest.raises(StorageError, match="statement timeout"), database.writing(0.01) as connection:
        connection.execute(select(func.pg_sleep(60)))


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"password": f"not-{PASSWORD}"}, 'password authentication failed for user "pumps"'),
        ({"database": "absent"}, 'database "absent" does not exist'),
        ({"query": {"colour": PASSWORD}}, 'invalid connection option "colour"'),
    ],
)
def test_a_refusal_gives_its_reason_and_no_password(database, postgres, change, reason):
    with pytest.raises(StorageError, match=rf"^postgresql://127.0.0.1:{postgres.port}/\w+: {reason}") as told:
        Database(database.address.set(**change))
    assert PASSWORD not in "".join(traceback.format_exception(told.value))
