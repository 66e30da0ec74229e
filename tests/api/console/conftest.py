from contextlib import ExitStack, closing

import pytest

from support.browsing import Console, chromium, watched_page


# Not for the whole session: Playwright keeps an event loop running, under which no other can start.
@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def browse(browser, bench):
    """Serves a site, and gives a page on it, whose `console` is the server."""
    with ExitStack() as running:

        def start(site, demo=None, name="Ana", **options):
            console = running.enter_context(closing(Console(site, demo)))
            page = running.enter_context(watched_page(browser, console, **options))
            page.console = console
            if name:
                page.context.add_cookies([{"name": "name", "value": name, "url": console.address}])
            return page

        yield start
