"""Around every request and answer: a limit on its size, and headers that hold a browser in."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LARGEST_BODY = 1_000_000
LONGEST_QUERY = 20_000

_CLOSED = "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
# Nothing comes from another host, and a name that slipped past escaping could still not run.
_CONSOLE = f"default-src 'self'; {_CLOSED}"
# A report is one file, so its styles are in it. It has no script at all.
_REPORT = f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; {_CLOSED}"
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Envelope:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        policy = _REPORT if scope["path"] in ("/report", "/schemes/report") else _CONSOLE
        # An upload has a limit of its own, and is read only once its sender is known.
        limited, received = scope["path"] != "/import", 0
        too_large = f"A request holds {LARGEST_BODY:,} bytes at most."

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if limited and received > LARGEST_BODY:
                raise HTTPException(413, too_large)
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in {"Content-Security-Policy": policy, **_HEADERS}.items():
                    headers.setdefault(name, value)
            await send(message)

        declared, app = Headers(scope=scope).get("content-length", ""), self._app
        if len(scope["query_string"]) > LONGEST_QUERY:
            app = JSONResponse({"detail": f"A query holds {LONGEST_QUERY:,} bytes at most."}, 414)
        elif limited and declared.isdecimal() and int(declared) > LARGEST_BODY:
            app = JSONResponse({"detail": too_large}, 413)
        await app(scope, counted, with_headers)
