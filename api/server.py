"""The HTTP server around a running monitor."""

import asyncio
import ipaddress
import logging
import socket
import ssl
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import uvicorn

from ..model.errors import InputError
from ..service.access.accounts import has_accounts
from ..service.live.monitor import Monitor
from ..service.workspace import Workspace
from .access.gate import Gate
from .app import create_app
from .console.demo import Demo

log = logging.getLogger(__name__)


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


def address_of(listener: socket.socket, tls: bool = False) -> str:
    host, port = listener.getsockname()[:2]
    return f"{'https' if tls else 'http'}://{f'[{host}]' if ':' in host else host}:{port}/"


def is_loopback(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


@dataclass(frozen=True)
class Exposure:
    """How the service is reached."""

    certificate: Path | None = None
    key: Path | None = None
    hosts: tuple[str, ...] = ()
    proxies: tuple[str, ...] = ()
    """Whose word is taken for a client's address, beside loopback's."""

    def check(self, workspace: Workspace, listener: socket.socket) -> None:
        if not is_loopback(listener) and not has_accounts(workspace):
            raise InputError(
                "Off loopback it needs an account, or anyone on the network could shelve its alarms. "
                f"{workspace.database.name} has none. With the same user and environment as the service, "
                f"run: pumpwatch accounts add {workspace.site_file.path} NAME --role admin"
            )
        if (self.hosts or self.proxies) and not has_accounts(workspace):
            log.warning("There are no accounts, so whoever the proxy lets through can do anything.")
        if self.key and not self.certificate:
            raise InputError("--tls-key needs --tls-cert.")
        if self.certificate:
            _check_certificate(self.certificate, self.key)
        try:
            for proxy in self.proxies:
                ipaddress.ip_network(proxy)
        except ValueError as error:
            raise InputError(f"--proxy: {error}.") from None


def _check_certificate(certificate: Path, key: Path | None) -> None:
    for path in filter(None, (certificate, key)):
        try:
            path.open().close()
        except OSError as error:
            raise InputError(f"TLS cannot use {path}: {error.strerror}.") from None
    try:
        # With a password, so that OpenSSL fails on a locked key and does not wait at a prompt.
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, b"")
    except ssl.SSLError:
        problem = (
            f"{certificate} and {key}: they must be a PEM certificate and its own, unlocked key"
            if key
            else f"{certificate}: it must hold a PEM certificate and, without --tls-key, its unlocked key"
        )
        raise InputError(f"TLS cannot use {problem}.") from None


@asynccontextmanager
async def serve(
    workspace: Workspace,
    listener: socket.socket,
    stations: list[str] | None = None,
    exposure: Exposure = Exposure(),
    demo: Demo | None = None,
) -> AsyncIterator[Monitor]:
    exposure.check(workspace, listener)
    async with Monitor(workspace, stations) as monitor:
        proxied = bool(exposure.hosts or exposure.proxies) and has_accounts(workspace)
        gate = Gate(monitor, proxied or not is_loopback(listener), frozenset(map(str.lower, exposure.hosts)))
        config = uvicorn.Config(
            create_app(gate, demo),
            log_config=None,
            access_log=False,
            lifespan="off",
            server_header=False,
            timeout_graceful_shutdown=3,
            ssl_certfile=exposure.certificate,
            ssl_keyfile=exposure.key,
            forwarded_allow_ips=["127.0.0.1", "::1", *exposure.proxies],
        )
        server = _Server(config)
        serving = asyncio.create_task(server.serve([listener]))
        serving.add_done_callback(_log_a_death)
        try:
            await server.listening.wait()
            yield monitor
        finally:
            server.should_exit = True
            await serving


def _log_a_death(serving: asyncio.Task[None]) -> None:
    if not serving.cancelled() and (error := serving.exception()):
        log.error("The HTTP server has died. Readings are still being collected.", exc_info=error)
