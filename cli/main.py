"""The `pumpwatch` command. Each command imports what it needs when it runs, so that `--help` is instant."""

import os
import sys
from typing import Annotated

import typer

from ..model.errors import InputError, StorageError
from . import (
    access,
    alarms,
    baselines,
    decisions,
    engineering,
    history,
    money,
    notifications,
    probe,
    profiles,
    reports,
    safekeeping,
    schemes,
    serving,
    site_files,
)
from .output import complain

app = typer.Typer(
    name="pumpwatch",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for group in (
    serving,
    site_files,
    probe,
    profiles,
    history,
    reports,
    money,
    schemes,
    alarms,
    notifications,
    baselines,
    decisions,
    safekeeping,
    engineering,
    access,
):
    app.add_typer(group.commands)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print("pumpwatch", version("pumpwatch"))
        raise typer.Exit


@app.callback()
def _options(
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Watches installed pumps: what changed, why, what it costs and what to do."""


def main() -> None:
    # The matrices are tiny, and a pool of threads that spin on them starves the pollers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        app()
    except (InputError, StorageError) as error:
        complain(str(error))
        sys.exit(1)
    except OSError as error:
        complain(f"{error.filename}: {error.strerror}." if error.filename else str(error))
        sys.exit(1)
    except Exception as error:
        if os.environ.get("PUMPWATCH_DEBUG"):
            raise
        complain(f"This is a bug in pumpwatch: {error!r}. Set PUMPWATCH_DEBUG=1 for the traceback.")
        sys.exit(70)
