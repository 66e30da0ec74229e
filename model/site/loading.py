"""From a file to a checked site, or to a list of everything that is wrong with it."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import TypeAlias

from pydantic import ValidationError

from ..errors import InputError
from .document import Document
from .explaining import explain, reason_of
from .profiles import apply_profiles, find_profile
from .references import Doubts, broken_references
from .schema import Site
from .wiring import spell_out_signals

CurveReader: TypeAlias = Callable[[Path], list[dict[str, float]]]


def load_site(
    path: Path,
    *,
    environment: Mapping[str, str],
    profiles: Path,
    read_curve: CurveReader,
    on_profile: Callable[[Path], object] = lambda _: None,
) -> Site:
    """Read and check a site file. Profiles and curve files are read into the result.

    `on_profile` is told of each profile's file before it is read, so that changes to it can be watched.
    """
    document = Document(path, environment)
    if not isinstance(document.data, dict):
        raise InputError(
            f'{path}:1  a site file has the keys "timezone" and "stations". "pumpwatch init" writes one.'
        )

    def find(name: str) -> Path:
        on_profile(file := find_profile(name, profiles, path.parent))
        return file

    doubts = Doubts()
    mistakes = [
        *apply_profiles(document.data, find, doubts),
        *spell_out_signals(document.data, doubts),
        *broken_references(document.data, doubts),
    ]
    context = {
        "read_curve": cache(lambda file: read_curve(path.parent / file)),
        "first_reason": lambda error: reason_of(error.errors()[0]),
    }
    site = None
    try:
        site = Site.model_validate(document.data, context=context)
    except ValidationError as error:
        found = {mistake.place for mistake in mistakes}
        mistakes += [mistake for mistake in explain(error, Site) if mistake.place not in found]
    if document.mistakes or mistakes or site is None:
        raise document.error(mistakes)
    return site
