"""A payload's own time, and whether to believe it."""

from datetime import datetime, tzinfo

from ...model.phrases import Phrase
from ...model.times import ALL_TIME, DAY, MINUTE, Millis, describe_duration, to_millis
from .payloads import UnusableError, as_number

FURTHEST_AHEAD = 5 * MINUTE
FURTHEST_BEHIND = 3653 * DAY

# For epochs in s, ms, µs and ns. They lie so far apart that at most one gives a plausible year.
_MILLIS_PER_COUNT = (1e3, 1.0, 1e-3, 1e-6)
_UNSET = Phrase("the payload's time is not plausible. Set the device's clock.")


def own_time(found: object, arrival: Millis, zone: tzinfo) -> Millis:
    """Read an epoch or ISO 8601, in `zone` where it has no offset."""
    count = as_number(found)
    time = _from_text(found, arrival, zone) if count is None else _from_epoch(count)
    if time > arrival + FURTHEST_AHEAD:
        raise UnusableError(
            Phrase(
                "the payload's time is more than {length} in the future. Check the device's clock and "
                "zone, and this computer's.",
                length=describe_duration(FURTHEST_AHEAD),
            )
        )
    if time < max(arrival - FURTHEST_BEHIND, ALL_TIME.start):
        raise UnusableError(_UNSET)
    return time


def _from_epoch(count: float) -> Millis:
    for factor in _MILLIS_PER_COUNT:
        if ALL_TIME.start <= count * factor < ALL_TIME.end:
            return round(count * factor)
    raise UnusableError(_UNSET)


def _from_text(found: object, arrival: Millis, zone: tzinfo) -> Millis:
    text = found.strip().upper() if isinstance(found, str) else ""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise UnusableError(Phrase("the payload's time is neither ISO 8601 nor an epoch.")) from None
    if len(text) <= len("2025-03-01"):
        raise UnusableError(Phrase("the payload's time is a date with no time of day."))
    if moment.tzinfo:
        return to_millis(moment)
    # When daylight saving ends, an hour comes twice.
    readings = [to_millis(moment.replace(tzinfo=zone, fold=fold)) for fold in (0, 1)]
    return min(readings, key=lambda time: abs(time - arrival))
