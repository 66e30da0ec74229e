"""Every page of the demo, in Chromium. Script errors and outside requests are caught by the fixture."""

import re
from contextlib import closing

import pytest
from playwright.sync_api import expect

from pumpwatch.cli.demo import Demo
from support.sites import MONDAY, Clock

PAGES = (
    *("/", "/stations/lift", "/stations/lift/pumps/p1", "/stations/booster/pumps/p1", "/alarms", "/alarms/1"),
    *("/schemes?scheme=Night+setback", "/devices", "/import", "/tools", "/tools/audit?example"),
    *(
        "/tools/duty?pump=lift/p1",
        "/tools/selection?example",
        "/access",
        "/account",
        "/report?asset=well",
        "/nothing",
    ),
)
UNNAMED = """[...document.querySelectorAll("input:not([type=hidden]), select, textarea, button, a[href]")]
    .filter((one) => !(one.labels?.length || one.ariaLabel))
    .filter((one) => !(one.matches("a, button") && one.textContent.trim()))
    .map((one) => one.outerHTML)"""
ENGLISH = re.compile(r"\b(the|and|of|is|with|from|not|day|days|hours)\b")


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    made = Demo(tmp_path_factory.mktemp("demo"), Clock(MONDAY))
    with closing(made.workspace):
        yield made


def test_each_page_fits_a_phone_in_portuguese_and_names_its_controls(demo, browse):
    page = browse(
        demo.workspace, demo, viewport={"width": 390, "height": 800}, locale="pt-BR", color_scheme="dark"
    )
    for path in PAGES:
        assert page.goto(path).status == (404 if path == "/nothing" else 200)
        expect(page.get_by_text("Calculando…")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path
        assert page.evaluate(UNNAMED) == [], path
        text = re.sub(r"Simulated: .*", "", page.locator("body").inner_text())  # the scheme's own note
        assert [line for line in text.splitlines() if ENGLISH.search(line)] == [], path


def test_a_visitor_wears_a_pump_and_sees_it_found(demo, browse):
    page = browse(demo.workspace, demo)
    page.goto("/stations/well/pumps/p1")
    expect(page.locator(".verdict")).to_contain_text("On its baseline")
    page.get_by_text("Simulated utility").click()
    with page.expect_navigation():  # the diagnosis can show live, before the page is loaded again
        page.get_by_role("button", name="Inject the fault").click()
    expect(page.locator(".diagnosis")).to_contain_text("likely wear")
    for button in ("Mend 1 fault", "Skip a day", "Skip a day"):
        page.get_by_text("Simulated utility").click()
        with page.expect_navigation():
            page.get_by_role("button", name=button).click()
    expect(page.locator(".verdict")).to_contain_text("On its baseline")
