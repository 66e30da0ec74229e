"""What belongs to no one page: preferences, the printable report, files, and the page for an error."""

from typing import Annotated, Any, Literal
from urllib.parse import quote

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

from ...model.readers import Language, written_for
from ...service.reports import Grouping
from ..dependencies import AssetOrAll, Open, Range
from ..report_page import report_page
from .links import link, see
from .visits import REMEMBERED_SECONDS, Visit, Visiting

router = APIRouter()


class Files(StaticFiles):
    def __init__(self) -> None:
        super().__init__(packages=[("pumpwatch.api", "static")])

    def file_response(self, *args: Any, **kwargs: Any) -> Response:
        """Browsers ask each time whether a file has changed, so an upgrade never meets an old script."""
        response = super().file_response(*args, **kwargs)
        response.headers["Cache-Control"] = "no-cache"
        return response


@router.post("/preferences")
def set_preferences(
    visit: Visiting,
    language: Annotated[Language | None, Form()] = None,
    theme: Annotated[Literal["auto", "light", "dark"] | None, Form()] = None,
    name: Annotated[str | None, Form(max_length=100)] = None,
) -> Response:
    response = visit.back()
    for key, value in {"language": language, "theme": theme, "name": name}.items():
        if value is not None:
            response.set_cookie(key, quote(value.strip()), REMEMBERED_SECONDS, samesite="lax")
    return response


@router.get("/report", response_class=HTMLResponse)
def printable_report(workspace: Open, asset: AssetOrAll, span: Range, by: Grouping | None = None) -> str:
    return report_page(workspace, asset, span, by)


def wants_a_page(request: Request) -> bool:
    return "text/html" in request.headers.get("accept", "") and not request.url.path.startswith("/api/")


def problem_page(request: Request, status: int, problem: str | None) -> Response:
    visit = Visit(request)
    if status == 401 and request.method == "GET":
        return see(link("/sign-in", then=visit.here()))
    with written_for(visit.reader):
        return visit.page("problem", {"status": status, "problem": problem}, status)
