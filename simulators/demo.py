"""The demo's utility, and the month that it has behind it."""

import re
import socket
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from ..model.assets import Asset, Channel
from ..model.readings import Series
from ..model.site.schema import Site
from ..model.times import ALL_TIME, DAY, HOUR, MINUTE, Millis, Span
from .faults import Fault
from .plant import Plant

WORN_PUMP = Asset("lift", "p1")
HISTORY = 30 * DAY + 30 * MINUTE
"""Just over an even number of filling cycles, so that the demo opens with the worn pump running steadily."""
STEP = 5 * MINUTE

BOOSTER = Asset("booster")
_NIGHT = (23, 5)

_PORT = re.compile(r"(?<=127\.0\.0\.1:)\d+")


class DemoScheme(NamedTuple):
    """As it is saved."""

    station: Asset
    name: str
    before: Span
    steps: list[Span]
    by: str
    investment: float
    note: str


def write_demo_site(folder: Path) -> Path:
    """Write the demo's site file, with ports that are free now."""
    text = Path(__file__).with_name("demo.yaml").read_text(encoding="utf-8")
    with ExitStack() as held:  # all at once, so that no port is handed out twice
        free = {
            port: held.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
            for port in set(_PORT.findall(text))
        }
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "site.yaml"
    path.write_text(_PORT.sub(lambda port: str(free[port[0]]), text), encoding="utf-8")
    return path


def demo_plant(site: Site, now: Millis) -> tuple[Plant, dict[Channel, Series]]:
    """The plant at `now`, and its readings until then. One pump began to wear 12 days ago."""
    plant = Plant(site, start=now - HISTORY)
    plant.inject(Fault("wear", WORN_PUMP, start=now - 12 * DAY, size=0.22, ramp=6 * DAY))
    first, second = demo_scheme(now).steps
    plant.inject(Fault("set_point", BOOSTER, start=first.start, size=-5, hours=_NIGHT))
    plant.inject(Fault("set_point", BOOSTER, start=second.start, size=-4))
    return plant, plant.history(now, STEP)


def demo_scheme(now: Millis) -> DemoScheme:
    """The booster's pressure was lowered in two steps."""
    first, second = (now // HOUR * HOUR - days * DAY for days in (18, 9))
    return DemoScheme(
        station=BOOSTER,
        name="Night setback",
        before=Span(first - 11 * DAY, first),
        steps=[Span(first, second), Span(second, ALL_TIME.end)],
        by="demo",
        investment=24_000,
        note="Simulated: 5 m less from 23:00 to 05:00, and later 4 m less again, all day.",
    )
