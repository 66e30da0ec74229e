"""Pumps and engines to choose from: a folder of the user's own files, and the examples that are built in."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from ...model.engineering.catalogue import CatalogueFile, CataloguePump
from ...model.engineering.checking import read_checked
from ...model.engineering.engines import Engine
from ...model.errors import InputError, NotFoundError, suggestion
from ...model.language import tr

if TYPE_CHECKING:
    from ..workspace import Workspace

MOST_FILES = 5000

_BUILT_IN = Path(__file__).with_name("builtin")
_Entry = TypeVar("_Entry", CataloguePump, Engine)


@dataclass(frozen=True)
class Catalogue:
    """Each pump and engine by its name."""

    pumps: Mapping[str, CataloguePump]
    engines: Mapping[str, Engine]

    def pump(self, name: str) -> CataloguePump:
        """In any case of letters."""
        if found := _find(self.pumps, name):
            return found
        raise NotFoundError(
            tr('the catalogue has no pump "{name}".', name=name) + suggestion(name, self.pumps)
        )

    def engine(self, name: str) -> Engine:
        if found := _find(self.engines, name):
            return found
        raise NotFoundError(
            tr('the catalogue has no engine "{name}".', name=name) + suggestion(name, self.engines)
        )


def read_catalogue(folder: str | Path | None = None, *, built_in: bool = True) -> Catalogue:
    """The YAML files in a folder and in the folders directly inside it, up to 5,000.

    Each holds one `pump` or one `engine`, which takes the place of a built-in one of the same name.
    The mistakes of all the files are raised at once.

    >>> read_catalogue().pump("mark dy").speed
    3500.0
    """
    examples = _examples() if built_in else Catalogue({}, {})
    own = Catalogue({}, {}) if folder is None else _read_folder(Path(folder))
    return Catalogue(_joined(own.pumps, examples.pumps), _joined(own.engines, examples.engines))


def site_catalogue(workspace: "Workspace") -> Catalogue:
    folder = workspace.site.catalogue
    return read_catalogue(folder and workspace.site_file.path.parent / folder)


def or_built_in(catalogue: Catalogue | None) -> Catalogue:
    """Never a folder's name, which might have come from a form."""
    if not isinstance(catalogue, Catalogue | None):
        raise InputError(tr('"catalogue" takes the result of read_catalogue().'))
    return catalogue or read_catalogue()


def read_curve(path: Path) -> list[dict[str, float]]:
    """The readers of tables are slow to load, and few inputs need them."""
    from ...collector import files

    return files.read_curve(path)


@cache
def _examples() -> Catalogue:
    return _read_folder(_BUILT_IN)


def _read_folder(folder: Path) -> Catalogue:
    pumps, engines, mistakes = {}, {}, []
    sources: dict[tuple[type, str], Path] = {}
    for path in _files(folder):
        try:
            file = read_checked(CatalogueFile, path, read_curve)
        except InputError as error:
            mistakes.append(str(error))
            continue
        for entry in filter(None, (file.pump, file.engine)):
            name = (entry.name or "").strip() or path.stem
            if (first := sources.setdefault((type(entry), name.casefold()), path)) != path:
                mistakes.append(
                    tr('{path}: "{name}" is also in {first}. Rename one.', path=path, name=name, first=first)
                )
            (pumps if file.pump else engines)[name] = entry.model_copy(update={"name": name})
    if mistakes:
        raise InputError("\n".join(mistakes))
    return Catalogue(pumps, engines)


def _files(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise InputError(tr("{folder}: not a folder. A catalogue is a folder of YAML files.", folder=folder))
    wanted = (
        path
        for path in chain(folder.glob("*"), folder.glob("*/*"))
        if path.suffix.lower() in (".yaml", ".yml")
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
    )
    paths = sorted(islice(wanted, MOST_FILES + 1))
    if not 0 < len(paths) <= MOST_FILES:
        raise InputError(
            tr("{folder}: a catalogue holds from 1 to {most:,} YAML files.", folder=folder, most=MOST_FILES)
        )
    return paths


def _find(entries: Mapping[str, _Entry], name: str) -> _Entry | None:
    wanted = name.strip().casefold()
    return next((entry for known, entry in entries.items() if known.casefold() == wanted), None)


def _joined(own: Mapping[str, _Entry], examples: Mapping[str, _Entry]) -> dict[str, _Entry]:
    return {**own, **{name: entry for name, entry in examples.items() if not _find(own, name)}}
