"""The console: pages that are made on the server, and kept live by a little script."""

from fastapi import APIRouter

from . import (
    access,
    alarms,
    demo,
    devices,
    fleet,
    frame,
    importing,
    pump,
    schemes,
    signing_in,
    station,
    tools,
)
from .visits import in_the_visitors_language

router = APIRouter(include_in_schema=False, dependencies=[in_the_visitors_language])
for part in (
    frame,
    signing_in,
    access,
    fleet,
    pump,
    station,
    alarms,
    schemes,
    devices,
    importing,
    tools,
    demo,
):
    router.include_router(part.router)
