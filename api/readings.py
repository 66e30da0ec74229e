"""Readings that are posted."""

import asyncio

from fastapi import APIRouter, HTTPException, Request
from fastapi.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from ..service.live.postbox import LARGEST_POST, Receipt
from .access.gate import Bearer
from .dependencies import Problem, Running

router = APIRouter(tags=["devices"])

_SLOWEST_UPLOAD = 60


@router.post(
    "/devices/{device}/readings",
    responses={status: {"model": Problem} for status in (401, 408, 413)},
    openapi_extra={"requestBody": {"required": True, "content": {"application/json": {"schema": {}}}}},
)
async def post_readings(monitor: Running, device: str, request: Request, bearer: Bearer) -> Receipt:
    """For a device with `http: post`, in the shape that its paths describe: 256 KiB and 32 levels at most.

    The answer comes after the commit. Any other status than 200 means that nothing was stored.
    """
    slot = monitor.postbox.slot(device)
    if not slot.admits(bearer and bearer.credentials):
        raise HTTPException(
            401, 'Send the device\'s token as "Authorization: Bearer TOKEN".', {"WWW-Authenticate": "Bearer"}
        )
    return await run_in_threadpool(monitor.postbox.post, slot, await _body(request))


async def _body(request: Request) -> bytes:
    body = bytearray()
    try:
        async with asyncio.timeout(_SLOWEST_UPLOAD):
            async for piece in request.stream():
                body += piece
                if len(body) > LARGEST_POST:
                    raise HTTPException(413, f"Post at most {LARGEST_POST // 1024} KiB at a time.")
    except (TimeoutError, ClientDisconnect):
        raise HTTPException(408, f"The body did not arrive whole within {_SLOWEST_UPLOAD} s.") from None
    return bytes(body)
