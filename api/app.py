"""The application: its routes, and how errors become responses."""

from importlib.metadata import version

from fastapi import Depends, FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exception_handlers import http_exception_handler, request_validation_exception_handler
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException as Refusal

from ..model.access import TooManyAttemptsError
from ..model.errors import InputError, NotFoundError, StorageError
from ..service.history.uploads import Uploads
from . import alarms, assets, console, decisions, devices, health, metrics, money, readings, schemes
from .access.envelope import Envelope
from .access.gate import Gate, admit
from .console.demo import Demo
from .console.frame import Files, problem_page, wants_a_page
from .dependencies import Problem

_STATUSES = {TooManyAttemptsError: 429, NotFoundError: 404, InputError: 400, StorageError: 503}


def create_app(gate: Gate, demo: Demo | None = None) -> FastAPI:
    app = FastAPI(
        title="pumpwatch",
        version=version("pumpwatch"),
        # The stock documentation pages load scripts from the internet, and plants are offline.
        openapi_url=None,  # served below, behind the gate
        docs_url=None,
        redoc_url=None,
        dependencies=[Depends(admit, scope="function")],
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.gate, app.state.monitor = gate, gate.monitor
    app.state.uploads, app.state.demo = Uploads(), demo
    app.add_api_route("/openapi.json", app.openapi, include_in_schema=False, response_model=None)
    for part in (console, health, metrics):
        app.include_router(part.router)
    for part in (assets, alarms, decisions, devices, readings, money, schemes):
        app.include_router(
            part.router,
            prefix="/api/v1",
            responses={status: {"model": Problem} for status in (400, 401, 403, 404, 413, 503)},
        )
    app.mount("/static", Files())
    # Charts shrink to a fifth, and phones pay by the byte.
    app.add_middleware(GZipMiddleware, compresslevel=1)
    app.add_middleware(Envelope)
    for kind in (*_STATUSES, Refusal, RequestValidationError):
        app.add_exception_handler(kind, _answer)
    return app


async def _answer(request: Request, error: Exception) -> Response:
    """JSON for a program, and a page for a browser."""
    if isinstance(error, Refusal):
        response = await http_exception_handler(request, error)
        problem = error.detail if error.status_code == 403 else None
    elif isinstance(error, RequestValidationError):
        response, problem = await request_validation_exception_handler(request, error), None
    else:
        status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
        response, problem = JSONResponse({"detail": str(error)}, status), str(error)
    if wants_a_page(request):
        return await run_in_threadpool(problem_page, request, response.status_code, problem)
    return response
