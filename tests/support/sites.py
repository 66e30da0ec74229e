"""A site with its database and a clock that tests move."""

from textwrap import dedent

import numpy as np
import yaml

from pumpwatch.model.assets import Asset, Channel
from pumpwatch.model.readings import Series
from pumpwatch.model.times import ALL_TIME, MINUTE
from pumpwatch.service.alarms import list_alarms
from pumpwatch.service.history.importing import store
from pumpwatch.service.pipeline.catching_up import catch_up
from pumpwatch.service.reports import report
from pumpwatch.service.workspace import SiteFile, Workspace

from .history import utc

MONDAY = utc("2025-06-02T00:00")
P1 = Asset("north", "p1")
# The Mark DY pump at 3,500 rpm, with pump-only efficiency.
CURVE = {
    "points": [
        {"flow": flow, "head": head, "efficiency": efficiency}
        for flow, head, efficiency in zip(
            range(60, 201, 20),
            (57, 56, 55, 54, 52, 49, 44, 38),
            (50, 60, 73, 77, 81, 81, 77, 73),
            strict=True,
        )
    ]
}


class Clock:
    def __init__(self, now):
        self.now = now

    def __call__(self):
        return self.now


def one_pump(pump=None, station=None, **site):
    return {
        "timezone": "UTC",
        "stations": {"north": {"pumps": {"p1": pump or {}}, **(station or {})}},
        **site,
    }


def write_site(folder, settings):
    """From YAML text, or from what it would hold."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "site.yaml"
    text = dedent(settings) if isinstance(settings, str) else yaml.safe_dump(settings, sort_keys=False)
    path.write_text(text, encoding="utf-8")
    return path


class Bench(Workspace):
    """By default its clock stands long after any readings, as it does when history is imported."""

    def __init__(self, folder, settings, now=MONDAY + 2000 * 1440 * MINUTE, database=None):
        self.path = write_site(folder, settings)
        environment = {"PUMPWATCH_DATABASE": database} if database else {}
        super().__init__(SiteFile(self.path, environment), Clock(now))

    def change(self, settings):
        write_site(self.path.parent, settings)
        self.site = self.site_file.read()
        self.analyse()

    def log(self, asset=P1, start=MONDAY, every=MINUTE, **signals):
        """Import evenly spaced readings. A number stands for a constant, and NaN for no reading."""
        columns = dict(zip(signals, np.broadcast_arrays(*map(np.atleast_1d, signals.values())), strict=True))
        return self.load(
            {
                Channel(asset, signal): Series.of(start + every * np.arange(len(values)), values)[
                    ~np.isnan(values)
                ]
                for signal, values in columns.items()
            }
        )

    def load(self, history):
        """Import one station's series, by channel. Returns the import's id."""
        number, _ = store(self, "test", Asset(next(iter(history)).asset.station), [history])
        self.analyse()
        return number

    def analyse(self):
        for station in self.site.stations:
            catch_up(self, station)

    def report(self, asset=P1, span=ALL_TIME, by=None):
        return report(self, asset, span, by)

    def alarms(self, rule=None, **choices):
        return [alarm for alarm in list_alarms(self, **choices) if rule in (None, alarm.rule)]
