"""The record of who changed what. Alarms and decisions also carry their own."""

from datetime import datetime

from pydantic import BaseModel

from ...model.times import to_datetime
from ...storage import access
from ..workspace import Workspace

COMMAND_LINE = "command line"
_LONGEST = 500


class Change(BaseModel):
    time: datetime
    by: str
    origin: str
    """The address that it came from, or the command line."""
    action: str
    target: str


def record_change(workspace: Workspace, by: str, origin: str, action: str, target: str = "") -> None:
    with workspace.database.writing() as connection:
        access.add_change(
            connection,
            time=workspace.clock(),
            by=by[:_LONGEST],
            origin=origin,
            action=action,
            target=target[:_LONGEST],
        )


def latest_changes(workspace: Workspace, page: slice) -> tuple[list[Change], int]:
    """Newest first, and how many there are in all."""
    with workspace.database.reading() as connection:
        rows, total = access.latest_changes(connection, page)
    return [Change.model_validate({**row._mapping, "time": to_datetime(row.time)}) for row in rows], total
