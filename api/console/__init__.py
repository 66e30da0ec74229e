"""The console: pages that are made on the server, and kept live by a little script."""

from fastapi import APIRouter

from . import alarms, demo, devices, fleet, frame, importing, pump, schemes, station, tools
from .visits import in_the_visitors_language

router = APIRouter(include_in_schema=False, dependencies=[in_the_visitors_language])
for part in (frame, fleet, pump, station, alarms, schemes, devices, importing, tools, demo):
    router.include_router(part.router)
