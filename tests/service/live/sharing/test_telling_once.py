"""No message goes out twice, whichever workers there are."""

from contextlib import ExitStack, suppress

import pytest

from pumpwatch.model.errors import StorageError
from pumpwatch.model.times import HOUR, MINUTE, SECOND
from pumpwatch.service.notifying import courier
from pumpwatch.service.notifying.delivery import deliver
from support.commands import serving
from support.inboxes import Webhook
from support.live import trip
from support.postgres import on_both, on_postgres
from support.sites import one_pump, write_site
from support.stations import polled, station_of
from support.waiting import eventually

RAISED = ("duty", "Alarm: North P1, drive fault")


@pytest.fixture
def hook():
    with Webhook() as webhook:
        yield webhook


def routes(hook, **more):
    return {
        name: {"to": hook.url(name), "group_for": 0} | keys for name, keys in {"duty": {}, **more}.items()
    }


def tell(*workers, after=0):
    workers[0].clock.now += after
    for worker in workers:
        worker.monitor.notifier.round()


@on_both
def test_alarms_escalations_and_digests_are_sent_once_across_takeovers(fleet, hook):
    more = {"chief": {"after": "30min"}, "manager": {"alarms": False, "digest": "07:00"}}
    workers = [fleet(one_pump(notifications=routes(hook, **more))) for _ in range(4)]
    trip(workers[0].site, 21)
    for wait, route in ((0, "duty"), (30 * MINUTE, "chief"), (7 * HOUR, "manager")):
        tell(*workers, after=wait)
        workers.pop(0).stop()
        assert workers[0].hold() == ["north"]
        tell(*workers)
        assert [path for path, _ in hook.take()] == [route]


@on_postgres
def test_a_letter_is_not_repeated_when_the_lock_is_lost_while_it_is_being_sent(
    fleet, hook, postgres, monkeypatch
):
    settings = one_pump(notifications=routes(hook))
    first, others = fleet(settings), []

    def deliver_and_be_overtaken(*letter):
        monkeypatch.setattr(courier, "deliver", deliver)
        postgres.cut_connections()
        others.append(fleet(settings))
        tell(*others, after=30 * SECOND)
        return deliver(*letter)

    monkeypatch.setattr(courier, "deliver", deliver_and_be_overtaken)
    trip(first.site, 21)
    with pytest.raises(StorageError):
        tell(first)
    tell(first, *others)
    tell(first, *others, after=HOUR)
    assert hook.take() == [RAISED]


@pytest.mark.parametrize("got_out", [False, True])
def test_a_death_in_the_midst_of_sending_may_repeat_the_letter_but_never_loses_it(
    fleet, hook, monkeypatch, got_out
):
    first, standby = (fleet(one_pump(notifications=routes(hook))) for _ in range(2))

    def die(*letter):
        if got_out:
            deliver(*letter)
        raise SystemExit

    trip(first.site, 21)
    with monkeypatch.context() as dying, suppress(SystemExit):
        dying.setattr(courier, "deliver", die)
        tell(first)
    first.stop()
    standby.hold()
    tell(standby)
    tell(standby, after=59 * SECOND)
    assert hook.take() == [RAISED] * got_out
    tell(standby, after=SECOND)
    tell(standby, after=HOUR)
    assert hook.take() == [RAISED]


@on_both
def test_a_standby_process_takes_over_from_a_killed_one_and_each_message_comes_once(
    tmp_path, new_url, gateway, hook
):
    gateway.one_connection = True
    device = polled(gateway, every="200ms", points={"power": {"holding": 0}, "fault": {"holding": 1}})
    settings = station_of(p1=device) | {"notifications": routes(hook)}
    gateway.set("holding", 1, [21])
    url = new_url()
    with ExitStack() as running:
        first, standby = (
            running.enter_context(
                serving("run", write_site(tmp_path / name, settings), PUMPWATCH_DATABASE=url)
            )
            for name in ("first", "standby")
        )
        eventually(lambda: standby.metric("pumpwatch_device_up", device="p1") and hook.received)
        assert (standby.metric("pumpwatch_station_held"), gateway.connections) == (0, 1)
        first.process.kill()
        eventually(lambda: standby.metric("pumpwatch_station_held") and gateway.connections == 2)
        gateway.set("holding", 1, [0])
        eventually(lambda: len(hook.received) > 1)
        assert hook.take() == [RAISED, ("duty", "Cleared: North P1, drive fault")]
        assert standby.http.get("healthz").is_success and "Taking over north from" in standby.log
