"""The console on a real socket, in the system's Chromium."""

import socket
import threading
from contextlib import contextmanager

import uvicorn
from playwright.sync_api import expect, sync_playwright

from pumpwatch.api.access.gate import Gate
from pumpwatch.api.app import create_app
from pumpwatch.service.live.monitor import Monitor

from .needs import program
from .waiting import eventually

# The limit only stops a hung test.
expect.set_options(timeout=20_000)


@contextmanager
def chromium():
    path = program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


class Console:
    """Over a monitor that has not been started, and that tests step by hand."""

    def __init__(self, site, demo=None):
        self.monitor, self.port = Monitor(site), 0
        self._app = create_app(Gate(self.monitor), demo)
        self.start()

    def start(self):
        listener = socket.create_server(("127.0.0.1", self.port))
        self.port = listener.getsockname()[1]
        self.address = f"http://127.0.0.1:{self.port}"
        config = uvicorn.Config(
            self._app, log_config=None, lifespan="off", loop="asyncio", timeout_graceful_shutdown=1
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, args=([listener],))
        self._thread.start()
        eventually(lambda: self._server.started)

    def close(self):
        self._server.should_exit = True
        self._thread.join()


@contextmanager
def watched_page(browser, console, **options):
    """A script's error, a breach of the content policy or a request to another host fails the test."""
    page, troubles = browser.new_page(base_url=console.address, **options), []

    def note(message):
        # Chromium reports each refused form too, and tests cause those on purpose.
        if message.type == "error" and (
            not message.text.startswith("Failed to load") or "/static/" in message.location["url"]
        ):
            troubles.append(message.text)

    page.on("console", note)
    page.on("pageerror", lambda error: troubles.append(error.stack))
    page.on(
        "request",
        lambda one: one.url.startswith((f"{console.address}/", "data:")) or troubles.append(one.url),
    )
    page.on("response", lambda one: one.status < 500 or troubles.append(f"{one.status} {one.url}"))
    try:
        yield page
    finally:
        page.context.close()
    assert troubles == []
