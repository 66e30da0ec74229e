"""A PostgreSQL cluster of the tests' own, in a temporary folder and on a free loopback port."""

import itertools
import os
import pwd
import shutil
import signal
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import psutil
import psycopg
import pytest

from pumpwatch.storage.address import parse_address
from pumpwatch.storage.database import Database

from . import needs

PASSWORD = "s3cret-of-the-tests"

on_both = pytest.mark.parametrize("backend", ["sqlite", "postgresql"], indirect=True)
"""Runs a test once on each database, if it uses `bench`, `database` or `new_url`."""
on_postgres = pytest.mark.parametrize("backend", ["postgresql"], indirect=True)
on_sqlite = pytest.mark.parametrize("backend", ["sqlite"], indirect=True)


class Cluster:
    """Its databases sort text as English does, as most servers' do, and unlike SQLite."""

    def __enter__(self):
        installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        self._programs = Path(installed[-1] if installed else needs.program("initdb")).parent
        self._folder = Path(tempfile.mkdtemp(prefix="pumpwatch-postgres-"))
        self._user, self._numbers, self.port = {}, itertools.count(), needs.free_port()
        (self._folder / "password").write_text(PASSWORD)
        if os.geteuid() == 0:  # which PostgreSQL refuses to be
            nobody = pwd.getpwnam("nobody")
            self._user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            for path in (self._folder, self._folder / "password"):
                os.chown(path, nobody.pw_uid, nobody.pw_gid)
        self._run(
            "initdb",
            *("--username=pumps", "--pwfile=password", "--auth=password", "--no-sync"),
            *("--encoding=UTF8", "--locale=C", "--locale-provider=icu", "--icu-locale=en"),
        )
        with (self._folder / "data/postgresql.conf").open("a") as settings:
            settings.write(
                f"listen_addresses = '127.0.0.1'\nport = {self.port}\nunix_socket_directories = ''\n"
                "fsync = off\nfull_page_writes = off\nshared_buffers = 32MB\n"
            )
        self.start()
        try:
            self._ask("CREATE DATABASE prepared")
            Database(parse_address(self._url("prepared"), Path())).close()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop("immediate")
        shutil.rmtree(self._folder)

    def start(self):
        self._run("pg_ctl", "start", "--wait", "--log=log")

    def stop(self, mode="fast"):
        self._run("pg_ctl", "stop", "--wait", f"--mode={mode}")

    def new_database(self, empty=False):
        """Its URL. Unless it is `empty` it has the tables already, which saves time."""
        name = f"site{next(self._numbers)}"
        self._ask(f"CREATE DATABASE {name} TEMPLATE {'template0' if empty else 'prepared'}")
        if not empty:
            self._ask("UPDATE about SET value = md5(random()::text) WHERE key = 'installation'", name)
        return self._url(name)

    def drop(self, url):
        self._ask(f"DROP DATABASE {url.rpartition('/')[2]} WITH (FORCE)")

    def dump(self, url):
        command = [self._programs / "pg_dump", "--inserts", "--no-owner", url]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout

    def cut_connections(self):
        """As a restart does, but sooner."""
        self._ask(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity"
            " WHERE application_name = 'pumpwatch'"
        )

    @contextmanager
    def stopped(self):
        self.stop()
        try:
            yield
        finally:
            self.start()

    @contextmanager
    def frozen(self):
        """Its sockets stay open, and nothing answers."""
        server = psutil.Process(int((self._folder / "data/postmaster.pid").read_text().split()[0]))
        server.send_signal(signal.SIGSTOP)
        children = server.children()
        try:
            for child in children:
                child.send_signal(signal.SIGSTOP)
            yield
        finally:
            for process in (*children, server):
                process.send_signal(signal.SIGCONT)

    def _url(self, name):
        return f"postgresql://pumps:{PASSWORD}@127.0.0.1:{self.port}/{name}"

    def _ask(self, statement, database="postgres"):
        with closing(psycopg.connect(self._url(database), autocommit=True)) as connection:
            connection.execute(statement)

    def _run(self, program, *arguments):
        command = [self._programs / program, "--pgdata=data", *arguments]
        done = subprocess.run(command, cwd=self._folder, capture_output=True, text=True, **self._user)
        assert done.returncode == 0, done.stdout + done.stderr
