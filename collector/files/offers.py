"""The series that a table has to offer: one for each column, or for each tag of a long table."""

from dataclasses import dataclass
from typing import TypeAlias

from ...model.errors import InputError
from ...model.language import tr
from . import limits
from .cells import Cells, positions, tidy
from .headings import Heading, bare_unit, parse_heading
from .numbers import is_no_value, unit_in
from .roles import Roles
from .stamps import count_in, is_stamp
from .states import is_state
from .table import Chunk, Table

Key: TypeAlias = tuple[str, ...]

_ROWS_KEPT = 20
_SAMPLES = 4


@dataclass(frozen=True)
class Offer:
    heading: Heading
    index: int
    """The column of its values."""
    key: Key
    """What its rows have in the asset and tag columns."""
    asset: str
    unit: str
    """Of its first values."""
    samples: tuple[str, ...]
    """Its first few different values, as written."""
    holds_states: bool

    @property
    def label(self) -> str:
        return f"{self.asset} {self.heading.text}" if self.asset else self.heading.text

    @property
    def place(self) -> str:
        """What a map can call it where another has the same heading."""
        return " ".join(self.key) or f"column {self.index + 1}"


def keys_of(chunk: Chunk, roles: Roles) -> list[Key]:
    if not roles.keys:
        return [()] * len(chunk.rows)
    return list(zip(*map(chunk.column, roles.keys), strict=True))


def tidy_key(key: Key) -> Key:
    return tuple(map(tidy, key))


def find_offers(table: Table, roles: Roles, time: int) -> list[Offer]:
    if not roles.keys:
        rows: list[Cells] = [row.cells + [""] * (table.width - len(row.cells)) for row in table.sample]
        return [_offer(table.headings[index], index, (), rows, roles) for index in roles.values]
    offers: list[Offer] = []
    for key, rows in _first_rows(table, roles, time).items():
        tags = key[len(roles.assets) :]
        for index in roles.values:
            heading = _tag_heading(tags, table.headings[index]) if tags else table.headings[index]
            offers.append(_offer(heading, index, key, rows, roles))
    return offers


def _tag_heading(tags: Key, values: Heading) -> Heading:
    heading = parse_heading(
        next(filter(None, tags), "(no tag)"), aliases=[*tags, " ".join(tags), values.text]
    )
    return heading if heading.unit else Heading(heading.text, heading.name, values.unit, heading.aliases)


def _first_rows(table: Table, roles: Roles, time: int) -> dict[Key, list[Cells]]:
    """Goes through the whole file, since a tag may first appear on its last line."""
    found: dict[Key, list[Cells]] = {}
    for chunk in table.chunks():
        for key, rows in positions(keys_of(chunk, roles)).items():
            key = tidy_key(key)
            for row in map(chunk.rows.__getitem__, rows):
                if len(found.get(key, ())) >= _ROWS_KEPT:
                    break
                if is_stamp(row[time]) or count_in(row[time]):
                    kept = found.setdefault(key, [])
                    if not kept or not all(is_no_value(row[index]) for index in roles.values):
                        kept.append(row)
        if len(found) > limits.TAGS:
            raise InputError(
                tr(
                    "{where}: more than {tags:,} different tags. Export fewer.",
                    where=table.where,
                    tags=limits.TAGS,
                )
            )
    return found


def _offer(heading: Heading, index: int, key: Key, rows: list[Cells], roles: Roles) -> Offer:
    rows = [row for row in rows if not is_no_value(row[index])][:_ROWS_KEPT] or rows[:1]
    beside = roles.units.get(index)
    units = [unit_in(row[index]) or ("" if beside is None else bare_unit(tidy(row[beside]))) for row in rows]
    # One damaged cell, such as "12x", does not give a column its unit.
    stated = [unit for unit in units if unit]
    usual = (
        max(stated, key=stated.count)
        if stated and (beside is not None or 2 * len(stated) > len(units))
        else ""
    )
    asset = "/".join(key[: len(roles.assets)])
    cells = [cell for row in rows if (cell := tidy(row[index]))]
    samples = tuple(dict.fromkeys(cells))[:_SAMPLES]
    return Offer(heading, index, key, asset, usual or heading.unit, samples, any(map(is_state, cells)))
