"""What every request passes before its route."""

import ipaddress
from collections.abc import AsyncIterator
from dataclasses import dataclass, field
from hmac import compare_digest
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from ...model.access import ANYONE, Caller, Role
from ...model.errors import InputError, StorageError
from ...model.language import tr
from ...model.readers import written_for
from ...service.access.accounts import has_accounts
from ...service.access.changes import record_change
from ...service.access.hashing import digest
from ...service.access.sessions import signed_in
from ...service.access.tokens import bearer
from ...service.labels import role_name
from ...service.live.monitor import Monitor
from ..languages import reader_of
from .permissions import role_needed

SESSION_COOKIE = "pumpwatch_session"
_UNRECORDED = (
    "post_readings",
    "set_preferences",
    "sign_in",
    "sign_out",
    "upload_file",
    "inject",
    "mend",
    "skip",
)

Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


@dataclass
class Gate:
    monitor: Monitor
    exposed: bool = False
    """Whether others reach it and need an account. Then it stays shut even if every account is removed."""
    hosts: frozenset[str] = frozenset()
    """The names that a proxy serves it under."""
    guarded: bool = field(init=False)
    """As last seen."""

    def __post_init__(self) -> None:
        self.guarded = self.exposed or has_accounts(self.monitor.workspace)

    def caller(self, token: str | None, session: str | None) -> Caller | None:
        workspace = self.monitor.workspace
        try:
            self.guarded = self.exposed or has_accounts(workspace)
        except StorageError:
            if self.guarded:
                raise StorageError(tr("The database is away")) from None  # its reason is not for strangers
        if not self.guarded:
            return ANYONE
        return bearer(workspace, token) if token else signed_in(workspace, session) if session else None

    def serves(self, request: Request) -> bool:
        """Without accounts, another name may be an attacker's that has been pointed at 127.0.0.1."""
        name = _host_name(request.headers.get("host", ""))
        return self.guarded or name in ("localhost", *self.hosts) or _is_loopback(name)

    def is_from_another_site(self, request: Request) -> bool:
        headers = request.headers
        if (origin := headers.get("origin")) is not None:
            place = origin.partition("://")[2]
            if place != headers.get("host") and _host_name(place) not in self.hosts:
                return True
        followed_a_link = request.method == "GET" and headers.get("sec-fetch-dest") == "document"
        return headers.get("sec-fetch-site") in ("cross-site", "same-site") and not followed_a_link


async def admit(request: Request, credentials: Bearer) -> AsyncIterator[None]:
    gate: Gate = request.app.state.gate
    route, token = request.scope["route"].name, credentials and credentials.credentials
    needed, session = role_needed(route, request.method), request.cookies.get(SESSION_COOKIE)
    with written_for(reader_of(request)):
        # A health check must answer while the database hangs.
        caller = None if route == "healthz" else await run_in_threadpool(gate.caller, token, session)
        request.state.caller = caller
        if not gate.serves(request):
            raise HTTPException(
                403, tr("Without accounts it answers only as localhost. Add one, or give --allow-host.")
            )
        if gate.is_from_another_site(request):
            raise HTTPException(403, tr("Requests are not accepted from another site's page."))
        if needed and not (route == "post_readings" and _device_has_a_token(gate, request)):
            must_be(caller, needed)
            if caller and caller.kind == "account" and request.method != "GET":
                _check_csrf(request, session or "")
    yield
    if caller and request.method != "GET" and route not in _UNRECORDED:
        by = getattr(request.state, "signature", caller.signature(None))
        target = getattr(request.state, "target", "/".join(request.path_params.values()))
        if target is not None:
            await run_in_threadpool(
                record_change, gate.monitor.workspace, by, address_of(request), route, target
            )


def must_be(caller: Caller | None, role: Role) -> None:
    if caller is None:
        problem = tr('Sign in, or send a token as "Authorization: Bearer TOKEN".')
        raise HTTPException(401, problem, {"WWW-Authenticate": "Bearer"})
    if not caller.is_at_least(role):
        raise HTTPException(403, tr('This needs the role "{role}".', role=role_name(role).lower()))


def csrf_token(session: str) -> str:
    """Only a page that was served to this session can know it."""
    return digest(f"csrf {session}")


def address_of(request: Request) -> str:
    return request.client.host if request.client else "unknown"


def _check_csrf(request: Request, session: str) -> None:
    if not compare_digest(request.headers.get("x-csrf-token", "").encode(), csrf_token(session).encode()):
        raise HTTPException(403, tr("This form is out of date. Load the page again."))


def _device_has_a_token(gate: Gate, request: Request) -> bool:
    """Then the route checks that, in place of a role."""
    try:
        return gate.monitor.postbox.slot(request.path_params["device"]).device.token is not None
    except InputError:
        return False


def _host_name(place: str) -> str:
    try:
        return urlsplit(f"//{place}").hostname or ""
    except ValueError:
        return ""


def _is_loopback(name: str) -> bool:
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False
