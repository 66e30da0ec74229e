"""What a user can say about a history file, as it is typed on the command line or in the console."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

from ...collector.files import PerRow, ReadOptions, controls
from ...collector.files.options import DateOrder, Mark
from ...model.assets import Asset
from ...model.errors import InputError
from ...model.language import tr
from ...model.site.schema import Site, known_zone
from ...model.times import DAY, Millis, parse_duration
from ..workspace import Workspace
from .import_summary import ImportSummary
from .importing import Progress, import_file

# By the names of the fields below, in the order of the console's form.
CONTROLS = {
    "date_order": controls.DATE_ORDER,
    "decimal": controls.DECIMAL,
    "per_row": controls.PER_ROW,
    "timezone": controls.TIMEZONE,
    "day": controls.DATE,
    "time_column": controls.TIME_COLUMN,
    "clock_offset": controls.CLOCK_OFFSET,
    "max_age": controls.MAX_AGE,
    "sheet": controls.SHEET,
    "encoding": controls.ENCODING,
}


@dataclass(frozen=True)
class ImportChoices:
    maps: tuple[str, ...] = ()
    only_mapped: bool = False
    day: str | None = None
    timezone: str | None = None
    clock_offset: str | None = None
    max_age: str | None = None
    per_row: PerRow | None = None
    date_order: DateOrder | None = None
    decimal: Mark | None = None
    sheet: str | None = None
    encoding: str | None = None
    time_column: str | None = None

    def read_options(self, site: Site) -> ReadOptions:
        if self.only_mapped and not self.maps:
            raise InputError("--only-mapped needs at least one --map.")
        return ReadOptions(
            zone=ZoneInfo(known_zone(self.timezone)) if self.timezone else site.zone,
            maps=self.maps,
            only_mapped=self.only_mapped,
            date=_day(self.day) if self.day else None,
            sheet=self.sheet,
            date_order=self.date_order,
            decimal=self.decimal,
            encoding=self.encoding,
            time_column=self.time_column,
            clock_offset=parse_duration(self.clock_offset or "0"),
        )

    def held_for(self) -> Millis:
        held = parse_duration(self.max_age) if self.max_age else 0
        if self.max_age and not 0 < held <= 7 * DAY:
            raise InputError(
                tr("{control} is more than zero, and 7 days at most.", control=controls.MAX_AGE.named())
            )
        return held


def import_as_chosen(
    workspace: Workspace,
    path: Path,
    target: Asset,
    choices: ImportChoices,
    dry_run: bool,
    on_progress: Progress,
) -> ImportSummary:
    return import_file(
        workspace,
        path,
        target,
        choices.read_options(workspace.site),
        max_age=choices.held_for(),
        per_row=choices.per_row,
        dry_run=dry_run,
        on_progress=on_progress,
    )


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise InputError(
            tr(
                '{control}: "{text}" is not a day. Write it like 2025-03-01.',
                control=controls.DATE.named(),
                text=text,
            )
        ) from None
