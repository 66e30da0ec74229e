"""Which of a table's series are imported, and as what."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ...model.errors import InputError
from ...model.language import tr
from ...model.units import is_unit
from .cells import listed
from .grid import NotHereError
from .headings import fits, last_bracket
from .maps import for_each_pump, resolve_map
from .offers import Offer
from .options import ReadOptions
from .pump_names import known_pump
from .recognition import UNITLESS, is_between_lines, recognise
from .results import Column


class Source(NamedTuple):
    column: Column
    offer: Offer
    unit_is_given: bool = False
    """By a map, which then overrules the file."""
    certain: bool = True


def select(offers: list[Offer], owners: dict[str, str], options: ReadOptions, where: str) -> list[Source]:
    """`owners` is what `asset_owners` gave."""
    if options.maps:
        maps = [one for typed in options.maps for one in for_each_pump(typed, offers, options)]
        sources = [source for typed in maps for source in _mapped(typed, offers, owners, options, where)]
        if not options.only_mapped:
            sources += _beyond_doubt(recognised(offers, owners, options.pumps), sources, options, where)
    else:
        sources = _for_target(recognised(offers, owners, options.pumps), options, where)
    if not sources:
        raise nothing_recognised(offers, options, where)
    for rivals in by_signal(sources):
        if len(rivals) > 1:
            raise _rivalry(rivals, bool(options.maps), where)
    for source in sources:
        _check_unit(source.column, where)
    return sources


def recognised(offers: list[Offer], owners: dict[str, str], pumps: tuple[str, ...]) -> list[Source]:
    sources: list[Source] = []
    for offer in offers:
        if offer.asset in owners and (
            meaning := recognise(offer.heading, offer.unit, offer.holds_states, pumps)
        ):
            column = Column(offer.label, owners[offer.asset] or meaning.pump, meaning.signal, offer.unit)
            sources.append(Source(column, offer, certain=meaning.certain))
    return without_outranked(sources)


def without_outranked(sources: list[Source]) -> list[Source]:
    certain = {(source.column.pump, source.column.signal) for source in sources if source.certain}
    kept: list[Source] = []
    for source in sources:
        claim = source.column.pump, source.column.signal
        if source.certain or claim not in certain:
            kept.append(source)
            if source.column.signal == "voltage" and is_between_lines(source.offer.heading.name):
                certain.add(claim)  # one of the three is enough
    return kept


def as_map(source: Source) -> str:
    unit = f":{source.column.unit}" if source.unit_is_given else ""
    return f'--map "{_name(source.column)}={source.column.heading}{unit}"'


def by_signal(sources: list[Source]) -> Iterable[list[Source]]:
    claims: defaultdict[tuple[str, str], list[Source]] = defaultdict(list)
    for source in sources:
        claims[source.column.pump, source.column.signal].append(source)
    return claims.values()


def nothing_recognised(offers: list[Offer], options: ReadOptions, where: str) -> InputError:
    labels = list(dict.fromkeys(offer.label for offer in offers))
    flows = [offer for offer in offers if offer.unit and fits(offer.unit, "flow")]
    example = flows[0].label if flows else "COLUMN:m3/h"
    pump = f"{options.pumps[0]}." if options.pumps else ""
    return NotHereError(
        tr(
            "{where}: no signal was recognised among {labels}. Say what each holds, such as --map "
            '"{pump}flow={example}".',
            where=where,
            labels=listed(labels),
            pump=pump,
            example=example,
        )
    )


def _for_target(sources: list[Source], options: ReadOptions, where: str) -> list[Source]:
    """Turns the pumps that headings name into the site's, and drops the others' columns."""
    named = list(dict.fromkeys(source.column.pump for source in sources if source.column.pump))
    if options.pumps:
        pumps = {name: known_pump(name, options.pumps) for name in named}
    elif own := known_pump(options.target.partition("/")[2], named):
        pumps = {own: ""}
    else:
        pumps = dict.fromkeys(named, "")
        if len(named) > 1:
            first = next(source.column for source in sources if source.column.pump)
            raise InputError(
                tr(
                    "{where}: the headings name several pumps ({named}). Give their station to --to, or "
                    'choose columns, such as --map "{signal}={heading}".',
                    where=where,
                    named=listed(named),
                    signal=first.signal,
                    heading=first.heading,
                )
            )
    return without_outranked(
        [
            source._replace(column=replace(source.column, pump=pump))
            for source in sources
            if (pump := (pumps | {"": ""}).get(source.column.pump)) is not None
        ]
    )


def _mapped(
    typed: str, offers: list[Offer], owners: dict[str, str], options: ReadOptions, where: str
) -> list[Source]:
    mapped = resolve_map(typed, offers, options, where)
    chosen = mapped.offers
    if len(chosen) > 1:
        chosen = [
            offer for offer in chosen if offer.asset in owners and mapped.pump in ("", owners[offer.asset])
        ]
    if not chosen:
        assets = listed(offer.asset for offer in mapped.offers)
        raise InputError(
            tr(
                '{where}: --map "{typed}" fits only rows of other assets: {assets}.',
                where=where,
                typed=typed,
                assets=assets,
            )
        )
    return [
        Source(
            Column(
                offer.label,
                mapped.pump or owners.get(offer.asset, ""),
                mapped.signal,
                mapped.unit or offer.unit,
            ),
            offer,
            unit_is_given=bool(mapped.unit),
        )
        for offer in chosen
    ]


def _beyond_doubt(
    found: list[Source], mapped: list[Source], options: ReadOptions, where: str
) -> list[Source]:
    """The recognised columns that can join the mapped ones without a further question."""
    taken = {(source.column.pump, source.column.signal) for source in mapped}
    try:
        own = _for_target(found, options, where)
    except InputError:  # the headings name several pumps, and which is meant is not known
        own = [source for source in found if not source.column.pump]
    free = [source for source in own if all(source.offer != other.offer for other in mapped)]
    return [
        source
        for source, *rivals in by_signal(free)
        if not rivals
        and _has_its_unit(source.column)
        and (source.column.pump, source.column.signal) not in taken
    ]


def _has_its_unit(column: Column) -> bool:
    return fits(column.unit, column.signal) if column.unit else column.signal in UNITLESS


def _check_unit(column: Column, where: str) -> None:
    if _has_its_unit(column):
        return
    if not column.unit:
        bracket = last_bracket(column.heading)
        cause = (
            tr('has "{bracket}", which is not a known unit', bracket=bracket)
            if bracket
            else tr("states no unit that is known")
        )
    elif is_unit(column.unit):
        cause = tr('is in "{unit}", which is no unit of {signal}', unit=column.unit, signal=column.signal)
    else:
        cause = tr('is in "{unit}", which is not a known unit', unit=column.unit)
    raise InputError(
        tr(
            '{where}: "{heading}" {cause}. Give it with --map "{column}={heading}:UNIT".',
            where=where,
            heading=column.heading,
            cause=cause,
            column=_name(column),
        )
    )


def _rivalry(rivals: list[Source], mapped: bool, where: str) -> InputError:
    first = rivals[0]
    headings = [source.column.heading for source in rivals]
    if mapped:
        return InputError(
            tr(
                "{where}: {headings} are each mapped to {column}. Keep one --map.",
                where=where,
                headings=listed(headings),
                column=_name(first.column),
            )
        )
    choice = headings[0] if headings.count(headings[0]) == 1 else f"column {first.offer.index + 1}"
    return InputError(
        tr(
            '{where}: {headings} could each be {column}. Choose one, such as --map "{column}={choice}".',
            where=where,
            headings=listed(headings),
            column=_name(first.column),
            choice=choice,
        )
    )


def _name(column: Column) -> str:
    return f"{column.pump}.{column.signal}" if column.pump else column.signal
