"""Timelines of alarms, and the messages that reach a real webhook or mail server."""

import logging

import numpy as np
import pytest

from pumpwatch.model.assets import Asset
from pumpwatch.model.errors import InputError
from pumpwatch.model.times import ALL_TIME, DAY, HOUR, MINUTE, SECOND
from pumpwatch.service.alarms import acknowledge, shelve
from pumpwatch.service.decisions import take_out_of_service
from pumpwatch.service.notifying.inspection import outbox_entries, send_test
from pumpwatch.service.notifying.notifier import Notifier
from support.inboxes import MailServer, Webhook
from support.live import arrive, trip
from support.plants import between, history_of, settings_of
from support.postgres import on_both
from support.sites import MONDAY, P1

STATIONS = {"north": {"pumps": {"p1": {}, "p2": {}}}, "south": {"pumps": {"p1": {}}}}
RAISED, CLEARED = "Alarm: North P1, drive fault", "Cleared: North P1, drive fault"


@pytest.fixture
def hook():
    with Webhook() as webhook:
        yield webhook


@pytest.fixture
def routed(bench, hook):
    def open_site(stations=STATIONS, **routes):
        routes = {name: {"to": hook.url(name), "group_for": 0} | route for name, route in routes.items()}
        return bench({"timezone": "UTC", "stations": stations, "notifications": routes}, now=MONDAY)

    return open_site


def wait(site, length=0):
    """A new notifier each time, as after a restart."""
    site.clock.now += length
    Notifier(site, site.site.stations).round()


@on_both
def test_each_change_is_told_once(routed, hook):
    site = routed(operators={})
    for code, titles in ((21, [RAISED]), (21, []), (0, [CLEARED]), (0, [])):
        trip(site, code)
        wait(site)
        wait(site)
        assert hook.take() == [("operators", title) for title in titles]


def test_a_trip_that_is_over_before_anyone_is_told_is_one_message(routed, hook):
    site = routed(operators={})
    trip(site, 21)
    trip(site, 0)
    wait(site)
    wait(site)
    assert hook.take() == [("operators", "Raised and cleared: North P1, drive fault")]


def test_an_alarm_is_news_even_if_a_command_analysed_the_readings_first(routed, hook):
    site = routed(operators={})
    trip(site, 21, watching=False)
    wait(site)
    assert hook.take() == [("operators", RAISED)]


def test_imported_history_is_told_to_nobody(routed, hook):
    site = routed(operators={})
    trip(site, 0)
    site.log(start=MONDAY - DAY, fault=np.repeat([0, 21, 0], 10))
    site.log(Asset("south", "p1"), start=MONDAY - HOUR, fault=np.full(62, 21))
    wait(site)
    assert (len(site.alarms()), hook.take()) == (2, [])


def test_alarms_close_together_share_a_message(routed, hook):
    site = routed(operators={"group_for": "3min"})
    notifier = Notifier(site, ["north"])
    for pump in ("p1", "p2"):
        trip(site, 21, Asset("north", pump))
        notifier.round()
    assert hook.take() == []
    site.clock.now += MINUTE
    notifier.round()
    assert "North P2: the drive reports fault 21" in hook.received[0][1]["message"]
    assert hook.take() == [("operators", f"{RAISED}, and 1 more")]


def test_routes_choose_by_station_priority_and_hours(routed, hook):
    stations = STATIONS | {"north": STATIONS["north"] | {"alarms": {"drive_fault": {"priority": "medium"}}}}
    day = {"hours": {"days": "mon-fri", "from": "07:00", "to": "18:00"}}
    site = routed(
        stations,
        north={"stations": "north"},
        south={"stations": ["south"]},
        boss={"priority": "high"},
        day=day,
    )
    trip(site, 21)
    wait(site)
    assert hook.take() == [("north", RAISED)]
    wait(site, 7 * HOUR)
    assert hook.take() == [("day", RAISED)]


@pytest.mark.parametrize("acknowledged", [False, True])
@on_both
def test_what_nobody_acknowledges_is_escalated(routed, hook, acknowledged):
    site = routed(chief={"after": "30min"})
    trip(site, 21)
    wait(site, 29 * MINUTE)
    assert hook.take() == []
    if acknowledged:
        acknowledge(site, 1, "ana")
    wait(site, MINUTE)
    assert hook.take() == [("chief", "Still unacknowledged: North P1, drive fault")] * (not acknowledged)


