"""The machinery of upgrades, with revisions of the tests' own."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import inspect, text

from pumpwatch.model.errors import StorageError
from pumpwatch.service.safekeeping import restore
from pumpwatch.service.workspace import Workspace
from pumpwatch.storage.migrations import formats
from support import keepsakes
from support.frozen import dump
from support.postgres import on_both

pytestmark = on_both

REVISION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "{}", "{}"

def upgrade():
    {}
"""
# On SQLite this makes the table anew, while others refer to it.
NEW_COLUMN = """with op.batch_alter_table("alarms") as table:
        table.add_column(sa.Column("colour", sa.Text))
        table.alter_column("acknowledged_by", server_default=sa.text("NULL"))"""
PAINT = """op.execute("UPDATE alarms SET colour = coalesce(colour, '') || 'red'")"""


@pytest.fixture
def site(bench, new_url):
    site = bench(keepsakes.SETTINGS, database=new_url())
    keepsakes.fill(site)
    return site


@pytest.fixture
def contents(site, backend, request):
    cluster = request.getfixturevalue("postgres") if backend == "postgresql" else None
    return lambda: dump(site.site_file.environment["PUMPWATCH_DATABASE"], cluster)


@pytest.fixture
def release(tmp_path, monkeypatch):
    """Become a release with these further revisions."""
    ours = formats.REVISIONS

    def become(*bodies):
        folder = shutil.copytree(ours, tmp_path / f"release{len(bodies)}")
        monkeypatch.setattr(formats, "REVISIONS", folder)
        for number, body in enumerate(bodies, 9001):
            (folder / f"{number}_test.py").write_text(REVISION.format(number, formats.latest(), body))

    return become


def start(site):
    Workspace(site.site_file).close()


def test_revisions_run_once_and_in_order_when_several_start_together(site, release):
    release(NEW_COLUMN, PAINT)
    with ThreadPoolExecutor() as pool:
        list(pool.map(start, [site] * 3))
    with site.database.reading() as connection:
        assert list(connection.scalars(text("SELECT colour FROM alarms"))) == ["red", "red"]
    with pytest.raises(StorageError, match=r"upgraded\. Restart"), site.database.writing():
        pass


@pytest.mark.parametrize("restored_by", ["the new release", "the old release"])
def test_the_backup_comes_first_and_can_be_restored(site, release, bench, new_url, restored_by):
    release(NEW_COLUMN, PAINT)
    start(site)
    backup = site.database.beside("before-9002.backup")
    assert "colour" not in dump(f"sqlite:///{backup}")
    if restored_by == "the old release":
        release()
    with closing(bench(keepsakes.SETTINGS, database=new_url(empty=True))) as other:
        restore(other.site_file, backup, force=True)
    keepsakes.check(bench(keepsakes.SETTINGS, database=other.site_file.environment["PUMPWATCH_DATABASE"]))


def test_a_revision_that_fails_leaves_the_database_as_it_was(site, contents, release):
    before = contents()
    release(NEW_COLUMN, PAINT, "op.execute('SELECT * FROM absent')")
    with pytest.raises(StorageError, match=r"could not be upgraded, and is as it was: .*absent"):
        start(site)
    assert contents() == before


def test_nothing_is_upgraded_without_a_backup(site, release):
    release(NEW_COLUMN)
    site.database.beside("before-9001.backup").mkdir()
    with pytest.raises(StorageError, match=r"before-9001\.backup: Is a directory"):
        start(site)
    with site.database.reading() as connection:
        assert "colour" not in [column["name"] for column in inspect(connection).get_columns("alarms")]


def test_a_database_from_a_newer_release_is_refused_and_untouched(site, contents, release):
    release(NEW_COLUMN)
    start(site)
    before = contents()
    release()
    with pytest.raises(StorageError, match="from a newer release of pumpwatch: its format is 9001"):
        start(site)
    assert contents() == before
