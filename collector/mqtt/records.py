"""A device's readings in a JSON document, which may be wrapped, hold many records, or be another's."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import tzinfo
from typing import Any

from ...model.phrases import Phrase
from ...model.site.payloads import PayloadDevice, path_steps
from ...model.times import Millis
from .decoded import Decoded
from .lorawan import ENVELOPES
from .payloads import ABSENT, PointReader, Steps, UnusableError, as_number, find
from .timestamps import own_time

NOT_JSON = Phrase("the payload is plain text, not JSON.")
_SAME_TIME = Phrase(
    'several records give a point different values for one time. Set "time" to where each has its own.'
)


class RecordReader:
    def __init__(self, device: PayloadDevice[Any], zone: tzinfo) -> None:
        self._zone = zone
        self._envelope = ENVELOPES.get(device.format)
        self._points = PointReader(device.points)
        self._records_path = device.records
        self._match = [(path_steps(path), wanted) for path, wanted in device.match.items()]
        self._time_path = device.time or (self._envelope and self._envelope.time)
        self._time_steps = path_steps(self._time_path) if self._time_path else None
        self.timed = self._time_steps is not None
        self.nothing_found = self._points.nothing_found

    def is_stray_text(self, document: object) -> bool:
        """Whether it is no JSON, where the paths need that."""
        return isinstance(document, str) and not self._points.takes_text and as_number(document) is None

    def read(self, document: object, arrival: Millis) -> Decoded | None:
        """None if the document is not meant for this device."""
        try:
            contents = self._envelope.contents(document) if self._envelope else document
            records = [] if contents is ABSENT else self._records(contents)
        except UnusableError as error:
            return Decoded(refusals=[str(error)]) if self._matches([document]) else None
        decoded, meant = Decoded(), False
        flawed: dict[str, list[int]] = defaultdict(list)
        refused: dict[str, list[int]] = defaultdict(list)
        for number, record in enumerate(records, 1):
            scopes = (record, contents, document)
            if self._matches(scopes):
                meant = True
                values, flaws = self._points.read(record)
                for flaw in flaws.values():
                    flawed[flaw].append(number)
                if flaws:
                    with suppress(UnusableError):
                        time = self._time(scopes, arrival)
                        decoded.gaps += [(time, name) for name in flaws]
                try:
                    if values:
                        self._take(values, record, self._time(scopes, arrival), decoded)
                except UnusableError as error:
                    refused[str(error)].append(number)
        if _SAME_TIME in refused:
            decoded = Decoded()  # nothing tells which of them is the present one
        decoded.flaws, decoded.refusals = _placed(flawed, len(records)), _placed(refused, len(records))
        return decoded if meant else None

    def _records(self, contents: object) -> Sequence[object]:
        if self._records_path is None:
            return contents if isinstance(contents, list) and not self._points.by_position else [contents]
        found = find(contents, path_steps(self._records_path))
        if not isinstance(found, list | dict):
            raise UnusableError(
                Phrase('the payload has no records at "{records_path}".', records_path=self._records_path)
            )
        return found if isinstance(found, list) else [found]

    def _matches(self, scopes: Sequence[object]) -> bool:
        return not self._match or all(_same(_nearest(scopes, steps), wanted) for steps, wanted in self._match)

    def _time(self, scopes: Sequence[object], arrival: Millis) -> Millis:
        if self._time_steps is None:
            return arrival
        if (found := _nearest(scopes, self._time_steps)) is ABSENT:
            raise UnusableError(
                Phrase('the payload has no time at "{time_path}".', time_path=self._time_path)
            )
        return own_time(found, arrival, self._zone)

    def _take(self, values: dict[str, float], record: object, time: Millis, decoded: Decoded) -> None:
        known = decoded.readings.setdefault(time, values)
        if known is not values:
            dated = self._time_steps is not None and find(record, self._time_steps) is not ABSENT
            if not dated and any(known.get(name, value) != value for name, value in values.items()):
                raise UnusableError(_SAME_TIME)
            known |= values


def _placed(problems: Mapping[str, list[int]], records: int) -> list[str]:
    """Each problem once, with the first record that has it, if there are several to choose from."""
    if records == 1:
        return list(problems)
    return [
        Phrase("record {first} and {count} more: {problem}", first=first, count=len(others), problem=problem)
        if others
        else Phrase("record {first}: {problem}", first=first, problem=problem)
        for problem, (first, *others) in problems.items()
    ]


def _nearest(scopes: Sequence[object], steps: Steps) -> object:
    """From the record itself, or else from what encloses it."""
    for scope in scopes:
        if (found := find(scope, steps)) is not ABSENT:
            return found
    return ABSENT


def _same(found: object, wanted: str) -> bool:
    """Text is compared as text, so that the serial numbers "007" and "7" stay apart."""
    if isinstance(found, str):
        return found == wanted
    return isinstance(found, float | bool) and as_number(wanted) == found
