"""One request to the console: who asks, in which language, and whether for a page or for parts of one."""

import re
from collections.abc import AsyncIterator
from functools import cached_property
from typing import Annotated
from urllib.parse import quote, unquote
from weakref import proxy

from fastapi import Depends, Form, Request
from fastapi.responses import HTMLResponse, RedirectResponse

from ...model.assets import Asset
from ...model.errors import InputError
from ...model.language import tr
from ...model.readers import written_for
from ...model.times import to_datetime
from ...service.alarms import AlarmCounts, Standing, alarm_counts, open_alarms
from ...service.live.monitor import Monitor
from ..access.gate import SESSION_COOKIE, csrf_token
from ..access.permissions import role_needed
from ..access.signing import Signer
from ..languages import reader_of
from .links import link, local_address, see
from .templating import parts_of, render

REMEMBERED_SECONDS = 400 * 86_400  # the longest that browsers keep a cookie


class Visit:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.monitor: Monitor = request.app.state.monitor
        self.workspace = self.monitor.workspace
        self.site = self.workspace.site
        self.now = self.workspace.clock()
        self.moment = to_datetime(self.now)
        self.reader = reader_of(request)
        self.theme = next((one for one in ("light", "dark") if one == request.cookies.get("theme")), "")
        self.sign = Signer(request)
        self.caller = self.sign.caller
        self.has_account = bool(self.caller and self.caller.kind == "account")
        claimed = unquote(request.cookies.get("name", ""))
        self.name = (self.caller and self.caller.name) or claimed
        self._signature = self.sign(claimed) if self.caller else ""
        self.csrf_token = csrf_token(request.cookies[SESSION_COOKIE]) if self.has_account else ""

    def may(self, route: str) -> bool:
        """Whether to offer a change. The gate decides whether to make it."""
        return bool(self.caller and self.caller.is_at_least(role_needed(route, "POST") or "metrics"))

    @property
    def who(self) -> str:
        """For the record of what was done."""
        if not self.name:
            raise InputError(tr("Give your name first, at the top of the page. It goes on the record."))
        return self._signature

    @cached_property
    def open_alarms(self) -> list[Standing]:
        return open_alarms(self.workspace)

    @cached_property
    def alarms(self) -> AlarmCounts:
        return alarm_counts(self.workspace, self.open_alarms)

    def page(self, name: str, view: object = None, status: int = 200) -> HTMLResponse:
        """`view` works its values out when they are asked for, so that one part costs only its own."""
        # A template's context is freed only by the garbage collector, which would pause over a large view.
        lent = proxy(view) if hasattr(view, "__weakref__") else view
        values = {"visit": self, "view": lent, "site": self.site, "zone": self.site.zone}
        if not (wanted := self.request.headers.get("x-parts", "").split()):
            return HTMLResponse(render(f"console/{name}.html", **values), status)
        parts = [part for part in parts_of(name) if part in wanted]
        return HTMLResponse(render("console/frame/parts.html", wanted=parts, **values), status)

    def title(self, asset: str) -> str:
        """Also of one that has left the site file."""
        return self.site.title(Asset(*asset.split("/")))

    def here(self, **changes: object) -> str:
        """This page's address with some of its query changed. None takes a key out."""
        query = dict(self.request.query_params) | changes
        return link(quote(self.request.scope["path"]), **query)

    def back(self) -> RedirectResponse:
        """To the page that the form was on."""
        came = re.sub(r"^\w+://[^/]*", "", self.request.headers.get("referer", ""))
        return see(local_address(came))


async def _visit(request: Request) -> AsyncIterator[Visit]:
    visit = Visit(request)
    with written_for(visit.reader):
        yield visit


Text = Annotated[str, Form()]
Visiting = Annotated[Visit, Depends(_visit)]
in_the_visitors_language = Depends(_visit)
