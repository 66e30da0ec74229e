"""What an operator and an engineer do, in Chromium."""

import re
from datetime import timedelta

import numpy as np
import pytest
from playwright.sync_api import expect

from pumpwatch.model.assets import Channel
from pumpwatch.model.readings import Series
from pumpwatch.model.times import DAY, HOUR, MINUTE, SECOND, to_datetime
from pumpwatch.service.access.accounts import add_account, set_password
from pumpwatch.service.access.changes import latest_changes
from pumpwatch.service.alarms import alarm_detail
from pumpwatch.service.decisions import list_decisions
from support import districts
from support.live import arrive, trip
from support.plants import settings_of, simulated
from support.sites import MONDAY, P1, one_pump

PUMP = "/stations/north/pumps/p1"
MARKUP = "<img src=x onerror=alert(1)>\"'</script><b>"


def measure(page, site, flow=140.0, power=28.0):
    """Five steady minutes, up to the clock."""
    times = site.clock.now + 10 * SECOND * np.arange(1, 31)
    site.clock.now = int(times[-1])
    values = {"flow": flow, "power": power, "suction_pressure": 1.0, "discharge_pressure": 52.0}
    arrive(site, {Channel(P1, name): Series.of(times, np.full(30, value)) for name, value in values.items()})
    page.console.monitor.analyser.everything_is_due()
    page.console.monitor.analyser.round()


def drag(page, start, end):
    """Across the first chart that can be dragged on, between two shares of its width."""
    plot = page.locator(".plot[data-span]").first
    plot.scroll_into_view_if_needed()
    box = plot.bounding_box()
    page.mouse.move(box["x"] + start * box["width"], box["y"] + 60)
    page.mouse.down()
    page.mouse.move(box["x"] + end * box["width"], box["y"] + 60, steps=3)
    page.mouse.up()


def test_a_value_changes_without_a_reload_and_goes_stale_when_its_source_stops(bench, browse):
    page = browse(site := bench(settings_of("tank"), now=MONDAY))
    measure(page, site, flow=140)
    page.goto(PUMP)
    expect(page.locator("#flow")).to_have_text("140.0 m³/h")
    page.evaluate("window.stayed = true")
    measure(page, site, flow=120)
    expect(page.locator("#flow")).to_have_text("120.0 m³/h")
    site.clock.now += HOUR
    expect(page.locator("#flow .stale")).to_have_text("(120.0 m³/h)")
    assert page.evaluate("window.stayed")


def test_a_lost_server_is_unmistakable_until_it_is_back(bench, browse):
    page = browse(bench(one_pump()))
    page.goto("/")
    banner = page.get_by_text("No connection to the server")
    expect(banner).to_be_hidden()
    page.console.close()
    expect(banner).to_be_visible()
    expect(page).to_have_title("✕ Fleet · pumpwatch")
    page.console.start()
    expect(banner).to_be_hidden()


def test_an_alarm_appears_and_is_acknowledged_by_keyboard_then_shelved_and_commented_on(bench, browse):
    page = browse(site := bench(one_pump(), now=MONDAY), name=None)
    page.goto("/alarms")
    trip(site, 21)
    page.get_by_role("button", name="Acknowledge").focus()
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_be_visible()
    page.keyboard.type("José\n")
    expect(page.locator("#alarm-1")).to_contain_text("AcknowledgedJosé")

    page.get_by_role("link", name="Details").click()
    page.get_by_label("Reason").fill("   ")
    page.get_by_role("button", name="Shelve").click()
    expect(page.locator(".refusal")).to_contain_text("The reason must have")
    page.get_by_label("Reason").fill("Electrician comes on Tuesday")
    page.locator("[name=length]").select_option("3 days")
    page.get_by_role("button", name="Shelve", exact=True).click()
    expect(page.locator("#state")).to_have_text("Shelved")
    page.get_by_label("Comment").fill(MARKUP)
    page.get_by_role("button", name="Add the comment").click()
    expect(page.locator(".said").last).to_have_text(MARKUP)
    alarm = alarm_detail(site, 1)
    assert (alarm.acknowledged_by, alarm.shelved_until) == (
        "José",
        to_datetime(site.clock.now) + timedelta(3),
    )


def test_a_file_is_understood_corrected_and_imported(bench, browse, tmp_path):
    page = browse(site := bench(one_pump()))
    rows = "".join(f"2025-06-02 {minute // 60:02}:{minute % 60:02};30,0;20,5\n" for minute in range(120))
    (file := tmp_path / "export.csv").write_text(f"Hora;Vazão [L/s];JT-104\n{rows}", encoding="utf-8")
    page.goto("/import?to=north/p1")
    page.locator("[type=file]").set_input_files(file)
    expect(page.get_by_label("Vazão [L/s]: Holds")).to_have_value("flow")
    expect(page.get_by_text("108.0 m³/h to 108.0 m³/h")).to_be_visible()

    page.get_by_label("JT-104: Holds").select_option("Power")
    page.get_by_role("button", name="Read it again").click()
    expect(page.locator(".problem")).to_contain_text('export.csv:1: "JT-104" states no unit')
    page.get_by_label("JT-104: Unit in the file").fill("kW")
    page.get_by_role("button", name="Read it again").click()
    expect(page.get_by_text("20.50 kW to 20.50 kW")).to_be_visible()
    assert site.report().energy_kwh is None

    page.get_by_role("button", name="Import").click()
    expect(page.get_by_role("status")).to_contain_text("“export.csv” is in: 240 readings")
    assert page.url.startswith(page.console.address + PUMP)
    assert (site.report().energy_kwh, site.report().volume_m3) == (pytest.approx(41), pytest.approx(216))
    assert [one.action for one in latest_changes(site, slice(0, 9))[0]] == ["import_file"]


