"""Signing in and out, and one's own password."""

from fastapi import APIRouter, Response

from ...model.errors import InputError
from ...model.language import tr
from ...service.access import accounts, sessions
from ...service.access.changes import record_change
from ..access.gate import SESSION_COOKIE, address_of
from .links import local_address, see
from .visits import REMEMBERED_SECONDS, Text, Visit, Visiting

router = APIRouter()


@router.get("/sign-in")
def sign_in_page(visit: Visiting, then: str = "/") -> Response:
    return see(local_address(then)) if visit.caller else visit.page("sign_in", {"then": then})


@router.post("/sign-in")
def sign_in(visit: Visiting, name: Text = "", password: Text = "", then: Text = "/") -> Response:
    address = address_of(visit.request)
    secret = sessions.sign_in(visit.workspace, name, password, address)
    record_change(visit.workspace, name.strip(), address, "sign_in")
    return _with_session(visit, see(local_address(then)), secret)


@router.post("/sign-out")
def sign_out(visit: Visiting) -> Response:
    sessions.sign_out(visit.workspace, visit.request.cookies.get(SESSION_COOKIE, ""))
    response = see("/sign-in")
    response.delete_cookie(SESSION_COOKIE)
    return response


@router.get("/account")
def account_page(visit: Visiting) -> Response:
    return visit.page("account")


@router.post("/account/password")
def change_own_password(visit: Visiting, present: Text = "", new: Text = "") -> Response:
    if not visit.has_account:
        raise InputError(tr("Only an account has a password."))
    workspace, address = visit.workspace, address_of(visit.request)
    accounts.set_password(
        workspace, name := sessions.check_password(workspace, visit.name, present, address), new
    )
    return _with_session(visit, see("/account?changed=yes"), sessions.sign_in(workspace, name, new, address))


def _with_session(visit: Visit, response: Response, secret: str) -> Response:
    secure = visit.request.url.scheme == "https" or visit.request.headers.get("origin", "").startswith(
        "https:"
    )
    response.set_cookie(
        SESSION_COOKIE, secret, REMEMBERED_SECONDS, secure=secure, httponly=True, samesite="lax"
    )
    return response
