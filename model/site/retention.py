"""How long raw readings are kept."""

from typing import Annotated

from pydantic import AfterValidator

from ..errors import InputError
from ..times import DAY, Millis
from .fields import Duration, Section

# Time to notice a wrong setting or meter, and for a logger that has been cut off to send what it holds.
SHORTEST_DAYS = 30


def _long_enough(length: Millis) -> Millis:
    if length < SHORTEST_DAYS * DAY:
        raise InputError(f"readings are kept for at least {SHORTEST_DAYS} days. Give the unit, like 400d.")
    return length


class Retention(Section):
    readings: Annotated[Duration, AfterValidator(_long_enough)] | None = None
    """Like 400d. Older readings are deleted; their intervals and alarms stay. Without it, all are kept."""