def test_shelved_and_out_of_service_alarms_are_silent_until_that_ends(routed, hook):
    site = routed(operators={})
    take_out_of_service(site, Asset("south"), ALL_TIME, "ana", "rebuild")
    trip(site, 21, Asset("south", "p1"))
    trip(site, 21)
    shelve(site, site.alarms(within=P1)[0].id, "ana", HOUR, "known")
    wait(site)
    assert hook.take() == []
    wait(site, HOUR)
    assert hook.take() == [("operators", RAISED)]


def test_a_diagnosis_is_told_once_while_its_figures_change(bench, hook):
    site = bench(
        settings_of("tank", notifications={"operators": {"to": hook.url(), "group_for": 0}}), now=MONDAY
    )
    history = history_of(site.site, "tank", 22, "wear,after=16d,ramp=2d")
    for end in range(MONDAY + 15 * DAY, MONDAY + 22 * DAY, 12 * HOUR):
        start, site.clock.now = site.clock.now, end
        arrive(site, between(history, start, end))
        wait(site)
    assert hook.take() == [("operators", "Alarm: North P1, pump fault")]


@on_both
def test_the_digest_comes_once_a_day(routed, hook):
    site = routed(manager={"digest": "07:00", "alarms": "off", "stations": "north"})
    site.log(start=MONDAY - DAY, power=np.full(1440, 10))
    trip(site, 21)
    for pause, count in ((6 * HOUR, 0), (HOUR, 1), (HOUR, 1), (DAY, 2)):
        wait(site, pause)
        assert len(hook.received) == count
    digest = hook.received[0][1]
    assert digest["title"] == "Pumps on 2025-06-02: 1 open alarm"
    assert "fault 21" in digest["message"] and "North: 240 kWh" in digest["message"]
    assert "South" not in digest["message"]


def test_a_dead_mail_server_loses_nothing_and_holds_up_no_one(routed, hook):
    mail = MailServer()
    name = "Poço <b>1</b>\nBcc: spy@example.org"
    site = routed({"north": {"name": name, "pumps": {"p1": {}}}}, operators={"to": [mail.url, hook.url()]})
    for code in (21, 0):
        trip(site, code)
        wait(site)
    assert len(hook.take()) == 2
    assert [entry.state for entry in outbox_entries(site)] == ["waiting", "sent"] * 2
    with mail:
        wait(site, 10 * MINUTE)
        wait(site, 10 * MINUTE)
    assert [letter["Subject"].split()[:2] for letter in mail.received] == [
        ["Alarm:", "Poço"],
        ["Cleared:", "Poço"],
    ]
    assert mail.received[0]["Bcc"] is None
    assert mail.received[0].get_content_type() == "text/plain"


@on_both
def test_a_failure_is_retried_ever_more_slowly_and_its_secret_shows_nowhere(routed, hook, caplog):
    caplog.set_level(logging.DEBUG, "pumpwatch")
    site, hook.status = (
        routed(operators={"to": hook.url("s3cr3t-t0ken").replace("//", "//ana:hunter22@")}),
        500,
    )
    trip(site, 21)
    for _ in range(12):
        wait(site, 10 * SECOND)
    (entry,), (trial,) = outbox_entries(site), send_test(site.site)
    assert (entry.attempts, "500" in entry.error) == (4, True)  # after 10, 30, 60 and 120 seconds
    stored = b"".join(path.read_bytes() for path in site.path.parent.glob("pumpwatch.db*") if path.is_file())
    for secret in ("hunter22", "s3cr3t"):
        assert secret not in f"{caplog.text}{entry}{trial}{site.site!r}" and secret.encode() not in stored


def test_an_address_that_cannot_work_stops_the_start(routed):
    with pytest.raises(InputError, match=r"notifications\.operators\.to: address 1") as raised:
        wait(routed(operators={"to": "nosuch://hunter22"}))
    assert "hunter22" not in str(raised.value)
