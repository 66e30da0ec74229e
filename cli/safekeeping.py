"""`backup`, `restore` and `move`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .options import AsJson, SitePath, opened
from .output import complain, print_json, progress_bar, say

if TYPE_CHECKING:
    from ..service.safekeeping import Copied

commands = typer.Typer()

Backup = Annotated[Path, typer.Argument(metavar="FILE", help="The backup, which is one SQLite file.")]


@commands.command()
def backup(
    site: SitePath,
    file: Backup,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    as_json: AsJson = False,
) -> None:
    """Copy the database into a file. The service may go on running."""
    from ..service.safekeeping import back_up
    from ..service.workspace import SiteFile

    with progress_bar() as show:
        copied = back_up(SiteFile(site), file, force, show)
    _tell(copied, as_json, "Keep the site file with it.")


@commands.command()
def restore(
    site: SitePath,
    file: Backup,
    force: Annotated[
        bool, typer.Option("--force", help="Replace the database even if it holds data or is in use.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Fill the database from a backup."""
    from ..service import safekeeping
    from ..service.workspace import SiteFile

    with progress_bar() as show:
        copied = safekeeping.restore(SiteFile(site), file, force, show)
    with opened(site, change=("restore", file)):
        _tell(copied, as_json, "Start the service, or restart it.")


@commands.command()
def move(
    site: SitePath,
    to: Annotated[
        str,
        typer.Option(
            metavar="URL",
            envvar="PUMPWATCH_MOVE_TO",
            help="Like postgresql://user@host/pumpwatch or sqlite:///pumpwatch.db. "
            "Other users can see a password here, but not in the variable.",
        ),
    ],
    force: Annotated[bool, typer.Option("--force", help="Replace whatever that database holds.")] = False,
    as_json: AsJson = False,
) -> None:
    """Move a site between SQLite and PostgreSQL. Stop the service first."""
    from ..service import safekeeping
    from ..service.workspace import SiteFile

    with progress_bar() as show:
        copied = safekeeping.move(SiteFile(site), to, force, show)
    _tell(
        copied,
        as_json,
        "The site still uses the old one, which is unchanged. Put the new address in the site file's "
        "`database`, or in PUMPWATCH_DATABASE, before you start the service.",
    )


def _tell(copied: "Copied", as_json: bool, next_step: str) -> None:
    for warning in copied.warnings:
        complain(warning)
    if as_json:
        print_json(copied)
    else:
        say(f"Copied {sum(copied.rows.values()):,} rows from {copied.source} to {copied.target}.")
        say(next_step)
