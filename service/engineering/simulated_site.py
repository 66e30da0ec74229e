"""A site with a step test in it, for trying the tools that need stored readings."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ...model.assets import Asset, Channel
from ...model.readings import Series
from ...model.times import DAY, MINUTE
from ..history.importing import store
from ..pipeline.catching_up import catch_up
from ..workspace import SiteFile, Workspace

_SITE = "{timezone: UTC, stations: {north: {pumps: {p1: {}}}}}"
_STEPS = {"flow": (40, 80, 120, 160), "head": (57, 56, 53, 48), "power": (19, 23, 27, 31)}


@contextmanager
def simulated_site() -> Iterator[Workspace]:
    """Its one pump, `north/p1`, ran for 20 minutes at each of four flows. It is deleted afterwards."""
    pump, times = Asset("north", "p1"), 20_000 * DAY + MINUTE * np.arange(80)
    readings = {
        Channel(pump, name): Series.of(times, np.repeat(levels, 20)) for name, levels in _STEPS.items()
    }
    with TemporaryDirectory() as folder:
        path = Path(folder, "site.yaml")
        path.write_text(_SITE, encoding="utf-8")
        with closing(Workspace(SiteFile(path, environment={}))) as workspace:
            store(workspace, "simulated", Asset(pump.station), [readings])
            catch_up(workspace, pump.station)
            yield workspace
