"""The routes over a monitor, without a server."""

from fastapi.testclient import TestClient

from pumpwatch.api.access.gate import Gate
from pumpwatch.api.app import create_app


def client_for(monitor, headers=None, **gate):
    client = TestClient(create_app(Gate(monitor, **gate)), "http://127.0.0.1", headers=headers)
    client.monitor = monitor
    return client
