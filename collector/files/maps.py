"""`--map [PUMP.]SIGNAL=COLUMN[:UNIT]`"""

from typing import NamedTuple

from ...model.errors import InputError, near_match, suggestion
from ...model.language import tr
from ...model.signals import UNITS, known_signal
from ...model.units import conversion
from .cells import listed
from .controls import UNIT, worded
from .grid import NotHereError
from .headings import Heading, column_number, find_headings
from .offers import Offer
from .options import ReadOptions


class Map(NamedTuple):
    asked: str
    """What a message calls it."""
    pump: str
    signal: str
    unit: str
    offers: list[Offer]
    """More than one where the rows belong to several assets."""


def for_each_pump(typed: str, offers: list[Offer], options: ReadOptions) -> list[str]:
    """`*.flow=Flow *` stands for a map for each of the station's pumps that has such a column."""
    if not typed.lstrip().startswith("*."):
        return [typed]
    if not options.pumps or typed.count("*") < 2:
        raise InputError(
            tr(
                '--map "{typed}": give a station to --to, and write it like "*.flow=Flow of pump *".',
                typed=typed,
            )
        )
    maps = [typed.replace("*", pump) for pump in options.pumps]
    columns = [one.partition("=")[2].strip() for one in maps]
    there = [
        _matching(column, offers) or _matching(column.rpartition(":")[0] or column, offers)
        for column in columns
    ]
    return [one for one, found in zip(maps, there, strict=True) if found] or maps[:1]


def resolve_map(typed: str, offers: list[Offer], options: ReadOptions, where: str) -> Map:
    left, _, column = (part.strip() for part in typed.partition("="))
    if not left or not column:
        raise InputError(tr('--map "{typed}": write it as SIGNAL=COLUMN or SIGNAL=COLUMN:UNIT.', typed=typed))
    pump, _, signal = left.rpartition(".")
    asked = worded(f'--map "{typed}"', f'"{column}"')
    unit = ""
    found = _matching(column, offers)
    if not found and ":" in column:
        name, _, unit = (part.strip() for part in column.rpartition(":"))
        found = _matching(name, offers)
    if not found:
        labels = dict.fromkeys(offer.heading.text for offer in offers)
        advice = near_match(column, labels) or tr(" It has {labels}.", labels=listed(labels))
        raise NotHereError(
            tr(
                "{where}: {asked}: the file has no such column or tag.{advice}",
                where=where,
                asked=asked,
                advice=advice,
            )
        )
    if len({offer.asset for offer in found}) < len(found):
        choices = [offer.heading.text for offer in found]
        if len(set(choices)) < len(choices):
            choices = [offer.place for offer in found]
        raise InputError(
            tr(
                "{where}: {asked} fits several columns. Name one of {choices}.",
                where=where,
                asked=asked,
                choices=listed(choices),
            )
        )
    try:
        signal = known_signal(signal.lower())
        if unit:
            conversion(unit, UNITS[signal])
        return Map(asked, _pump(pump, options), signal, unit, found)
    except InputError as error:
        asked = worded(asked, f'{UNIT.quoted}, "{found[0].label}"')
        raise InputError(f"{asked}: {error}") from None


def _matching(column: str, offers: list[Offer]) -> list[Offer]:
    found = find_headings(column, [offer.heading for offer in offers]) or find_headings(
        column, [Heading(offer.label, f"{offer.asset} {offer.heading.name}") for offer in offers]
    )
    number = column_number(column)
    return [offers[index] for index in found] or [offer for offer in offers if offer.index == number]


def _pump(name: str, options: ReadOptions) -> str:
    if not name or name in options.pumps:
        return name
    for pump in options.pumps:
        if pump.casefold() == name.casefold():
            return pump
    if options.pumps:
        raise InputError(
            tr('the station has no pump "{name}".{hint}', name=name, hint=suggestion(name, options.pumps))
        )
    if name == options.target.partition("/")[2]:
        return ""
    raise InputError(tr('to name pump "{name}" in a map, give its station to --to.', name=name))
