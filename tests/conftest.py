import gc
import itertools
import os
from contextlib import closing

import pytest
from hypothesis import settings

from pumpwatch.storage.address import parse_address
from pumpwatch.storage.database import Database
from support.postgres import Cluster
from support.sites import Bench

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spares each garbage collection the libraries and the tests themselves, which live to the end."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def postgres():
    with Cluster() as cluster:
        yield cluster


@pytest.fixture
def backend(request):
    """The marks in `support.postgres` choose it. PUMPWATCH_TEST_BACKEND=postgresql does for all the rest."""
    return getattr(request, "param", os.environ.get("PUMPWATCH_TEST_BACKEND", "sqlite"))


@pytest.fixture
def new_url(request, backend, tmp_path):
    """Gives the URL of a new database each time, by default of the test's `backend`."""
    numbers, on_server = itertools.count(), []

    def make(kind=backend, empty=False):
        if kind == "sqlite":
            return f"sqlite:///{tmp_path}/new{next(numbers)}.db"
        cluster = request.getfixturevalue("postgres")
        on_server.append((cluster, cluster.new_database(empty)))
        return on_server[-1][1]

    yield make
    for cluster, url in on_server:
        cluster.drop(url)


@pytest.fixture
def database(new_url, tmp_path):
    with closing(Database(parse_address(new_url(), tmp_path), tmp_path)) as opened:
        yield opened


@pytest.fixture
def bench(tmp_path, backend, new_url, monkeypatch):
    """Opens sites, each in a folder of its own, and closes them afterwards."""
    opened = []

    def open_site(settings, **options):
        if backend != "sqlite" and "database" not in options:
            options["database"] = new_url()
            monkeypatch.setenv("PUMPWATCH_DATABASE", options["database"])  # for commands that the test runs
        opened.append(Bench(tmp_path / f"site{len(opened)}", settings, **options))
        return opened[-1]

    yield open_site
    for site in opened:
        site.close()
