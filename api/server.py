"""The HTTP server around a running monitor."""

import asyncio
import ipaddress
import socket
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager

import uvicorn

from ..model.errors import InputError
from ..service.live.monitor import Monitor
from ..service.workspace import Workspace
from .app import create_app
from .console.demo import Demo


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config) -> None:
        super().__init__(config)
        self.listening = asyncio.Event()

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Signals are the command's to handle, since more than the server must stop."""
        yield

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        try:
            await super().startup(sockets)
        finally:
            self.listening.set()


def listen(host: str, port: int) -> socket.socket:
    """Taken before anything else starts, so that a port in use is told at once."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        reason = str(getattr(error, "strerror", None) or error).partition(" (while")[0].lower()
        raise InputError(
            f"Cannot listen on {host}:{port}: {reason}. Choose another --port or --host."
        ) from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def is_loopback(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


@asynccontextmanager
async def serve(
    workspace: Workspace, listener: socket.socket, stations: list[str] | None = None, demo: Demo | None = None
) -> AsyncIterator[Monitor]:
    async with Monitor(workspace, stations) as monitor:
        config = uvicorn.Config(
            create_app(monitor, demo),
            log_config=None,
            access_log=False,
            lifespan="off",
            timeout_graceful_shutdown=3,
        )
        server = _Server(config)
        serving = asyncio.create_task(server.serve([listener]))
        try:
            await server.listening.wait()
            yield monitor
        finally:
            server.should_exit = True
            await serving
