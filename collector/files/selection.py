"""Which of a table's series are imported, and as what."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ...model.errors import InputError
from ...model.language import tr
from ...model.units import is_unit
from .cells import listed
from .controls import SIGNAL, TARGET, UNIT, worded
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
            sources += _beyond_doubt(surely_own(offers, owners, options), sources)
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
    return _without_outranked(sources)


def surely_own(offers: list[Offer], owners: dict[str, str], options: ReadOptions) -> list[Source]:
    """The recognised columns that are known to be the target's."""
    found = recognised(offers, owners, options.pumps)
    try:
        return _for_target(found, options, "")
    except InputError:  # the headings name several pumps, and which is meant is not known
        return [source for source in found if not source.column.pump]


def _without_outranked(sources: list[Source]) -> list[Source]:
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


def _such_as(name: str, column: str) -> str:
    """The end of a sentence that asks for a map."""
    return worded(
        tr('such as --map "{name}={column}"', name=name, column=column),
        tr("under {control}", control=SIGNAL.quoted),
    )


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
            "{where}: no signal was recognised among {labels}. Say what each holds, {how}.",
            where=where,
            labels=listed(labels),
            how=_such_as(f"{pump}flow", example),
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
                    "{where}: the headings name several pumps ({named}). Give {control} their station, or "
                    "choose columns, {how}.",
                    where=where,
                    named=listed(named),
                    control=TARGET.named(),
                    how=_such_as(first.signal, first.heading),
                )
            )
    return _without_outranked(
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
                "{where}: {asked} fits only rows of other assets: {assets}.",
                where=where,
                asked=mapped.asked,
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


def _beyond_doubt(own: list[Source], mapped: list[Source]) -> list[Source]:
    """The recognised columns that can join the mapped ones without a further question."""
    taken = {(source.column.pump, source.column.signal) for source in mapped}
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
    how = worded(
        tr('with --map "{name}={heading}:UNIT"', name=_name(column), heading=column.heading),
        tr("under {control}", control=UNIT.quoted),
    )
    raise InputError(
        tr(
            '{where}: "{heading}" {cause}. Give it {how}.',
            where=where,
            heading=column.heading,
            cause=cause,
            how=how,
        )
    )


def _rivalry(rivals: list[Source], mapped: bool, where: str) -> InputError:
    first, headings = rivals[0], [source.column.heading for source in rivals]
    name = _name(first.column)
    choice = headings[0] if headings.count(headings[0]) == 1 else first.offer.place
    words = {"where": where, "headings": listed(headings), "name": name, "how": _such_as(name, choice)}
    return InputError(
        tr("{where}: {headings} are each mapped to {name}. Keep one.", **words)
        if mapped
        else tr("{where}: {headings} could each be {name}. Choose one, {how}.", **words)
    )


def _name(column: Column) -> str:
    return f"{column.pump}.{column.signal}" if column.pump else column.signal
