import json
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from typer.testing import CliRunner

from pumpwatch.cli.main import app
from pumpwatch.model.assets import Channel
from pumpwatch.model.errors import InputError, StorageError
from pumpwatch.model.times import MINUTE, Span
from pumpwatch.service.access.accounts import add_account
from pumpwatch.service.access.changes import latest_changes
from pumpwatch.service.access.tokens import add_token, revoke_token
from pumpwatch.service.safekeeping import back_up, move, restore
from pumpwatch.service.workspace import SiteFile, Workspace
from pumpwatch.storage import catalog, writing
from pumpwatch.storage.spool import Origin, Spool
from support import keepsakes
from support.keepsakes import SETTINGS, SOUTH, readings
from support.postgres import PASSWORD, on_both, on_postgres
from support.sites import MONDAY, P1, write_site

KINDS = ["sqlite", "postgresql"]


@pytest.fixture
def site(bench):
    site = bench(SETTINGS)
    keepsakes.fill(site)
    return site


@pytest.fixture
def backup(site, tmp_path):
    back_up(site.site_file, tmp_path / "pumps.backup")
    return tmp_path / "pumps.backup"


def elsewhere(site, url):
    return SiteFile(site.path, {"PUMPWATCH_DATABASE": url})


@on_both
@pytest.mark.parametrize("kind", KINDS)
def test_a_backup_restores_into_either_database(site, backup, bench, new_url, kind):
    content = backup.read_bytes()
    restore(elsewhere(site, url := new_url(kind, empty=True)), backup)
    restored = bench(SETTINGS, now=site.clock(), database=url)
    assert (restored.report(None), restored.alarms()) == (site.report(None), site.alarms())
    assert restored.database.identity == site.database.identity
    keepsakes.check(restored)
    assert list(backup.parent.glob("pumps.backup*")) == [backup] and backup.read_bytes() == content
    assert backup.stat().st_mode & 0o077 == 0


@on_both
def test_a_backup_during_writes_is_of_one_moment(bench, new_url, tmp_path):
    """Each commit gives both stations a reading, and moves one station's into another table."""
    site, begun, enough = bench(SETTINGS), threading.Event(), threading.Event()

    def write_on(minute=0):
        while not enough.is_set():
            with site.database.writing() as connection:
                source = catalog.device_source(connection, "plc", 0, MONDAY)
                for pump in (P1, SOUTH):
                    channel = catalog.channel_id(connection, Channel(pump, "power"))
                    reading = channel, source, MONDAY + minute * MINUTE, minute
                    writing.append_recent(connection, {pump.station: [reading]})
                writing.fold(connection, "north", through_id=2**62)
            minute += 1
            begun.set()

    def let_it_write(*_):
        begun.clear()
        assert begun.wait(20)

    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(write_on)
        try:
            let_it_write()
            back_up(site.site_file, tmp_path / "busy.backup", on_progress=let_it_write)
            let_it_write()
            let_it_write()
        finally:
            enough.set()
        writer.result()
    restore(elsewhere(site, url := new_url()), tmp_path / "busy.backup")
    restored = bench(SETTINGS, database=url)
    north, south = readings(restored, P1, "power"), readings(restored, SOUTH, "power")
    assert north == south == {minute: minute for minute in range(len(north))}
    assert 0 < len(north) < len(readings(site, P1, "power"))


@on_postgres
def test_a_backup_that_is_cut_short_leaves_the_earlier_one(site, backup, postgres):
    content = backup.read_bytes()
    with pytest.raises(StorageError):
        back_up(site.site_file, backup, force=True, on_progress=lambda *_: postgres.cut_connections())
    assert list(backup.parent.glob("pumps.backup*")) == [backup] and backup.read_bytes() == content


@on_both
def test_restoring_over_a_database_in_use_or_with_data_needs_force(site, backup, bench):
    site.log(SOUTH, power=[5.0] * 10)
    with pytest.raises(InputError, match="is in use"):
        restore(site.site_file, backup)
    site.close()
    with pytest.raises(InputError, match="holds data"):
        restore(site.site_file, backup)
    with pytest.raises(ZeroDivisionError):
        restore(site.site_file, backup, force=True, on_progress=lambda *_: 1 / 0)
    assert len(readings(site, SOUTH, "power")) == 10

    restored = restore(site.site_file, backup, force=True)
    assert (restored.rows["alarms"], restored.rows["sources"]) == (2, 3)  # two imports and a device
    with pytest.raises(StorageError, match="has been restored"):
        site.log(SOUTH, power=[5.0])


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda content: b"", "is not a backup"),
        (lambda content: b"time,flow\n" * 100, "is not a backup"),
        (lambda content: content[: len(content) // 2], "is damaged"),
        (lambda content: content[:8192] + bytes(4096) + content[12288:], "is damaged"),
    ],
    ids=["empty", "text", "cut short", "with a hole"],
)
def test_a_spoiled_backup_is_refused_before_anything_is_made(site, backup, tmp_path, spoil, complaint):
    backup.write_bytes(spoil(backup.read_bytes()))
    with pytest.raises((InputError, StorageError), match=complaint):
        restore(elsewhere(site, f"sqlite:///{tmp_path}/other.db"), backup)
    assert not (tmp_path / "other.db").exists()


