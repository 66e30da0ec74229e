"""The application: its routes, and how errors become responses."""

from importlib.metadata import version
from urllib.parse import urlsplit

from fastapi import Depends, FastAPI, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exception_handlers import http_exception_handler, request_validation_exception_handler
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException as Refusal

from ..model.errors import InputError, NotFoundError, StorageError
from ..service.history.uploads import Uploads
from ..service.live.monitor import Monitor
from . import alarms, assets, console, decisions, devices, health, metrics, money, readings, schemes
from .console.demo import Demo
from .console.frame import Files, problem_page, wants_a_page
from .dependencies import Problem

_STATUSES = {NotFoundError: 404, InputError: 400, StorageError: 503}


def create_app(monitor: Monitor, demo: Demo | None = None) -> FastAPI:
    app = FastAPI(
        title="pumpwatch",
        version=version("pumpwatch"),
        # The stock documentation pages load scripts from the internet, and plants are offline.
        docs_url=None,
        redoc_url=None,
        dependencies=[Depends(_not_from_another_site)],
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.monitor, app.state.uploads, app.state.demo = monitor, Uploads(), demo
    for part in (console, health, metrics):
        app.include_router(part.router)
    for part in (assets, alarms, decisions, devices, readings, money, schemes):
        app.include_router(
            part.router,
            prefix="/api/v1",
            responses={status: {"model": Problem} for status in _STATUSES.values()},
        )
    app.mount("/static", Files())
    app.add_middleware(
        GZipMiddleware, compresslevel=1
    )  # charts shrink to a fifth, and phones pay by the byte
    for kind in (*_STATUSES, Refusal, RequestValidationError):
        app.add_exception_handler(kind, _answer)
    return app


async def _answer(request: Request, error: Exception) -> Response:
    """JSON for a program, and a page for a browser."""
    if isinstance(error, Refusal):
        response, problem = await http_exception_handler(request, error), None
    elif isinstance(error, RequestValidationError):
        response, problem = await request_validation_exception_handler(request, error), None
    else:
        status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
        response, problem = JSONResponse({"detail": str(error)}, status), str(error)
    if wants_a_page(request):
        return await run_in_threadpool(problem_page, request, response.status_code, problem)
    return response


async def _not_from_another_site(request: Request) -> None:
    """A page that an operator happens to have open must not be able to shelve an alarm."""
    origin = request.headers.get("origin")
    if request.method != "GET" and origin and urlsplit(origin).netloc != request.headers.get("host"):
        raise HTTPException(403, "Changes are not accepted from another site's page.")
