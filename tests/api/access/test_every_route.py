"""What each role gets from every route, and that no request makes one fail."""

import os
import re

import pytest
import schemathesis
from fastapi.routing import APIRoute
from fastapi.testclient import TestClient
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pumpwatch.model.times import DAY
from pumpwatch.service.access.accounts import add_account
from pumpwatch.service.access.tokens import add_token
from support.live import trip
from support.plants import history_of, settings_of
from support.sites import MONDAY

EXAMPLES = int(os.environ.get("SCHEMATHESIS_EXAMPLES", 10))
RANKS = ["nobody", "metrics", "viewer", "operator", "admin"]
API, PUMP = "/api/v1/stations/{station}", "/stations/{station}/pumps/{pump}"
# Written out, so that a new route fails the test until somebody has thought about it.
LEAST_ROLE = {
    "nobody": "GET /healthz, GET /sign-in, POST /sign-in, POST /preferences",
    "metrics": "GET /metrics",
    "viewer": f"""GET /, GET /openapi.json, GET /report, GET /account, POST /account/password, POST /sign-out,
        GET /stations/{{station}}, GET {PUMP}, GET /alarms, GET /alarms/export.{{kind}},
        GET /alarms/{{alarm_id}},
        GET /schemes, GET /schemes/report, GET /devices, GET /tools, GET /tools/audit, GET /tools/duty,
        GET /tools/selection, GET /api/v1/stations, GET {API}, GET {API}/pumps, GET {API}/series,
        GET {API}/report, GET {API}/bill, GET {API}/verify, GET {API}/plan, GET {API}/schemes,
        GET {API}/schemes/{{name}}, GET /api/v1{PUMP}, GET /api/v1{PUMP}/series, GET /api/v1{PUMP}/report,
        GET /api/v1{PUMP}/baseline, GET /api/v1/report, GET /api/v1/advice, GET /api/v1/decisions,
        GET /api/v1/alarms, GET /api/v1/alarms/stats, GET /api/v1/alarms/outbox,
        GET /api/v1/alarms/{{alarm_id}}, GET /api/v1/devices, GET /api/v1/devices/{{device}}""",
    "operator": f"""POST /alarms/acknowledge, POST /alarms/{{alarm_id}}/shelve,
        POST /alarms/{{alarm_id}}/unshelve,
        POST /alarms/{{alarm_id}}/comment, POST {PUMP}/overhaul, POST {PUMP}/baseline, POST /schemes/save,
        POST /decisions/{{decision_id}}/undo, POST /api/v1/alarms/{{alarm_id}}/acknowledge,
        POST /api/v1/alarms/{{alarm_id}}/shelve, POST /api/v1/alarms/{{alarm_id}}/unshelve,
        POST /api/v1/alarms/{{alarm_id}}/comments, POST /api/v1/out-of-service, POST /api/v1/in-service,
        POST /api/v1{PUMP}/baseline/period, POST /api/v1{PUMP}/baseline/readings,
        POST /api/v1{PUMP}/overhauls,
        POST /api/v1/decisions/{{decision_id}}/undo, POST {API}/schemes, POST {API}/schemes/{{name}}/steps,
        DELETE {API}/schemes/{{name}}, POST /api/v1/devices/{{device}}/readings""",
    "admin": """POST /api/v1/corrections, GET /import, POST /import, GET /import/{key}, POST /import/{key},
        POST /import/undo/{number}, GET /access, POST /access/accounts, POST /access/accounts/{name}/role,
        POST /access/accounts/{name}/password, POST /access/accounts/{name}/remove, POST /access/tokens,
        POST /access/tokens/{name}/revoke, POST /demo/inject, POST /demo/mend, POST /demo/skip""",
}
NEEDS = {route.strip(): role for role, routes in LEAST_ROLE.items() for route in routes.split(",")}
REAL = {"station": "north", "pump": "p1", "device": "plc", "kind": "csv", "alarm_id": "1"}


def routes_of(router, prefix=""):
    for route in router.routes:
        if isinstance(route, APIRoute):
            yield from (f"{method} {prefix}{route.path}" for method in route.methods)
        elif hasattr(route, "original_router"):
            yield from routes_of(route.original_router, prefix + route.include_context.prefix)
        else:
            assert route.path == "/static"


@pytest.fixture
def site(bench):
    described = settings_of("tank")
    described["devices"]["plc"] = {"http": "post", "points": described["devices"]["plc"]["points"]}
    made = bench(described, now=MONDAY + 2 * DAY)
    made.load(history_of(made.site, "tank", 2))
    trip(made, 21)
    return made


def test_what_each_role_gets_from_every_route(site, client_of, sign_in):
    add_account(site, "chief", "admin", "correct horse")
    callers = [("nobody", client_of(site))]
    app = callers[0][1].app
    for role in RANKS[1:]:
        callers.append((role, client := TestClient(app, "http://127.0.0.1")))
        client.headers["Authorization"] = f"Bearer {add_token(site, role, role)}"
        if role != "metrics":
            add_account(site, role, role, "correct horse")
            callers.append((role, client := TestClient(app, "http://127.0.0.1")))
            assert sign_in(client, role).is_success
    assert sorted(routes_of(client.app)) == sorted(NEEDS)

    wrong = []
    for route in sorted(NEEDS, key="POST /sign-out".__eq__):
        method, path = re.sub(r"\{(\w+)\}", lambda blank: REAL.get(blank[1], "9"), route).split()
        for role, client in callers:
            status = client.request(method, path, follow_redirects=False).status_code
            if RANKS.index(role) < RANKS.index(NEEDS[route]):
                right = status == (401 if role == "nobody" else 403)
            else:
                right = status not in (401, 403) and status < 500
            wrong += [(route, role, status)] * (not right)
    assert wrong == []


def test_schemathesis_finds_no_server_error(site, client_of):
    client = client_of(site)
    document = client.get("/openapi.json").json()
    operations = [found.ok() for found in schemathesis.openapi.from_dict(document).get_all_operations()]
    reached = set()
    for operation in operations:
        strategy = st.one_of(
            [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]
        )

        @settings(max_examples=EXAMPLES, suppress_health_check=list(HealthCheck))
        @given(strategy, st.integers(0, 3))
        def ask(case, chance):
            # Random names would get little but 404.
            if chance and case.path_parameters:
                case.path_parameters |= {name: REAL[name] for name in case.path_parameters if name in REAL}
            sent = case.as_transport_kwargs(base_url="http://127.0.0.1")
            answer = client.request(
                sent["method"],
                sent["url"],
                params=sent.get("params"),
                json=sent.get("json"),
                follow_redirects=False,
            )
            assert answer.status_code < 500, answer.text
            reached.add(answer.status_code)

        ask()
    assert len(operations) > 30 and {200, 400, 404, 422} <= reached
