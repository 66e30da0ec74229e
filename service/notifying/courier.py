"""From the outbox to people. A letter is claimed before it is sent, so that no other worker sends it too."""

import logging
from typing import Any

from ...model.times import MINUTE, SECOND, Millis
from ...storage import outbox
from ...storage.outbox import Letter, Message
from ..workspace import Workspace
from .delivery import deliver

log = logging.getLogger(__name__)

CLAIM_LASTS = MINUTE
"""Longer than a delivery can take. After it the sender is taken for dead, and the letter is sent again."""
_CLAIMED = "It is being sent, or was when its worker ended."
_FIRST_RETRY, _LONGEST_RETRY = 15 * SECOND, 10 * MINUTE


class Courier:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._claims_seen_at: dict[Letter, Millis] = {}
        self._unrecorded: tuple[Letter, dict[str, Any]] | None = None

    def send(self) -> None:
        """In order for each target. One that fails holds up no other for more than one attempt."""
        clock = self._workspace.clock
        with self._workspace.database.reading() as connection:
            letters = outbox.waiting(connection)
        seen_at = {one: self._claims_seen_at.get(one, clock()) for one in letters if one.error == _CLAIMED}
        self._claims_seen_at, blocked = seen_at, set()
        for letter in letters:
            target = letter.route, letter.target
            due_at = seen_at[letter] + CLAIM_LASTS if letter in seen_at else letter.due_at or 0
            if target in blocked or due_at > clock() or not self._attempt(letter):
                blocked.add(target)

    def record(self) -> None:
        """How the latest attempt went. It is remembered for as long as the database does not take it."""
        if self._unrecorded:
            letter, outcome = self._unrecorded
            with self._workspace.database.writing() as connection:
                if "sent_at" in outcome:
                    outbox.change(connection, letter.id, **outcome)
                else:
                    outbox.change_if_untouched(connection, letter.id, letter.attempts + 1, **outcome)
            self._unrecorded = None

    def wait_afresh(self) -> None:
        """After an outage, in which a letter's sender could not have recorded it either."""
        self._claims_seen_at = {}

    def _attempt(self, letter: Letter) -> bool:
        with self._workspace.database.writing() as connection:
            claim = {"attempts": letter.attempts + 1, "error": _CLAIMED}
            if not outbox.change_if_untouched(connection, letter.id, letter.attempts, **claim):
                return False
        self._unrecorded = letter, (outcome := self._deliver(letter))
        self.record()
        return outcome["due_at"] is None

    def _deliver(self, letter: Letter) -> dict[str, Any]:
        workspace = self._workspace
        route = workspace.site.notifications.get(letter.route)
        if route is None or letter.target >= len(route.to):
            return {"due_at": None, "error": "The site file no longer has this address."}
        if error := deliver(route.to[letter.target], Message(letter.kind, letter.title, letter.body)):
            if error != letter.error:
                log.warning('A notification for "%s" will be tried again: %s', letter.route, error)
            pause = min(_FIRST_RETRY * 2 ** min(letter.attempts, 16), _LONGEST_RETRY)
            return {"due_at": workspace.clock() + pause, "error": error}
        return {"due_at": None, "error": None, "sent_at": workspace.clock()}
