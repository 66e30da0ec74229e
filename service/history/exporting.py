"""Readings, intervals and alarms as tables."""

from collections.abc import Iterator, Sequence
from itertools import repeat
from pathlib import Path
from typing import Literal

import numpy as np

from ...analytics.electrical import power_factor
from ...analytics.periods import rates_at
from ...analytics.unknowns import ratio
from ...collector.files.roles import OWN_EXPORT
from ...model.assets import Asset
from ...model.intervals import Intervals
from ...model.readings import Floats, Times
from ...model.signals import UNITS
from ...model.times import ALL_TIME, INTERVAL, SECOND, Span, to_datetime, to_millis
from ..alarms import list_alarms
from ..records import station_record
from ..workspace import Workspace
from .spreadsheets import Cell, Table, write_table

_ALARM_TIMES = ("began_at", "raised_at", "cleared_at", "acknowledged_at")
_ALARM_FIELDS = ("id", "asset", "rule", "cause", "priority", "state", "acknowledged_by", "message")


def export(
    workspace: Workspace,
    what: Literal["readings", "intervals", "alarms"],
    path: Path,
    within: Asset | None = None,
    span: Span = ALL_TIME,
    decimal_comma: bool = False,
) -> int:
    """Returns the number of rows."""
    assets = [asset for asset in workspace.site.assets() if within is None or within.contains(asset)]
    plain = "".join([*map(str, assets), *map(repr, workspace.site.tariffs.values())]).isascii()
    if what == "readings":
        table = Table(OWN_EXPORT, _readings(workspace, assets, span), plain)
    elif what == "intervals":
        headings = ("start", "local_start", "asset", "tariff_period", *_figures(Intervals.joined([])))
        table = Table(headings, _intervals(workspace, assets, span), plain)
    else:
        table = Table((*_ALARM_TIMES, *_ALARM_FIELDS), _alarms(workspace, within, span), plain_ascii=False)
    return write_table(path, table, decimal_comma)


def _readings(workspace: Workspace, assets: list[Asset], span: Span) -> Iterator[Sequence[Cell]]:
    for asset in assets:
        with station_record(workspace, asset.station) as record:
            for channel in record.channels(asset):
                name, unit = str(asset), UNITS[channel.signal].replace("°", "deg")
                for series in record.readings.scan(channel, span):
                    values = series.values.tolist()
                    yield from zip(
                        _utc(series.times), repeat(name), repeat(channel.signal), values, repeat(unit)
                    )


def _intervals(workspace: Workspace, assets: list[Asset], span: Span) -> Iterator[Sequence[Cell]]:
    zone = workspace.site.zone
    for asset in assets:
        with station_record(workspace, asset.station) as record:
            intervals = record.intervals(asset, span)
        yield from zip(
            _utc(intervals.starts),
            (to_datetime(start).astimezone(zone) for start in intervals.starts.tolist()),
            repeat(str(asset)),
            rates_at(intervals.starts, workspace.site.tariff(asset.station), zone).period,
            *(np.round(values, 6).tolist() for values in _figures(intervals).values()),
        )


def _figures(intervals: Intervals) -> dict[str, Floats]:
    def total(name: str, known: str) -> Floats:
        return np.where(intervals[known] > 0, intervals[name], np.nan)

    return {
        "energy_kwh": total("energy_kwh", "power_s"),
        "volume_m3": total("volume_m3", "flow_s"),
        "reactive_kvarh": total("reactive_kvarh", "reactive_paired_kwh"),
        "run_hours": total("run_s", "state_s") / 3600,
        "starts": total("starts", "state_s"),
        "efficiency": ratio(intervals["hydraulic_kwh"], total("hydraulic_input_kwh", "steady_s")),
        "specific_energy_kwh_m3": ratio(intervals["paired_kwh"], intervals["paired_m3"]),
        "power_factor": power_factor(intervals["reactive_paired_kwh"], intervals["reactive_kvarh"]),
        "steady_flow_m3_h": intervals["flow"],
        "steady_head_m": intervals["head"],
        "steady_power_kw": intervals["power"],
        "steady_speed_ratio": intervals["speed"],
        "estimated_kwh": total("estimated_kwh", "power_s"),
        "estimated_m3": total("estimated_m3", "flow_s"),
        "energy_coverage": intervals["power_s"] * SECOND / INTERVAL,
        "volume_coverage": intervals["flow_s"] * SECOND / INTERVAL,
    }


def _alarms(workspace: Workspace, within: Asset | None, span: Span) -> Iterator[Sequence[Cell]]:
    for alarm in list_alarms(workspace, within, span, withdrawn=True):
        moments = [getattr(alarm, name) for name in _ALARM_TIMES]
        times = [moment and _utc(np.array([to_millis(moment)]))[0] for moment in moments]
        yield [*times, *(getattr(alarm, name) for name in _ALARM_FIELDS)]


def _utc(times: Times) -> list[str]:
    unit = "ms" if (times % SECOND).any() else "s"
    return np.datetime_as_string(times.astype("datetime64[ms]"), unit=unit, timezone="UTC").tolist()
