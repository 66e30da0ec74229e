"""The command in a process of its own, forked from one that has the libraries loaded, which takes seconds."""

import multiprocessing
import os
import sys
from pathlib import Path
from subprocess import CompletedProcess
from tempfile import TemporaryDirectory

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does, before numpy is loaded
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    ["pumpwatch.api.app", "pumpwatch.cli.main", "scipy.interpolate", "pint", "rich.table"]
)


def forked(arguments, environment):
    with TemporaryDirectory() as folder:
        outputs = [Path(folder, name) for name in ("out", "err")]
        process = _FORKS.Process(target=_run, args=(arguments, environment, outputs))
        process.start()
        process.join()
        return CompletedProcess(arguments, process.exitcode, *(path.read_text("utf-8") for path in outputs))


def _run(arguments, environment, outputs):
    from pumpwatch.cli.main import main

    for number, path in enumerate(outputs, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), number)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = ["pumpwatch", *arguments]
    main()
