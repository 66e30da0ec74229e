"""Running `pumpwatch` as users do."""

import json
import os
import re
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryFile

import httpx

from .forking import forked
from .waiting import eventually

PUMPWATCH = str(Path(sys.executable).with_name("pumpwatch"))


def pumpwatch(*arguments, fails=False, **environment):
    done = forked(list(map(str, arguments)), os.environ | environment)
    assert "Traceback" not in done.stderr and "a bug in pumpwatch" not in done.stderr, done.stderr
    assert bool(done.returncode) == fails, done.stderr or done.stdout
    return done


def answer(*arguments, **environment):
    return json.loads(pumpwatch(*arguments, "--json", **environment).stdout)


class Served:
    """A command that serves HTTP, on a port of its own choosing."""

    def __init__(self, process, errors):
        self.process, self._errors = process, errors
        address = re.search(r"http://\S+/", process.stdout.readline())
        assert address, self.log
        self.http = httpx.Client(base_url=address[0], trust_env=False, timeout=30)
        eventually(lambda: self.http.get("healthz").is_success)

    @property
    def log(self):
        return os.pread(self._errors.fileno(), 1_000_000, 0).decode()

    def metric(self, name, **labels):
        for line in self.http.get("metrics").text.splitlines():
            if line.partition("{")[0] == name and all(
                f'{key}="{value}"' in line for key, value in labels.items()
            ):
                return float(line.rpartition(" ")[2])
        return None


@contextmanager
def serving(*arguments, program=PUMPWATCH, cwd=None, **environment):
    command = [program, *map(str, arguments), "--port", "0"]
    with (
        TemporaryFile() as errors,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, text=True, cwd=cwd, env=os.environ | environment
        ) as process,
    ):
        try:
            served = Served(process, errors)
            with closing(served.http):
                yield served
        finally:
            process.terminate()
