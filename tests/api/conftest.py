from contextlib import ExitStack

import pytest

from pumpwatch.service.live.monitor import Monitor
from support.clients import client_for


@pytest.fixture
def client_of():
    """The routes over a monitor that has not been started, and that tests step by hand."""
    with ExitStack() as running:

        def client(site, **gate):
            monitor = Monitor(site)
            running.callback(monitor.holder.close)
            return client_for(monitor, **gate)

        yield client
