"""A tool's input, from a file or from a caller, checked as a site file is."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from ..errors import InputError
from ..site.document import Document, Mistake
from ..site.explaining import explain, reason_of
from ..site.fields import Section
from ..site.loading import CurveReader

S = TypeVar("S", bound=Section)


class Mistakes(InputError):
    """Everything that is wrong with an input, each with its place, so that a form can point at its field."""

    def __init__(self, found: list[Mistake]) -> None:
        self.found = found
        super().__init__("\n".join(f"{_key(one)}{one.reason}" for one in found))


def checked(kind: type[S], given: Mapping[str, Any], read_curve: CurveReader | None = None) -> S:
    """Without `read_curve`, a curve must come with its points: a form cannot name a file on the server."""
    context = read_curve and {
        "read_curve": read_curve,
        "first_reason": lambda error: reason_of(error.errors()[0]),
    }
    try:
        return kind.model_validate(dict(given), context=context)
    except ValidationError as error:
        found = explain(error, kind)
        # A list whose only entry was refused is also called empty.
        holders = {one.place[:depth] for one in found for depth in range(1, len(one.place))}
        raise Mistakes([one for one in found if one.place not in holders]) from None


def read_checked(kind: type[S], path: Path, read_curve: CurveReader | None = None) -> S:
    """From YAML. Mistakes name their lines, and a curve file is looked for beside this one."""
    document = Document(path, environment={})
    if not isinstance(document.data, dict):
        required_first = sorted(kind.model_fields, key=lambda key: not kind.model_fields[key].is_required())
        raise InputError(f"{path}:1  expected YAML with keys among: {', '.join(required_first)}.")
    try:
        result = checked(kind, document.data, read_curve and (lambda file: read_curve(path.parent / file)))
    except Mistakes as error:
        raise document.error(document.mistakes + error.found) from None
    if document.mistakes:
        raise document.error(document.mistakes)
    return result


def _key(mistake: Mistake) -> str:
    key = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in mistake.place)
    return f"{key.lstrip('.')}: " if key else ""
