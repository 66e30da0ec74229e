"""Readings that devices post, rather than publish or wait to be asked for."""

import threading
from collections.abc import Mapping
from contextlib import suppress
from hmac import compare_digest
from typing import NamedTuple

from pydantic import BaseModel

from ...collector.health import DeviceHealth
from ...collector.mqtt.listener import Listener
from ...collector.mqtt.payloads import LARGEST_PAYLOAD, UnusableError, parse
from ...collector.mqtt.records import NOT_JSON, RecordReader
from ...model.errors import InputError, NotFoundError, StorageError, suggestion
from ...model.readings import Sample
from ...model.site.http import HttpDevice
from ...model.times import Clock
from .intake import Intake
from .plan import Plan
from .sharing.posts import PostRelay
from .wiring import Wiring

LARGEST_POST = LARGEST_PAYLOAD


class Receipt(BaseModel):
    stored: int
    """Values that are committed."""
    skipped: list[str]
    """Why others, such as a null, are not."""


class Slot(NamedTuple):
    """One device, by one version of the site file."""

    device: HttpDevice
    reader: RecordReader
    listener: Listener
    wiring: Wiring
    for_another: bool
    """Whether it feeds a station that this worker does not hold."""

    def admits(self, token: str | None) -> bool:
        wanted = self.device.token
        return wanted is None or compare_digest((token or "").encode(), wanted.encode())


class Postbox:
    def __init__(self, intake: Intake, relay: PostRelay, clock: Clock) -> None:
        self._intake, self._relay, self._clock = intake, relay, clock
        self._slots: dict[str, Slot] = {}
        self._reading = threading.Lock()
        """Posts come on many threads, and a listener is for one at a time."""

    def follow(self, plan: Plan, health: Mapping[str, DeviceHealth]) -> None:
        slots = {}
        for name, device in plan.postable.items():
            health[name].link_up = True
            if (before := self._slots.get(name)) and before.device == device:
                listener = before.listener  # it knows which values are held
            else:
                listener = Listener(name, health[name], self._clock, device.max_age)
            reader = RecordReader(device, plan.site.zone)
            for_another = any(station not in plan.site.stations for station in plan.fed[name])
            slots[name] = Slot(device, reader, listener, plan.whole_wiring, for_another)
        self._slots = slots

    def slot(self, device: str) -> Slot:
        if slot := self._slots.get(device):
            return slot
        raise NotFoundError(
            f'There is no device "{device}" that has "http: post" and feeds a signal.'
            + suggestion(device, self._slots)
        )

    def post(self, slot: Slot, body: bytes) -> Receipt:
        """Returns once all of it is committed. If it raises, none of it is."""
        with self._reading:
            try:
                samples, receipt = self._read(slot, parse(body))
            except UnusableError as error:
                slot.listener.count(str(error))
                raise InputError(f"Nothing was stored: {error}") from None
        if samples:
            self._intake.store(samples, slot.wiring)
            if slot.for_another:
                with suppress(StorageError):  # the readings are stored, so the answer must say so
                    self._relay.tell(slot.listener.name, samples, self._clock())
        return receipt

    def _read(self, slot: Slot, document: object) -> tuple[list[Sample], Receipt]:
        device, reader, listener, *_ = slot
        if reader.is_stray_text(document):
            raise UnusableError(NOT_JSON)
        arrival = self._clock()
        decoded = reader.read(document, arrival if reader.timed else listener.stamps.next(arrival))
        if decoded is None:  # A webhook also brings other devices' messages, and must not be made to retry.
            return [], Receipt(stored=0, skipped=["the payload has no reading for this device."])
        # From a source that reports on change, even a null is news.
        if decoded.refusals or not (decoded.readings or (decoded.gaps and device.max_age)):
            raise UnusableError(decoded.problem or reader.nothing_found)
        stored = sum(map(len, decoded.readings.values()))
        return listener.take(decoded, arrival), Receipt(stored=stored, skipped=sorted(decoded.flaws))
