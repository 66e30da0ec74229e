import pytest

from pumpwatch.service.live.monitor import Monitor
from support.clients import client_for


@pytest.fixture
def client_of():
    """The routes over a monitor that has not been started, and that tests step by hand."""
    return lambda site, **gate: client_for(Monitor(site), **gate)
