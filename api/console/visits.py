"""One request to the console: who asks, in which language, and whether for a page or for parts of one."""

import re
from collections.abc import AsyncIterator
from functools import cached_property
from typing import Annotated, get_args
from urllib.parse import quote, unquote, urlsplit

from fastapi import Depends, Form, Request
from fastapi.responses import HTMLResponse, RedirectResponse

from ...model.errors import InputError
from ...model.language import tr
from ...model.readers import Language, written_for
from ...model.times import to_datetime
from ...service.alarms import CALLING, open_alarms
from ...service.live.monitor import Monitor
from .links import link, see
from .templating import parts_of, render

# Nothing comes from another host, and a name that slipped past escaping could still not run.
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'",
    "Cache-Control": "no-store",
}
_CHOICE = re.compile(r"(?:^|,)\s*([a-z]+)[\w-]*(?:\s*;\s*q=([01](?:\.\d+)?))?")


class Visit:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.monitor: Monitor = request.app.state.monitor
        self.workspace = self.monitor.workspace
        self.site = self.workspace.site
        self.now = self.workspace.clock()
        self.moment = to_datetime(self.now)
        self.reader = self.site.display.reader(_language(request))
        self.theme = next((one for one in ("light", "dark") if one == request.cookies.get("theme")), "")
        self.name = unquote(request.cookies.get("name", ""))

    @property
    def who(self) -> str:
        """For the record of what was done."""
        if not self.name:
            raise InputError(tr("Give your name first, at the top of the page. It goes on the record."))
        return self.name

    @cached_property
    def alarm_counts(self) -> tuple[int, int]:
        """Of those that call for attention: all, and the unacknowledged."""
        states = [state for _, state in open_alarms(self.workspace) if state in CALLING]
        return len(states), states.count("unacknowledged")

    def page(self, name: str, view: object = None, status: int = 200) -> HTMLResponse:
        """`view` works its values out when they are asked for, so that one part costs only its own."""
        values = {"visit": self, "view": view, "site": self.site, "zone": self.site.zone}
        if not (wanted := self.request.headers.get("x-parts", "").split()):
            return HTMLResponse(render(f"console/{name}.html", **values), status, _HEADERS)
        parts = [part for part in parts_of(name) if part in wanted]
        return HTMLResponse(render("console/frame/parts.html", wanted=parts, **values), status, _HEADERS)

    def here(self, **changes: object) -> str:
        """This page's address with some of its query changed. None takes a key out."""
        query = dict(self.request.query_params) | changes
        return link(quote(self.request.scope["path"]), **query)

    def back(self) -> RedirectResponse:
        """To the page that the form was on."""
        came = urlsplit(self.request.headers.get("referer", ""))
        return see("/" + came.path.lstrip("/\\") + f"?{came.query}" * bool(came.query))


def _language(request: Request) -> Language | None:
    """The one that was chosen, or else the browser's first choice among ours."""
    ours: dict[str, Language] = {language[:2]: language for language in get_args(Language)}
    asked = _CHOICE.findall(request.headers.get("accept-language", "").lower())
    weights = {name: float(weight or 1) for name, weight in reversed(asked)}
    ranked = sorted((name for name, _ in asked if weights[name]), key=lambda name: -weights[name])
    wanted = (request.cookies.get("language", "")[:2], *ranked)
    return next((ours[name] for name in wanted if name in ours), None)


async def _visit(request: Request) -> AsyncIterator[Visit]:
    visit = Visit(request)
    with written_for(visit.reader):
        yield visit


Text = Annotated[str, Form()]
Visiting = Annotated[Visit, Depends(_visit)]
in_the_visitors_language = Depends(_visit)
