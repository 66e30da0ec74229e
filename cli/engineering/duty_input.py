"""The input of a duty point or a selection: from a file or a monitored pump, and then from flags."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ...model.errors import InputError
from ..options import current_asset, opened
from ..output import say
from .files import from_file

if TYPE_CHECKING:
    from ...model.site.fields import Section
    from ...service.engineering.working import Worked

W = TypeVar("W", bound="Worked")


class Start(NamedTuple):
    given: dict[str, Any]
    notes: list[str]
    """What monitoring could and could not tell."""
    catalogue: Path | None

    def answer(self, tool: Callable[..., W], given: dict[str, Any]) -> W:
        from ...service.engineering.catalogue import read_catalogue

        catalogue = read_catalogue(self.catalogue)
        try:
            result = tool(**given, catalogue=catalogue)
        except InputError as error:
            raise InputError("\n- ".join([str(error), *self.notes])) from None
        result.notes = [*self.notes, *result.notes]
        return result


def given_by(
    kind: "type[Section]",
    file: Path | None,
    site: Path | None,
    pump: str | None,
    catalogue: Path | None,
    draft: bool,
    static_head: str | None,
    optional: bool = False,
) -> Start:
    """`optional` says that flags may be the whole input."""
    from ...model.engineering.duty import Duty

    if (file and site) or not (file or site or optional) or bool(site) != bool(pump):
        raise InputError("Give either a FILE, or --site SITE with --for PUMP.")
    if not (site and pump):
        if draft:
            raise InputError("--draft needs --site SITE with --for PUMP.")
        return Start(from_file(kind, file) if file else {}, [], catalogue)
    from ...service.engineering.monitored import starting_point

    with opened(site) as workspace:
        workspace.site.find_pump(pump)
        start = starting_point(workspace, current_asset(workspace, pump), static_head is not None)
    if not catalogue and workspace.site.catalogue:
        catalogue = site.parent / workspace.site.catalogue
    return Start(start.duty if kind is Duty else start.selection, start.notes, catalogue)


def overridden(given: dict[str, Any], static_head: str | None = None, **flags: Any) -> dict[str, Any]:
    if flags.get("flow") and given.get("present"):  # its power was that at the old flow
        present = _keys(given["present"])
        given = given | {"present": present | {"flow": present.get("flow") or given["flow"]}}
    if flags.get("head"):
        given = {key: value for key, value in given.items() if key != "system"}
    elif static_head is not None and given.get("head"):  # the duty is then a point of the system
        point = {"flow": given["flow"], "head": given["head"]}
        given = {key: value for key, value in given.items() if key != "head"} | {"system": {"point": point}}
    if flags.get("hours_per_day") is not None or flags.get("hours_per_year") is not None:
        given = {key: value for key, value in given.items() if not key.startswith("hours_per_")}
    given = given | {key: value for key, value in flags.items() if value is not None}
    if static_head is None:
        return given
    if not (system := given.get("system")):
        raise InputError("--static-head needs a system, and this duty has only a head.")
    return given | {"system": _with_its_losses(_keys(system)) | {"static_head": static_head}}


def _with_its_losses(system: dict[str, Any]) -> dict[str, Any]:
    """A known point keeps its own static head, or the difference would pass for losses."""
    point, static = system.get("point"), system.get("static_head")
    if not point or static is None:
        return system
    if (point := _keys(point)).get("static_head") is None:
        point["static_head"] = static[0] if isinstance(static, tuple) else static
    return system | {"point": point}


def _keys(section: "Section | dict[str, Any]") -> dict[str, Any]:
    return dict(section if isinstance(section, dict) else vars(section))


def print_draft(given: dict[str, Any], notes: list[str]) -> None:
    import yaml

    for note in notes:
        say(f"# {note}")
    say(yaml.safe_dump(given, sort_keys=False, default_flow_style=None, allow_unicode=True).rstrip())
