import sqlite3
from contextlib import closing

import pytest

from pumpwatch.model.assets import Channel
from pumpwatch.model.errors import InputError
from pumpwatch.model.times import ALL_TIME, DAY, MINUTE
from pumpwatch.service.access import accounts, sessions, tokens
from pumpwatch.service.access.changes import latest_changes
from pumpwatch.service.decisions import correct
from support.live import trip
from support.sites import MONDAY, P1, one_pump

ACKNOWLEDGE = "/api/v1/alarms/1/acknowledge"


@pytest.fixture
def site(bench):
    made = bench(one_pump(), now=MONDAY)
    trip(made, 21)
    accounts.add_account(made, "Ana", "operator", "correct horse")
    return made


def test_a_change_is_put_down_to_the_account_whatever_it_claims(site, client_of, sign_in):
    sign_in(client := client_of(site), "ana")
    assert client.post(ACKNOWLEDGE, json={"by": "the boss"}).json()["acknowledged_by"] == "ana"
    assert client.post("/api/v1/alarms/1/shelve", json={"length": "99d", "reason": "x"}).status_code == 400
    client.post("/api/v1/out-of-service", json={"asset": "north/p1", "reason": "rewinding"})
    assert [(one.by, one.action, one.target) for one in latest_changes(site, slice(0, 9))[0]] == [
        ("ana", "take_out_of_service", "north/p1"),
        ("ana", "acknowledge", "1"),
        ("ana", "sign_in", ""),
    ]


def test_a_session_changes_nothing_without_its_own_csrf_token(site, client_of, sign_in):
    sign_in(client := client_of(site), "ana")
    sign_in(other := client_of(site), "ana")
    for token in ("", other.headers["X-CSRF-Token"]):
        assert client.post(ACKNOWLEDGE, json={}, headers={"X-CSRF-Token": token}).status_code == 403
    assert site.alarms()[0].state == "unacknowledged"


def test_a_session_ends_by_signing_out_or_two_idle_weeks_but_not_while_it_is_used(site, client_of, sign_in):
    wall, idle, leaving = clients = [client_of(site) for _ in range(3)]
    for client in clients:
        sign_in(client, "ana")
    stolen = dict(leaving.cookies)
    leaving.post("/sign-out")
    leaving.cookies.update(stolen)
    assert leaving.get("/api/v1/alarms").status_code == 401
    for _ in range(2):
        site.clock.now += 13 * DAY
        assert wall.get("/api/v1/alarms").status_code == 200
    assert idle.get("/api/v1/alarms").status_code == 401


def test_the_cookie_is_hidden_from_scripts_and_secure_over_https(site, client_of):
    def cookie(scheme):
        form = {"name": "ana", "password": "correct horse", "then": "//example.org/"}
        answer = client_of(site).post(f"{scheme}://127.0.0.1/sign-in", data=form, follow_redirects=False)
        assert answer.headers["location"] == "/example.org/"
        return set(answer.headers["set-cookie"].split("; "))

    assert {"HttpOnly", "SameSite=lax", "Secure"} <= cookie("https") and "Secure" not in cookie("http")


def test_five_wrong_passwords_stop_one_address_for_a_quarter_of_an_hour(site, client_of, sign_in):
    client = client_of(site)
    assert [sign_in(client, "ana", "guess").status_code for _ in range(6)] == [400] * 5 + [429]
    assert sign_in(client, "ana").status_code == 429
    assert sessions.sign_in(site, "ana", "correct horse", "192.0.2.7")
    site.clock.now += 15 * MINUTE
    assert sign_in(client, "ana").is_success


def test_a_wrong_password_is_recorded_without_what_was_typed_for_an_unknown_name(site, client_of, sign_in):
    for name in ("ana", "correct horse"):
        sign_in(client_of(site), name, "guess")
    recorded = [(one.by, one.action) for one in latest_changes(site, slice(0, 9))[0]]
    assert recorded == [("", "wrong_password"), ("ana", "wrong_password")]


def test_an_address_cannot_try_one_password_on_many_names(site, client_of, sign_in):
    client = client_of(site)
    assert [sign_in(client, f"user{number}").status_code for number in range(21)] == [400] * 20 + [429]


def test_a_token_works_until_it_expires_or_is_revoked(site, client_of):
    client = client_of(site)
    brief, lasting = (
        tokens.add_token(site, *one) for one in (("brief", "viewer", DAY), ("scada", "operator"))
    )

    def statuses():
        return [
            client.get("/metrics", headers={"Authorization": f"Bearer {one}"}).status_code
            for one in (brief, lasting)
        ]

    answer = client.post(ACKNOWLEDGE, json={"by": "Rui"}, headers={"Authorization": f"Bearer {lasting}"})
    assert answer.json()["acknowledged_by"] == "Rui (token scada)" and statuses() == [200, 200]
    site.clock.now += DAY
    assert statuses() == [401, 200]
    tokens.revoke_token(site, "scada")
    assert statuses() == [401, 401]


def test_no_secret_is_stored_or_logged(site, client_of, sign_in, caplog):
    token, client = tokens.add_token(site, "scada", "viewer"), client_of(site)
    sign_in(client, "typed in the wrong field", "wrong horse")
    sign_in(client, "ana")
    with closing(sqlite3.connect(site.path.with_name("pumpwatch.db"))) as database:
        kept = "\n".join(database.iterdump())
    assert "$argon2id$" in kept
    for secret in (token, "correct horse", "wrong horse", "wrong field", client.cookies["pumpwatch_session"]):
        assert secret not in kept + caplog.text


def test_only_an_admin_undoes_a_correction_and_a_new_role_counts_at_once(site, client_of, sign_in):
    made = correct(site, Channel(P1, "fault"), ALL_TIME, None, 0, "chief", "miswired")
    sign_in(client := client_of(site), "ana")
    assert [client.post(f"{root}/decisions/{made.id}/undo").status_code for root in ("/api/v1", "")] == [
        403,
        403,
    ]
    accounts.set_role(site, "ana", "admin")
    assert client.post(f"/api/v1/decisions/{made.id}/undo").status_code == 200
    with pytest.raises(InputError, match="only admin"):
        accounts.set_role(site, "ana", "viewer")


def test_changing_ones_password_needs_the_present_one_and_signs_out_the_rest(site, client_of, sign_in):
    sign_in(client := client_of(site), "ana")
    sign_in(other := client_of(site), "ana")
    for present, new, status in (
        ("wrong", "a new password", 400),
        ("correct horse", "short", 400),
        ("correct horse", "nova senha é", 200),
    ):
        assert client.post("/account/password", data={"present": present, "new": new}).status_code == status
    assert [one.get("/api/v1/alarms").status_code for one in (client, other)] == [200, 401]
    assert sign_in(other, "ana", "nova senha e\u0301").is_success


def test_an_admin_manages_access_from_the_console(bench, client_of, sign_in):
    client = client_of(site := bench(one_pump()))
    first = {"name": "chief", "role": "viewer", "password": "correct horse"}
    assert client.post("/access/accounts", data=first, follow_redirects=False).status_code == 303
    assert client.get("/api/v1/alarms").status_code == 401 and sign_in(client, "chief").is_success
    secret = (
        client.post("/access/tokens", data={"name": "prom", "role": "metrics"}).json()["notice"].split()[-1]
    )
    assert tokens.bearer(site, secret).role == "metrics" and secret not in client.get("/access").text
    assert client.post("/access/accounts/chief/remove").status_code == 400
