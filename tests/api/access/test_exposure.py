"""What reaches the service from elsewhere."""

import asyncio
import ssl
import subprocess

import httpx
import pytest
import trustme
from typer.testing import CliRunner

from pumpwatch.api.server import Exposure, address_of, listen, serve
from pumpwatch.cli.main import app
from pumpwatch.model.errors import InputError
from pumpwatch.service.access.accounts import add_account, remove_account
from support.commands import PUMPWATCH, answer, pumpwatch
from support.sites import one_pump, write_site


class Listening:
    """Stands for a socket on the plant's network, which a test must not open."""

    def getsockname(self):
        return "192.0.2.1", 8000


def test_off_loopback_it_needs_an_account_and_stays_shut_without_one(bench, client_of):
    site = bench(one_pump())
    with pytest.raises(InputError, match="pumpwatch accounts add"):
        Exposure().check(site, Listening())
    add_account(site, "ana", "admin", "correct horse")
    Exposure().check(site, Listening())
    client = client_of(site, exposed=True)
    remove_account(site, "ana", even_the_last=True)
    assert client.get("/api/v1/stations").status_code == 401


def test_behind_a_proxy_it_stays_shut_when_its_accounts_go_until_it_is_restarted(bench):
    add_account(site := bench(one_pump()), "ana", "admin", "correct horse")
    told = []

    async def status(*command):
        with listen("127.0.0.1", 0) as listener:
            async with (
                serve(site, listener, exposure=Exposure(hosts=("pumps.example",))),
                httpx.AsyncClient(headers={"Host": "pumps.example"}, trust_env=False) as client,
            ):
                if command:
                    told.append(CliRunner().invoke(app, command, env=site.site_file.environment).stderr)
                return (await client.get(f"{address_of(listener)}api/v1/stations")).status_code

    assert asyncio.run(status("accounts", "remove", str(site.path), "ana")) == 401
    assert asyncio.run(status()) == 200
    assert "lets everyone in, through a proxy too" in told[0] and "shut until it is stopped" in told[0]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:8000"}, 200),
        ({"Host": "[::1]:8000", "Origin": "http://[::1]:8000"}, 200),
        ({"Host": "pumps.example.org", "Origin": "https://pumps.example.org"}, 200),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),
        ({"Host": "rebound.example.org", "Origin": "http://rebound.example.org"}, 403),
        ({"Host": "localhost.example.org"}, 403),
        ({"Host": "[bad"}, 403),
        ({"Origin": "http://127.0.0.1:3000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}, 403),
    ],
)
def test_without_accounts_another_sites_page_cannot_reach_it(bench, client_of, headers, status):
    client = client_of(bench(one_pump()), hosts=frozenset(["pumps.example.org"]))
    assert [client.get(path, headers=headers).status_code for path in ("/", "/api/v1/stations")] == [
        status
    ] * 2


def test_a_large_request_is_refused_whether_or_not_it_says_so(bench, client_of):
    client, path = client_of(bench(one_pump())), "/api/v1/out-of-service"
    assert client.post(path, json={"reason": "x" * 1_000_000}).status_code == 413
    assert client.post(path, content=(b" " * 600_000 for _ in range(2))).status_code == 413
    assert client.get("/", params={"q": "x" * 20_000}).status_code == 414


def test_every_answer_carries_a_content_policy(bench, client_of):
    client = client_of(bench(one_pump()))
    for path in ("/", "/report", "/nothing", "/api/v1/stations", "/static/live.js"):
        policy = client.get(path).headers["content-security-policy"]
        assert "frame-ancestors 'none'" in policy and "script-src" not in policy and "*" not in policy


def test_over_tls_with_an_account_and_a_token_from_the_command_line(tmp_path):
    site, authority = write_site(tmp_path, one_pump()), trustme.CA()
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(
        chain := tmp_path / "chain.pem"
    )
    authority.configure_trust(context := ssl.create_default_context())
    adding = [PUMPWATCH, "accounts", "add", site, "ana", "--role", "viewer"]
    subprocess.run(adding, input=b"correct horse\r\n", check=True)
    token = pumpwatch("tokens", "add", site, "prometheus", "--role", "metrics").stdout.strip()
    command = [PUMPWATCH, "run", site, "--port", "0", "--tls-cert", chain]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as service:
        try:
            address = service.stdout.readline().split()[-1]
            with httpx.Client(base_url=address, verify=context, trust_env=False) as client:
                assert address.startswith("https://") and client.get("metrics").status_code == 401
                assert client.get("metrics", headers={"Authorization": f"Bearer {token}"}).is_success
                form, proxied = {"name": "ana", "password": "correct horse"}, {"X-Forwarded-For": "192.0.2.9"}
                assert client.post("sign-in", data=form, headers=proxied, follow_redirects=True).is_success
        finally:
            service.terminate()
    assert [(one["action"], one["origin"]) for one in answer("changes", site)] == [
        ("sign_in", "192.0.2.9"),
        ("add_token", "command line"),
        ("add_account", "command line"),
    ]


def test_a_certificate_that_cannot_be_used_is_named(bench):
    add_account(site := bench(one_pump()), "ana", "admin", "correct horse")
    with pytest.raises(InputError, match=r"site\.yaml: it must hold a PEM certificate"):
        Exposure(certificate=site.path).check(site, Listening())
    with pytest.raises(InputError, match=r"use \S*absent\.pem: No such file"):
        Exposure(site.path, site.path.with_name("absent.pem")).check(site, Listening())
