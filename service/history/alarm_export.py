"""Alarms as a spreadsheet, in the reader's language and the site's time."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from ...model.alarms import AlarmFilter
from ...model.errors import InputError
from ...model.language import tr
from ...model.readers import current_reader
from ..alarms import search_alarms
from ..labels import cause_name, priority_name, rule_name, state_name
from ..workspace import Workspace
from .spreadsheets import Cell, Table, write_table

MOST_ALARMS = 100_000


def export_alarms(workspace: Workspace, wanted: AlarmFilter, path: Path) -> None:
    """Newest first."""
    if search_alarms(workspace, wanted, slice(0, 0))[1] > MOST_ALARMS:
        raise InputError(tr("That is over {most:,} alarms. Shorten the range.", most=MOST_ALARMS))
    zone = workspace.site.zone

    def there(moment: datetime | None) -> datetime | None:
        return moment and moment.astimezone(zone)

    def rows() -> Iterator[list[Cell]]:
        for one in search_alarms(workspace, wanted, slice(0, MOST_ALARMS))[0]:
            yield [
                one.id,
                one.asset,
                rule_name(one.rule),
                priority_name(one.priority),
                state_name(one.state),
                there(one.raised_at),
                there(one.cleared_at),
                there(one.acknowledged_at),
                one.acknowledged_by,
                one.cause and cause_name(one.cause),
                one.message,
            ]

    times = [f"{heading} ({zone})" for heading in (tr("Raised"), tr("Cleared"), tr("Acknowledged"))]
    headings = [tr("Number"), tr("Where"), tr("Rule"), tr("Priority"), tr("State"), *times]
    table = Table([*headings, tr("Acknowledged by"), tr("Cause"), tr("What")], rows(), plain_ascii=False)
    write_table(path, table, decimal_comma=current_reader().language != "en")
