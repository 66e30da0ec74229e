"""Whether notifications work: a test message, and the outbox."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel

from ...model.errors import InputError, NotFoundError, suggestion
from ...model.language import tr
from ...model.readers import written_for
from ...model.site.schema import Site
from ...model.times import to_datetime
from ...storage import outbox
from ...storage.outbox import Message
from ..workspace import Workspace
from .delivery import deliver, service_of

_LISTED = 50


class Trial(BaseModel):
    route: str
    address: int
    """Its place in the route's list, from 1."""
    service: str
    error: str | None


class OutboxEntry(BaseModel):
    id: int
    route: str
    address: int
    title: str
    state: Literal["sent", "waiting", "dropped"]
    created_at: datetime
    sent_at: datetime | None
    attempts: int
    error: str | None


def send_test(site: Site, only: str | None = None) -> list[Trial]:
    if not site.notifications:
        raise InputError('The site file has no "notifications".')
    if only is not None and only not in site.notifications:
        raise NotFoundError(f'There is no route "{only}".{suggestion(only, site.notifications)}')
    return [
        Trial(
            route=name,
            address=place + 1,
            service=service_of(url),
            error=deliver(url, _test_message(site, name)),
        )
        for name, route in site.notifications.items()
        if only in (None, name)
        for place, url in enumerate(route.to)
    ]


def _test_message(site: Site, route: str) -> Message:
    with written_for(site.display.reader(site.notifications[route].language)):
        return Message(
            "info", tr("A test from pumpwatch"), tr('The route "{route}" reaches you.', route=route)
        )


def outbox_entries(workspace: Workspace) -> list[OutboxEntry]:
    """All that are waiting, and the latest of the rest; oldest first."""
    with workspace.database.reading() as connection:
        letters = {*outbox.waiting(connection), *outbox.latest(connection, _LISTED)}
    return [
        OutboxEntry(
            id=letter.id,
            route=letter.route,
            address=letter.target + 1,
            title=letter.title,
            state="sent" if letter.sent_at else "waiting" if letter.due_at else "dropped",
            created_at=to_datetime(letter.created_at),
            sent_at=to_datetime(letter.sent_at) if letter.sent_at else None,
            attempts=letter.attempts,
            error=letter.error,
        )
        for letter in sorted(letters)
    ]
