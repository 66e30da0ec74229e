"""The English sentences and names in `texts/`, by section and key, as yet untranslated."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml


def texts(section: str) -> dict[str, Any]:
    return _sections()[section]


@cache
def _sections() -> dict[str, dict[str, Any]]:
    sections: dict[str, dict[str, Any]] = {}
    for path in sorted(Path(__file__).with_name("texts").glob("*.yaml")):
        for name, entries in yaml.safe_load(path.read_bytes()).items():
            sections.setdefault(name, {}).update(entries)
    return sections
