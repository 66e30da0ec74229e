"""History files into the store: all or nothing, harmless to repeat, and reversible."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TypeAlias

import numpy as np
from pydantic import BaseModel

from ...analytics.holding import LONGEST_SPACING, hold
from ...collector.files import Column, HistoryFile, Holding, PerRow, ReadOptions, UseColumns
from ...model.assets import Asset, Channel
from ...model.errors import InputError, NotFoundError
from ...model.language import tr
from ...model.readings import Series, Times
from ...model.site.schema import Site
from ...model.times import Millis, to_datetime
from ...storage import catalog, imports, writing
from ..pipeline.catching_up import catch_up
from ..workspace import Workspace
from .import_summary import ImportSummary, Tally

Progress: TypeAlias = Callable[[str, float], None]


class PastImport(BaseModel):
    id: int
    file: str
    asset: str
    imported_at: datetime
    undone: bool
    readings: int
    first: datetime | None
    last: datetime | None


def import_file(
    workspace: Workspace,
    path: Path,
    target: Asset,
    options: ReadOptions,
    *,
    max_age: Millis = 0,
    per_row: PerRow | None = None,
    dry_run: bool = False,
    on_progress: Progress = lambda stage, share: None,
) -> ImportSummary:
    file = HistoryFile(path, aimed_at(options, workspace.site, target))
    tally = Tally(workspace.site, target, max_age, workspace.clock())

    def vouched(column: Column) -> bool:
        asset = tally.channel(column).asset
        settings = workspace.site.pump(asset) if asset.pump else workspace.site.stations[asset.station]
        return file.is_own_export or column.signal in settings.counters

    def held(times: Times) -> Times:
        return hold(Series.of(times, np.zeros(len(times)), max_age)).ends - times

    holding = Holding(held, LONGEST_SPACING, max_age)
    use = UseColumns(path, file.columns, per_row, vouched, holding, options.zone)

    def batches() -> Iterator[dict[Channel, Series]]:
        for batch in use.batches(file.batches()):
            parts: dict[Channel, list[Series]] = {}
            for column, times, values in batch.readings:
                parts.setdefault(tally.channel(column), []).append(Series.of(times, values, max_age))
            merged = {channel: Series.merged(own) for channel, own in parts.items()}
            tally.take(merged, given={channel: sum(map(len, own)) for channel, own in parts.items()})
            yield merged
            on_progress("Reading", batch.progress)
        if not tally.readings:
            why = "".join(
                tr(
                    " Left out: {reason}, first on line {first_line}.",
                    reason=one.reason,
                    first_line=one.first_line,
                )
                for one in file.skipped[:3]
            )
            raise InputError(tr("{path}: the chosen columns hold no readings.{why}", path=path, why=why))

    if dry_run:
        first = min(int(series.times[0]) for batch in batches() for series in batch.values())
        with workspace.database.reading() as connection:
            writing.must_not_be_frozen(connection, target.station, first)
        return tally.summary(path, file, use, None, "dry_run")
    number, new = store(workspace, path.name, target, batches(), max_age)
    catch_up(workspace, target.station, on_progress=lambda share: on_progress("Analysing", share))
    return tally.summary(path, file, use, number, "imported" if new else "already_imported")


def aimed_at(options: ReadOptions, site: Site, target: Asset) -> ReadOptions:
    pumps = () if target.pump else tuple(site.stations[target.station].pumps)
    return replace(options, pumps=pumps, target=str(target))


def store(
    workspace: Workspace,
    name: str,
    target: Asset,
    batches: Iterable[Mapping[Channel, Series]],
    max_age: Millis = 0,
) -> tuple[int, bool]:
    """Store readings as one import. Returns its id, and False if the same had been imported before."""
    database = workspace.database
    digest = hashlib.sha256(str(max_age).encode())
    with _only_import(workspace):
        with database.writing() as connection:
            source = imports.begin(connection, name, str(target), max_age, workspace.clock())
        for batch in batches:
            for channel, series in sorted(batch.items()):
                digest.update(repr(channel).encode() + series.times.tobytes() + series.values.tobytes())
                with database.writing() as connection:
                    stream = writing.Stream(
                        channel.asset.station, catalog.channel_id(connection, channel), source
                    )
                with database.reading() as connection:
                    change = writing.merge_into_blocks(connection, stream, series)
                with database.writing() as connection:
                    writing.write_blocks(connection, change)
        with database.writing() as connection:
            if twin := imports.twin(connection, digest.hexdigest()):
                return twin, False
            imports.commit(connection, source, digest.hexdigest())
            return source, True


def past_imports(workspace: Workspace) -> list[PastImport]:
    with workspace.database.reading() as connection:
        return [
            PastImport(
                id=one.id,
                file=one.name,
                asset=one.target,
                imported_at=to_datetime(one.created_at),
                undone=one.state == catalog.UNDONE,
                readings=one.readings,
                first=to_datetime(one.first) if one.first else None,
                last=to_datetime(one.last) if one.last else None,
            )
            for one in imports.listed(connection)
        ]


def undo_import(workspace: Workspace, number: int) -> PastImport:
    """Whatever the import had overlaid shows again."""
    with _only_import(workspace):
        past = next((one for one in past_imports(workspace) if one.id == number), None)
        if past is None:
            raise NotFoundError(
                tr('There is no import {number}. "pumpwatch imports" lists them.', number=number)
            )
        if past.undone:
            raise InputError(tr("Import {number} has already been undone.", number=number))
        with workspace.database.writing() as connection:
            imports.undo(connection, number)
    if (station := past.asset.partition("/")[0]) in workspace.site.stations:
        catch_up(workspace, station)
    return past.model_copy(update={"undone": True})


@contextmanager
def _only_import(workspace: Workspace) -> Iterator[None]:
    """With one import at a time, anything unfinished is known to be dead, and is swept away afterwards."""
    database = workspace.database
    with database.lock("import"):
        try:
            yield
        finally:
            with database.reading() as connection:
                leftovers = imports.leftovers(connection)
            while leftovers:
                with database.writing() as connection:
                    if not imports.sweep(connection, leftovers[-1]):
                        leftovers.pop()
