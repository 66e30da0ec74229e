"""A file's columns as a form offers them, whether or not the file can be imported as it is."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from .contents import read_contents
from .grid import Grid, NotHereError
from .opening import read_first
from .options import ReadOptions
from .owners import asset_owners
from .selection import by_signal, nothing_recognised, surely_own


class Offered(NamedTuple):
    heading: str
    name: str
    """For a map: its heading, unless another has the same."""
    samples: tuple[str, ...]
    unit: str
    pump: str = ""
    signal: str = ""
    """Without one it is not imported."""


def preview(path: Path, options: ReadOptions) -> list[Offered]:
    """In the file's order. Of two columns that claim one signal, the first gets it."""
    try:
        return read_first(path, lambda grid: _offered(grid, options, True), options.sheet, options.encoding)
    except NotHereError:  # no sheet has a known heading, so the first with a table will do
        return read_first(path, lambda grid: _offered(grid, options, False), options.sheet, options.encoding)


def _offered(grid: Grid, options: ReadOptions, needs_a_signal: bool) -> list[Offered]:
    table, _, _, offers = read_contents(grid, options.time_column)
    own = surely_own(offers, asset_owners(offers, options, table.where), options)
    if needs_a_signal and not own:
        raise nothing_recognised(offers, options, table.where)
    taken = {first.offer: (first.column.pump, first.column.signal) for first, *_ in by_signal(own)}
    labels = Counter(offer.label for offer in offers)
    return [
        Offered(
            offer.label,
            offer.label if labels[offer.label] == 1 else offer.place,
            offer.samples,
            offer.unit,
            *taken.get(offer, ()),
        )
        for offer in offers
    ]
