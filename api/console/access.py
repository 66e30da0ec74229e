"""For admins: accounts, tokens, and the record of changes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from fastapi import APIRouter, Form, Response
from fastapi.responses import JSONResponse

from ...model.access import AccountRole, Role
from ...model.language import tr
from ...model.times import parse_duration
from ...service.access import accounts, tokens
from ...service.access.accounts import Account
from ...service.access.changes import Change, latest_changes
from ...service.access.tokens import Token
from .links import see
from .paging import PageNumber, Paging
from .visits import Text, Visit, Visiting

router = APIRouter(prefix="/access")


@dataclass
class AccessView:
    visit: Visit
    page: int

    @property
    def accounts(self) -> list[Account]:
        return accounts.list_accounts(self.visit.workspace)

    @property
    def tokens(self) -> list[Token]:
        return tokens.list_tokens(self.visit.workspace)

    @cached_property
    def changes(self) -> tuple[list[Change], Paging]:
        return Paging.fetch(self.page, lambda rows: latest_changes(self.visit.workspace, rows))


@router.get("")
def access_page(visit: Visiting, page: PageNumber = 1) -> Response:
    return visit.page("access", AccessView(visit, page))


@router.post("/accounts")
def add_account(
    visit: Visiting, name: Text, role: Annotated[AccountRole, Form()], password: Text
) -> Response:
    # The first account shuts the console, and only an admin could then make a second from here.
    role = role if visit.has_account or accounts.has_accounts(visit.workspace) else "admin"
    accounts.add_account(visit.workspace, name, role, password)
    visit.sign.about(f"{name} {role}")
    return see("/access")


@router.post("/accounts/{name}/role")
def set_role(visit: Visiting, name: str, role: Annotated[AccountRole, Form()]) -> Response:
    accounts.set_role(visit.workspace, name, role)
    visit.sign.about(f"{name} {role}")
    return see("/access")


@router.post("/accounts/{name}/password")
def set_password(visit: Visiting, name: str, password: Text) -> Response:
    accounts.set_password(visit.workspace, name, password)
    return see("/access")


@router.post("/accounts/{name}/remove")
def remove_account(visit: Visiting, name: str) -> Response:
    accounts.remove_account(visit.workspace, name)
    return see("/access")


@router.post("/tokens")
def add_token(visit: Visiting, name: Text, role: Annotated[Role, Form()], lasts: Text = "") -> Response:
    secret = tokens.add_token(visit.workspace, name, role, parse_duration(lasts) if lasts else None)
    visit.sign.about(f"{name} {role}")
    return JSONResponse({"notice": tr("Copy it now. It is not shown again: {secret}", secret=secret)})


@router.post("/tokens/{name}/revoke")
def revoke_token(visit: Visiting, name: str) -> Response:
    tokens.revoke_token(visit.workspace, name)
    return see("/access")
