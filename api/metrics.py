"""Prometheus metrics, in base units. What is unknown is absent."""

from collections import Counter, defaultdict
from functools import lru_cache
from typing import NamedTuple, get_args

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST, PROCESS_COLLECTOR, generate_latest

from ..model.signals import UNITS
from ..model.site.rules import Priority
from ..model.snapshots import Snapshot
from ..service.alarms import CALLING, open_alarms
from ..service.device_status import DeviceStatus, device_statuses
from ..service.live.monitor import Monitor
from ..service.state import assessments, live_snapshots
from ..service.workspace import Workspace
from .dependencies import Running

router = APIRouter(tags=["service"])


class _Gauge(NamedTuple):
    name: str
    help: str
    scale: float = 1


_LIVE = {
    "running": _Gauge("running", "1 while it runs."),
    "flow_m3_h": _Gauge("flow_cubic_meters_per_second", "Flow.", 1 / 3600),
    "head_m": _Gauge("head_meters", "Total head."),
    "power_kw": _Gauge("power_watts", "Electrical input.", 1000),
    "reactive_power_kvar": _Gauge("reactive_power_vars", "Reactive power, inductive positive.", 1000),
    "power_factor": _Gauge("power_factor_ratio", "Active over apparent power."),
    "efficiency": _Gauge("efficiency_ratio", "Wire-to-water efficiency, in steady running."),
    "specific_energy_kwh_m3": _Gauge("specific_energy_joules_per_cubic_meter", "Energy over volume.", 3.6e6),
    "catalogue_efficiency": _Gauge("catalogue_efficiency_ratio", "By the catalogue, at this flow and speed."),
    "head_deviation": _Gauge("head_deviation_ratio", "Head over the catalogue's, less one."),
    "power_deviation": _Gauge("power_deviation_ratio", "Power over the catalogue's, less one."),
    "efficiency_deviation": _Gauge(
        "efficiency_deviation_ratio", "Efficiency over the catalogue's, less one."
    ),
    "flow_share": _Gauge("best_efficiency_flow_ratio", "Flow over best-efficiency flow."),
}
_BASE_UNITS = {
    "": ("", 1),
    "ratio": ("_ratio", 1),
    "m": ("_meters", 1),
    "m3": ("_cubic_meters", 1),
    "m3/h": ("_cubic_meters_per_second", 1 / 3600),
    "mm/s": ("_meters_per_second", 1e-3),
    "Hz": ("_hertz", 1),
    "rpm": ("_hertz", 1 / 60),
    "kW": ("_watts", 1000),
    "kvar": ("_vars", 1000),
    "kWh": ("_joules", 3.6e6),
    "kvarh": ("_var_seconds", 3.6e6),
    "V": ("_volts", 1),
    "A": ("_amperes", 1),
    "°C": ("_celsius", 1),
}
_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n"})
_SIGNALS = {
    signal: _Gauge(f"signal_{signal}{_BASE_UNITS[unit][0]}", "The latest reading.", _BASE_UNITS[unit][1])
    for signal, unit in UNITS.items()
}
_OF_KIND = {
    kind: {field: gauge._replace(name=f"{kind}_{gauge.name}") for field, gauge in _LIVE.items()}
    for kind in ("station", "pump")
}
_ESTIMATED = {kind: _Gauge(f"{kind}_estimated", "1 while a quantity is an estimate.") for kind in _OF_KIND}
_PEAK = _Gauge("station_peak_period", "1 in peak hours.")
_ALARMS = _Gauge("alarms_open", "Not shelved or out of service.")
_BASELINE = _Gauge(
    "pump_baseline_efficiency_ratio", "By the baseline, at the flows and speeds of the latest running hours."
)
_HEALTHY = _Gauge("healthy", "1 while every part of the service works.")
_HELD = _Gauge("station_held", "1 while this worker holds the station.")
_WATCHED = _Gauge("station_watched", "1 while any worker does.")
_DEVICE = {
    "up": _Gauge("device_up", "1 while the device gives data as often as expected."),
    "link_up": _Gauge("device_link_up", "1 while its gateway, line or broker can be reached."),
    "error_rate": _Gauge("device_error_ratio", "Of its last 100 polls or messages."),
    "latency_s": _Gauge("device_latency_seconds", "Of its latest answer."),
    "failures": _Gauge("device_errors_total", "Polls or messages that failed, if only for one point."),
}
_LAST_SEEN = _Gauge("device_last_seen_timestamp_seconds", "When it last gave data.")
_READS = _Gauge("device_reads_total", "Polls or messages.")


