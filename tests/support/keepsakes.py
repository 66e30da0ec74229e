"""A short history with something of every kind in it, and the check that a database still has it all."""

from pytest import approx

from pumpwatch.model.assets import Asset, Channel
from pumpwatch.model.times import ALL_TIME, DAY, HOUR, MINUTE, Span
from pumpwatch.service.access.accounts import add_account
from pumpwatch.service.access.changes import latest_changes, record_change
from pumpwatch.service.access.sessions import sign_in, signed_in
from pumpwatch.service.access.tokens import add_token, list_tokens
from pumpwatch.service.alarms import acknowledge, alarm_detail, comment
from pumpwatch.service.decisions import correct, list_decisions, take_out_of_service
from pumpwatch.service.history.importing import past_imports, undo_import
from pumpwatch.storage import intervals, outbox, writing
from pumpwatch.storage.readings import StationReadings

from .live import trip
from .sites import MONDAY, P1

SETTINGS = {"timezone": "UTC", "stations": {"north": {"pumps": {"p1": {}}}, "south": {"pumps": {"p1": {}}}}}
SOUTH = Asset("south", "p1")
NOW = MONDAY + 2 * HOUR
REMARK = "rolamento 'quente'; 100% \\ certo"


def fill(site):
    site.clock.now = NOW
    site.log(power=[20.0] * 60, flow=100.0)
    undo_import(site, site.log(power=[99.0] * 10))
    correct(site, Channel(P1, "flow"), Span(MONDAY, NOW), 1.5, 0, "ana", "wrong pipe size")
    trip(site, 21, watching=False)
    trip(site, 0, watching=False)
    acknowledge(site, 1, "ana", "reset the drive")
    comment(site, 1, "joão", REMARK)
    trip(site, 7, SOUTH, watching=False)
    take_out_of_service(site, SOUTH, Span(NOW + DAY, NOW + 2 * DAY), "bo", "bearings")
    with site.database.writing() as connection:
        outbox.post(connection, "duty", 1, outbox.Message("failure", "Trip", "South P1"), site.clock())
        outbox.note_told(connection, 2, "duty", "raised")
        writing.fold(connection, "south", through_id=3)  # so the highest id that was given out is in no row


def fill_access(site):
    add_account(site, "ana", "operator", "correct horse")
    add_token(site, "prometheus", "metrics")
    record_change(site, "ana", "192.0.2.1", "acknowledge", "1")


def check_access(site):
    assert signed_in(site, sign_in(site, "ana", "correct horse", "192.0.2.1")) == (
        "ana",
        "operator",
        "account",
    )
    assert [(one.name, one.role) for one in list_tokens(site)] == [("prometheus", "metrics")]
    assert [(one.by, one.action) for one in latest_changes(site, slice(0, 9))[0]] == [("ana", "acknowledge")]


def check(site):
    """It ends by adding readings, to show that the history can go on."""
    site.clock.now = NOW + 6 * MINUTE
    _check_what_is_stored(site)
    site.analyse()
    report = site.report(span=Span(MONDAY, MONDAY + 45 * MINUTE))
    assert (report.energy_kwh, report.volume_m3) == approx((20 * 0.75, 1.5 * 100 * 0.75))
    assert [(one.id, one.undone, one.readings) for one in past_imports(site)] == [
        (1, False, 120),
        (2, True, 0),
    ]
    assert sorted((one.id, one.kind, one.asset, one.by, one.note) for one in list_decisions(site)) == [
        (1, "correction", "north/p1", "ana", "wrong pipe size"),
        (2, "out_of_service", "south/p1", "bo", "bearings"),
    ]
    assert [(event.kind, event.by, event.text) for event in alarm_detail(site, 1).history] == [
        ("raised", None, None),
        ("cleared", None, None),
        ("acknowledged", "ana", "reset the drive"),
        ("comment", "joão", REMARK),
    ]
    assert _alarms(site) == [(1, "north/p1", "normal"), (2, "south/p1", "unacknowledged")]
    trip(site, 0, SOUTH)
    trip(site, 21)
    assert _alarms(site)[1:] == [
        (2, "south/p1", "returned_unacknowledged"),
        (3, "north/p1", "unacknowledged"),
    ]


def readings(site, asset, signal):
    channel = Channel(asset, signal)
    with site.database.reading() as connection:
        series = StationReadings(connection, asset.station).read([channel], ALL_TIME)[channel]
    return dict(zip(((series.times - MONDAY) // MINUTE).tolist(), series.values.tolist(), strict=True))


def _check_what_is_stored(site):
    assert readings(site, P1, "power") == dict.fromkeys(range(60), 20)
    assert readings(site, P1, "flow") == dict.fromkeys(range(60), 100)
    assert readings(site, P1, "fault") == {121: 21, 122: 21, 123: 0, 124: 0}
    assert readings(site, SOUTH, "fault") == {125: 7, 126: 7}
    with site.database.reading() as connection:
        quarters = intervals.read(connection, P1, Span(MONDAY, MONDAY + 45 * MINUTE))
        assert quarters["energy_kwh"] == approx([20 / 4] * 3)
        assert [(one.route, one.body) for one in outbox.waiting(connection)] == [("duty", "South P1")]
        assert outbox.told(connection) == {(2, "duty"): "raised"}


def _alarms(site):
    return sorted((alarm.id, alarm.asset, alarm.state) for alarm in site.alarms())
