import re

import pytest
from argon2 import PasswordHasher

from pumpwatch.service.access import hashing


@pytest.fixture(autouse=True)
def cheap_hashes(monkeypatch):
    monkeypatch.setattr(hashing, "HASHER", PasswordHasher(time_cost=1, memory_cost=64, parallelism=1))


@pytest.fixture
def sign_in():
    def as_a_browser_does(client, name, password="correct horse"):
        answer = client.post("/sign-in", data={"name": name, "password": password, "then": "/account"})
        if answer.is_success:
            client.headers["X-CSRF-Token"] = re.search(r'data-csrf="(\w+)"', answer.text)[1]
        return answer

    return as_a_browser_does