def test_a_scheme_is_picked_on_the_chart_verified_and_printed(bench, browse):
    site = bench(districts.booster())
    site.load(districts.simulate(site.site, "set_point,size=-8,after=14d,hours=23-5"))
    page = browse(site, timezone_id="Asia/Tokyo")  # the site's zone counts, not the browser's
    page.goto("/schemes?from=2025-06-02&to=2025-06-30")
    drag(page, 0.001, 0.5)
    drag(page, 0.5, 0.999)
    days = [field.input_value() for field in page.locator("#periods [type=date]").all()]
    assert days == ["2025-06-02", "2025-06-15", "2025-06-16", "2025-06-29"]
    page.get_by_role("button", name="Verify").click()
    expect(page.locator("#verdict h2")).to_have_text("Verdict: Saves")
    with page.expect_popup() as printed:
        page.get_by_role("link", name="Print the report").click()
    expect(printed.value.locator("body")).to_contain_text("Water saved")
    page.get_by_role("button", name="Save as a scheme").click()
    page.locator("#saving").get_by_label("Name").fill("Night")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("link", name="Night")).to_have_attribute("aria-current", "true")


def test_a_worn_pump_is_zoomed_into_and_overhauled(bench, browse):
    site = simulated(bench, "tank", 14, "wear,after=8d")
    site.clock.now = MONDAY + 14 * DAY
    page = browse(site)
    page.goto(f"{PUMP}?from=2025-06-02&to=2025-06-16")
    expect(page.locator(".diagnosis")).to_contain_text("Check the wear rings")
    expect(page.locator("text.mark.alarm").first).to_be_visible()
    drag(page, 0.5, 0.75)
    expect(page.locator(".span")).to_have_text(
        re.compile(r"2025-06-0(8 23|9 00):.. to 2025-06-12 1[12]:.., in means of 15 min")
    )
    page.get_by_role("link", name="10 min").click()
    page.get_by_role("link", name="Zoom in").wait_for()
    expect(page.locator(".span")).to_contain_text("in means of 1 s")

    page.get_by_role("button", name="Record an overhaul").click()
    page.locator("#overhaul").get_by_label("What was done").fill("New rings")
    page.get_by_role("button", name="Record", exact=True).click()
    expect(page.locator(".diagnosis")).to_be_hidden()
    assert [(one.kind, one.by, one.note) for one in list_decisions(site)] == [
        ("overhaul", "Ana", "New rings")
    ]


def test_the_browsers_language_is_used_until_another_is_chosen(bench, browse):
    site = bench(settings_of("tank", timezone="America/Sao_Paulo", display={"flow": "L/s"}), now=MONDAY)
    page = browse(site, locale="pt-BR")
    trip(site, 21)
    measure(page, site, flow=144, power=1234.5)
    page.goto("/")
    expect(page.locator("#power")).to_have_text("1.234,5 kW")
    expect(page.locator("main")).to_contain_text("40,00 L/s")
    expect(page.locator(".urgent")).to_contain_text("o inversor")
    expect(page.locator(".clock")).to_have_text("01/06/2025 21:07:00")
    page.get_by_role("button", name="English").click()
    expect(page.locator("#power")).to_have_text("1,234.5 kW")
    expect(page.locator(".urgent")).to_contain_text("the drive reports fault 21")
    expect(page.locator(".clock")).to_have_text("2025-06-01 21:07:00")


def test_a_pump_named_with_markup_stays_text(bench, browse):
    key = "<i>?#%&'\""
    site = bench({"timezone": "UTC", "stations": {key: {"pumps": {key: {"name": MARKUP}}}}}, now=MONDAY)
    page = browse(site)
    trip(site, 21, site.site.find(f"{key}/{key}"))
    page.goto("/")
    page.locator("tbody th > a").click()
    expect(page.locator("h1")).to_have_text(f"{key} {MARKUP}")
    page.get_by_role("button", name="Acknowledge").click()  # which draws the page's parts again
    expect(page.locator(".urgent small").last).to_have_text("Acknowledged")
    station = page.url.partition("/pumps/")[0]
    for path in (page.url, station, "/", "/alarms", "/alarms/1", "/import", "/tools/duty", "/report"):
        page.goto(path)
        assert MARKUP in page.locator("body").text_content() and page.locator("img[src=x], i").count() == 0, (
            path
        )


def test_a_search_narrows_the_fleet_as_it_is_typed(bench, browse):
    names = {f"s{number}": {"name": f"Poço {number}", "pumps": {"p1": {}}} for number in range(60)}
    page = browse(bench({"timezone": "UTC", "stations": names}))
    page.goto("/")
    page.get_by_role("link", name="Next").click()
    expect(page.locator(".pager")).to_contain_text("26 to 50 of 60")
    page.wait_for_load_state()  # until its script listens for keys
    page.keyboard.type("/poco 42")
    expect(page.locator("tbody th > a")).to_have_text(["Poço 42 P1"])


def test_signing_in_leads_back_and_a_new_password_signs_the_screen_out(bench, browse):
    site = bench(one_pump(), now=MONDAY)
    add_account(site, "ana", "operator", "correct horse")
    trip(site, 21)
    page = browse(site, name="somebody else")
    page.goto("/alarms")
    page.get_by_label("Name", exact=True).fill("Ana ")
    for password in ("wrong", "correct horse"):
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in").click()
        if password == "wrong":
            expect(page.locator(".refusal")).to_have_text("The name or the password is wrong.")
    page.get_by_role("button", name="Acknowledge").click()
    expect(page.locator("#alarm-1")).to_contain_text("Acknowledgedana")
    site.clock.now += MINUTE
    set_password(site, "ana", "another password")
    expect(page.locator("h1")).to_have_text("Sign in")
