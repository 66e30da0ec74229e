"""Takes up a changed site file. Commands derive by the file as it is now, so the service must too."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from itertools import count
from pathlib import Path

from ...model.errors import InputError
from ...model.phrases import Phrase
from ..workspace import Workspace
from .plan import Plan

log = logging.getLogger(__name__)

_GLANCE_EVERY = 1.0
_GLANCES_PER_RETRY = 10


class Reloader:
    def __init__(
        self, workspace: Workspace, stations: list[str] | None, adopt: Callable[[Plan], Awaitable[None]]
    ) -> None:
        self._workspace, self._stations, self._adopt = workspace, stations, adopt
        self.asked = asyncio.Event()
        """Set it to have the file read at once, changed or not."""
        self.refused = False
        self._blind = self._half_done = False

    @property
    def problem(self) -> str | None:
        if self._half_done:
            return Phrase("has taken up only a part of the site file")
        return Phrase("cannot watch the site file") if self._blind else None

    async def run(self) -> None:
        try:
            await self._watch()
        except Exception:
            log.exception("The reloader has died of an unexpected error.")

    async def reload(self) -> None:
        try:
            plan = await asyncio.to_thread(self._read)
        except Exception as error:
            self.refused = True
            log.error(
                "The site file is refused, so the old one stays in use:\n%s",
                error,
                exc_info=not isinstance(error, InputError),
            )
            return
        self.refused = False
        try:
            await self._adopt(plan)
        except Exception:
            if not self._half_done:
                log.exception("The site file is only partly in use. Taking it up is tried again.")
            self._half_done = True
            return
        self._half_done = False
        log.info("The site file has been read again, and is in use.")

    async def _watch(self) -> None:
        earlier = {}
        for glance in count():
            with suppress(TimeoutError):
                async with asyncio.timeout(_GLANCE_EVERY):
                    await self.asked.wait()
            changes = await self._changes()
            retry = self._half_done and not self.refused and glance % _GLANCES_PER_RETRY == 0
            # The first half of a file that is still being written may well be valid.
            if self.asked.is_set() or (changes == earlier if changes else retry):
                self.asked.clear()
                await self.reload()
            earlier = changes

    async def _changes(self) -> dict[Path, object]:
        try:
            changes = await asyncio.to_thread(self._workspace.site_file.changes)
        except Exception:
            if not self._blind:
                log.exception("Changes to the site file cannot be seen. SIGHUP still has it read.")
            self._blind = True
            return {}
        self._blind = False
        return changes

    def _read(self) -> Plan:
        site_file = self._workspace.site_file
        site = site_file.read()
        if site_file.database_address(site) != self._workspace.database.address:
            raise InputError(f"{site_file.path}  database: another database needs a restart.")
        return Plan(site, self._stations)
