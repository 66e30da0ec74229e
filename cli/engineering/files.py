"""A tool's arguments, from a YAML file."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ...model.site.fields import Section


def from_file(kind: "type[Section]", file: Path) -> dict[str, Any]:
    from ...model.engineering.checking import read_checked
    from ...service.engineering.catalogue import read_curve

    return vars(read_checked(kind, file, read_curve))