def test_only_a_damaged_database_is_to_be_moved_away(bench, tmp_path):
    path = tmp_path / "malformed.db"
    site = bench(SETTINGS, database=f"sqlite:///{path}")
    add_token(site, "old", "admin", None)
    back_up(site.site_file, backup := tmp_path / "pumps.backup")
    site.close()

    def change(statement):
        with closing(sqlite3.connect(path)) as connection:
            return connection.execute(statement).fetchall()

    change("CREATE TRIGGER refuse BEFORE DELETE ON tokens BEGIN SELECT RAISE(ABORT, 'refused'); END")
    with pytest.raises(StorageError, match=r"refused\.$"):
        restore(site.site_file, backup, force=True)

    [(page,)] = change("SELECT rootpage FROM sqlite_master WHERE name = 'tokens'")
    [(size,)] = change("PRAGMA page_size")
    with path.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(bytes(size))
    with pytest.raises(StorageError, match="first move it away"):
        restore(site.site_file, backup, force=True)


def test_a_restore_tells_whom_it_shuts_out_and_lets_in_and_goes_on_the_record(bench, tmp_path):
    site = bench(SETTINGS)
    add_token(site, "old", "admin", None)
    back_up(site.site_file, backup := tmp_path / "pumps.backup")
    revoke_token(site, "old")
    add_account(site, "ana", "admin", "correct horse")
    told = CliRunner().invoke(app, ["restore", str(site.path), str(backup), "--force"]).stderr
    gone, back, open_to_all = told.splitlines()
    assert gone.startswith("Gone") and gone.endswith(": account ana.") and back.endswith(": token old.")
    assert open_to_all.startswith("No account is left")
    assert [one.action for one in latest_changes(site, slice(0, 9))[0]] == ["restore"]


def test_a_backup_replaces_no_file_unasked_and_never_the_database(bench, tmp_path):
    site = bench(SETTINGS, database=f"sqlite:///{tmp_path}/pumps.db")
    back_up(site.site_file, earlier := tmp_path / "pumps.backup")
    with pytest.raises(InputError, match="add --force"):
        back_up(site.site_file, earlier)
    with pytest.raises(InputError, match="is no backup"):
        back_up(site.site_file, site.path, force=True)
    assert (tmp_path / "pumps.db").stat().st_mode & 0o007 == 0
    with pytest.raises(InputError, match="the database's own file"):
        back_up(site.site_file, tmp_path / "pumps.db", force=True)
    with pytest.raises(InputError, match="There is no database"):
        back_up(SiteFile(write_site(tmp_path / "new", SETTINGS), {}), tmp_path / "new.backup")


@on_both
def test_a_site_moves_to_the_other_kind_with_its_spool(site, backend, bench, new_url):
    url = new_url(KINDS[backend == "sqlite"], empty=True)
    waiting = {Origin("north", "p1", "power", "plc", 0): [[MONDAY, 1.0]]}
    Spool(site.site_file.spool_path(site.database)).add(waiting, Span(MONDAY, MONDAY), "full")
    with pytest.raises(InputError, match="is in use"):
        move(site.site_file, url)
    site.close()
    result = CliRunner().invoke(
        app, ["move", str(site.path), "--json"], env={**site.site_file.environment, "PUMPWATCH_MOVE_TO": url}
    )
    assert json.loads(result.stdout)["rows"]["decisions"] == 2 and PASSWORD not in result.output
    assert "Readings are waiting in" in result.stderr
    with pytest.raises(InputError, match="holds data"):
        move(site.site_file, url)

    moved = bench(SETTINGS, database=url)
    assert moved.database.identity == site.database.identity
    keepsakes.check(moved)
    with closing(Workspace(elsewhere(site, url))) as beside_the_old:
        assert Spool(beside_the_old.database.beside("spool")).oldest(1)[0] == waiting