class _Page:
    """The text format, written here since prometheus_client takes longer over it than a large site has."""

    def __init__(self) -> None:
        self._samples: dict[_Gauge, list[str]] = defaultdict(list)

    def add(self, gauge: _Gauge, labels: str, value: float | None) -> None:
        if value is not None:
            self._samples[gauge].append(f"{labels} {float(value * gauge.scale)!r}\n")

    def text(self) -> str:
        parts = []
        for gauge, samples in self._samples.items():
            name = f"pumpwatch_{gauge.name}"
            kind = "counter" if name.endswith("_total") else "gauge"
            parts.append(name.join([f"# HELP {name} {gauge.help}\n# TYPE {name} {kind}\n", *samples]))
        return "".join(parts)


@lru_cache(maxsize=100_000)
def _labels(**labels: str) -> str:
    pairs = (f'{name}="{value.translate(_ESCAPES)}"' for name, value in sorted(labels.items()))
    return "{" + ",".join(pairs) + "}"


def _add_live(page: _Page, live: Snapshot, station: str, pump: str) -> None:
    kind, own = ("pump", {"pump": pump}) if pump else ("station", {})
    gauges, labels = _OF_KIND[kind], _labels(station=station, **own)
    for field, value in live.values.items():
        if field in gauges:
            page.add(gauges[field], labels, value)
    for quantity in live.estimated:
        page.add(_ESTIMATED[kind], _labels(station=station, **own, quantity=quantity), 1)
    labels = _labels(station=station, pump=pump)
    for signal, value in live.signals.items():
        page.add(_SIGNALS[signal], labels, value)


def _add_stations(page: _Page, workspace: Workspace) -> None:
    standing = Counter(
        (alarm.asset.station, alarm.priority) for alarm, state in open_alarms(workspace) if state in CALLING
    )
    site, snapshots, conditions = workspace.site, live_snapshots(workspace), assessments(workspace)
    for name in site.stations:
        for priority in get_args(Priority):
            page.add(_ALARMS, _labels(station=name, priority=priority), standing[name, priority])
        if snapshot := snapshots.get(name):
            page.add(_PEAK, _labels(station=name), snapshot.peak)
            for asset in site.assets(name):
                if live := snapshot.assets.get(asset.pump):
                    _add_live(page, live, *asset)
                    if live.values.get("efficiency") and asset in conditions:
                        expected = conditions[asset].expected_efficiency
                        page.add(_BASELINE, _labels(station=name, pump=asset.pump), expected)


def _add_holders(page: _Page, monitor: Monitor) -> None:
    plan, (abandoned, unassigned) = monitor.plan, monitor.unwatched()
    unwatched = {*abandoned, *unassigned}
    for name in plan.whole_site.stations:
        page.add(_HELD, _labels(station=name), name in plan.site.stations)
        page.add(_WATCHED, _labels(station=name), name not in unwatched)


def _add_device(page: _Page, device: DeviceStatus) -> None:
    labels = _labels(device=device.name)
    for field, gauge in _DEVICE.items():
        page.add(gauge, labels, getattr(device, field))
    page.add(_LAST_SEEN, labels, device.last_seen and device.last_seen.timestamp())
    page.add(_READS, labels, device.successes + device.failures)


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def metrics(monitor: Running) -> Response:
    with monitor.analyser.right_of_way:
        text = _gather(monitor)
    return Response(text.encode() + generate_latest(PROCESS_COLLECTOR), media_type=CONTENT_TYPE_LATEST)


def _gather(monitor: Monitor) -> str:
    page = _Page()
    _add_stations(page, monitor.workspace)
    page.add(_HEALTHY, "", not monitor.problems())
    _add_holders(page, monitor)
    for device in device_statuses(monitor):
        if device.worker:
            _add_device(page, device)
    return page.text()
