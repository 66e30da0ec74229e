"""The engineering tools that have a page: the audit, the duty point and selection."""

from fastapi import APIRouter, Response

from ..visits import Visiting
from . import audit, duty, selection

router = APIRouter(prefix="/tools")
for tool in (audit, duty, selection):
    router.include_router(tool.router)


@router.get("")
def tools_page(visit: Visiting) -> Response:
    return visit.page("tools")
