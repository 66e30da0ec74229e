"""Whether the service itself is working."""

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from .dependencies import Running

router = APIRouter(tags=["service"])


class Health(BaseModel):
    healthy: bool
    problems: dict[str, str]
    """By part of the service. A silent device is an alarm, and not one of these."""
    site_file_refused: bool
    """Whether the site file has changed into one that is refused, so that an earlier one is running."""


@router.get("/healthz", responses={503: {"model": Health}})
async def healthz(monitor: Running, request: Request, response: Response) -> Health:
    """It needs no token. So where there are accounts, it names the parts that fail without saying why."""
    problems = monitor.problems()
    if request.app.state.gate.guarded:
        problems = dict.fromkeys(problems, "see the log")
    response.status_code = 503 if problems else 200
    return Health(healthy=not problems, problems=problems, site_file_refused=monitor.reloader.refused)
