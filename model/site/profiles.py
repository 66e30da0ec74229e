"""Profiles: read from their files, and written into the devices that name them."""

from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from ..errors import InputError, NotFoundError, suggestion
from .document import Document, Mistake
from .explaining import explain
from .modbus import Profile, RegisterMap
from .references import Doubts, mapping
from .registers import ADDRESS_KEYS

_SUFFIXES = (".yaml", ".yml")


class ProfileFile(NamedTuple):
    profile: Profile
    data: dict[str, Any]
    """As written, for devices to take keys from."""


def shipped_profiles(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def find_profile(name: str, folder: Path, beside: Path) -> Path:
    """A name stands for a profile in `folder`, and a file name for a user's own in `beside`."""
    if name.lower().endswith(_SUFFIXES) and name.isprintable():
        return beside / name
    known = shipped_profiles(folder)
    if name in known:
        return known[name]
    advice = suggestion(name, known) + ' "pumpwatch profiles" lists them; one of your own ends in .yaml.'
    raise NotFoundError(f'there is no profile "{name}".{advice}')


def read_profile(path: Path) -> ProfileFile:
    document = Document(path, {})
    if not isinstance(document.data, dict):
        raise InputError(f'{path}:1  a profile has the keys "title" and "points".')
    try:
        profile = Profile.model_validate(document.data)
    except ValidationError as error:
        raise document.error(explain(error, Profile)) from None
    if document.mistakes:
        raise document.error([])
    return ProfileFile(profile, document.data)


def apply_profiles(data: dict[str, Any], find: Callable[[str], Path], doubts: Doubts) -> Iterator[Mistake]:
    """Give each device its profile's keys. What that leaves open is noted in `doubts`."""
    read = cache(lambda name: read_profile(find(name)))
    for name, device in mapping(data, "devices").items():
        if not (isinstance(device, dict) and isinstance(device.get("profile"), str)):
            continue
        try:
            profile, written = read(device["profile"])
        except InputError as error:
            doubts.unknowable.add(name)
            yield Mistake(("devices", name, "profile"), str(error))
            continue
        if isinstance(device.get("points"), str | list):
            continue  # for the schema to refuse
        own, offered = mapping(device, "points"), written["points"]
        for point, keys in profile.asks.items():
            given = mapping(own, point) | {"order": mapping(own, point).get("order") or device.get("order")}
            if missing := [key for key in keys if given.get(key) is None]:
                doubts.unanswered[name, point] = missing
        device |= {key: written.get(key) for key in RegisterMap.keys() if device.get(key) is None}  # noqa: SIM118
        device["points"] = offered | {point: _changed(offered.get(point), one) for point, one in own.items()}
        for point in own.keys() - offered.keys():
            if isinstance(own[point], dict) and not _has_address(own[point]):
                advice = suggestion(point, offered) or " Give it an address to add it."
                yield Mistake(("devices", name, "points", point), f"the profile has no such point.{advice}")


def _changed(offered: dict[str, Any] | None, own: Any) -> Any:
    """With an address, a point replaces the profile's. Without one, it changes only the keys given."""
    if offered and (own is None or (isinstance(own, dict) and not _has_address(own))):
        return offered | (own or {})
    return own


def _has_address(point: dict[str, Any]) -> bool:
    return any(point.get(key) is not None for key in ADDRESS_KEYS)
