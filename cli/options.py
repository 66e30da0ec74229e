"""The arguments that several commands take, and the workspace that they open."""

import getpass
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..model.assets import Asset
from ..model.errors import InputError
from ..model.readers import Language, written_for
from .output import complain, progress_bar

if TYPE_CHECKING:
    from ..service.workspace import Workspace

SitePath = Annotated[Path, typer.Argument(metavar="SITE", help="The site file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
For = Annotated[str, typer.Option("--for", metavar="ASSET", help="A station (north) or a pump (north/p1).")]
ForPump = Annotated[str, typer.Option("--for", metavar="PUMP", help="A pump, like north/p1.")]
ForStation = Annotated[str, typer.Option("--for", metavar="STATION", help="A station, like north.")]
ForOrAll = Annotated[
    str | None,
    typer.Option("--for", metavar="ASSET", help="A station (north) or a pump (north/p1). Default: all."),
]
From = Annotated[
    str | None,
    typer.Option("--from", metavar="TIME", help="ISO 8601, in the site's zone unless it has an offset."),
]
To = Annotated[str | None, typer.Option("--to", metavar="TIME", help="The end, which is not included.")]
By = Annotated[
    str | None, typer.Option("--by", metavar="NAME", help="Who does this. Default: your login name.")
]
PageLanguage = Annotated[
    Language | None,
    typer.Option("--language", help="Of the --html page. Default: the site's display.language."),
]


@contextmanager
def opened(
    path: Path, change: tuple[str, object] | None = None, by: str | None = None
) -> Iterator["Workspace"]:
    """`change` is an action and its target, which go on the record if the command succeeds."""
    from ..service.access.changes import COMMAND_LINE, record_change
    from ..service.workspace import SiteFile, Workspace

    with closing(Workspace(SiteFile(path))) as workspace:
        yield workspace
        if change:
            record_change(workspace, by or _login_name(), COMMAND_LINE, change[0], str(change[1]))


def up_to_date(workspace: "Workspace", name: str | None) -> Asset | None:
    """Find an asset, or take the whole site, and derive whatever a changed site file calls for."""
    from ..service.pipeline.catching_up import catch_up

    asset = None if name is None else workspace.site.find(name)
    with progress_bar() as show:
        for station in [asset.station] if asset else workspace.site.stations:
            catch_up(workspace, station, on_progress=partial(show, f"Analysing {station}"))
    return asset


def current_asset(workspace: "Workspace", name: str) -> Asset:
    up_to_date(workspace, name)
    return workspace.site.find(name)


def check_page_language(language: Language | None, html: Path | None) -> None:
    if language and not html:
        raise InputError("--language goes with --html. The command line itself is in English.")


def write_page(
    workspace: "Workspace", html: Path, language: Language | None, page: Callable[[], str]
) -> None:
    from ..service.saving import saving

    with saving(html, ".html", ".htm") as draft, written_for(workspace.site.display.reader(language)):
        draft.write_text(page(), encoding="utf-8")
    complain(f"Wrote {html}.")


def author(name: str | None) -> str:
    if name := name or _login_name():
        return name
    raise InputError("Say who you are with --by.")


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return ""
