"""Databases of released formats, as SQL. `PYTHONPATH=tests python -m support.frozen` writes the latest."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg

from pumpwatch.storage.migrations import formats

from . import keepsakes
from .needs import ROOT
from .postgres import Cluster
from .sites import Bench

FOLDER = ROOT / "tests/storage/formats"


def thaw(name, url):
    """Fill an empty database from the file of that format."""
    kind, _, place = url.partition("://")
    script = (FOLDER / f"{name}.{kind}.sql").read_text(encoding="utf-8")
    if kind == "sqlite":
        with closing(sqlite3.connect(place[1:])) as connection:
            connection.executescript(f"PRAGMA journal_mode=WAL; {script}")
    else:
        with psycopg.connect(url) as connection:
            connection.execute(script)
    return url


def dump(url, cluster=None):
    """All that it holds, by the database's own means."""
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
            text = "\n".join(connection.iterdump())
    else:
        text = re.sub(r"(?m)^(--|SET |\\|SELECT pg_catalog.set_config).*", "", cluster.dump(url))
    return re.sub(r"\s*\n", "\n", text + "\n").lstrip()


def freeze():
    with TemporaryDirectory() as folder, Cluster() as cluster:
        for url in (f"sqlite:///{folder}/frozen.db", cluster.new_database()):
            with closing(Bench(Path(folder), keepsakes.SETTINGS, database=url)) as site:
                keepsakes.fill(site)
                keepsakes.fill_access(site)
            path = FOLDER / f"{formats.latest()}.{url.partition(':')[0]}.sql"
            path.write_text(dump(url, cluster), encoding="utf-8")
            print("Wrote", path.relative_to(ROOT))


if __name__ == "__main__":
    freeze()
