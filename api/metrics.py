"""Prometheus metrics, in base units. What is unknown is absent."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, get_args

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST, PROCESS_COLLECTOR, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.registry import Collector

from ..model.signals import UNITS
from ..model.site.rules import Priority
from ..service.alarms import CALLING, open_alarms
from ..service.device_status import DeviceStatus, device_statuses
from ..service.live.monitor import Monitor
from ..service.state import LiveState, station_states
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


class _Gauges:
    def __init__(self) -> None:
        self.families: dict[str, GaugeMetricFamily] = {}

    def add(self, name: str, help: str, value: float | None, **labels: str) -> None:
        if value is not None:
            if name not in self.families:
                self.families[name] = GaugeMetricFamily(f"pumpwatch_{name}", help, labels=list(labels))
            self.families[name].add_metric(list(labels.values()), value)

    def add_live(self, kind: str, live: LiveState, **labels: str) -> None:
        for field, gauge in _LIVE.items():
            if (value := getattr(live, field)) is not None:
                self.add(f"{kind}_{gauge.name}", gauge.help, value * gauge.scale, **labels)
        for quantity in live.estimated:
            self.add(
                f"{kind}_estimated", "1 while a quantity is an estimate.", 1, **labels, quantity=quantity
            )
        for signal, value in live.signals.items():
            suffix, scale = _BASE_UNITS[UNITS[signal]]
            self.add(
                f"signal_{signal}{suffix}", "The latest reading.", value * scale, **{"pump": ""} | labels
            )

    def add_device(self, device: DeviceStatus) -> None:
        seen = device.last_seen and device.last_seen.timestamp()
        for name, help, value in (
            ("up", "1 while the device gives data as often as expected.", device.up),
            ("link_up", "1 while its gateway, line or broker can be reached.", device.link_up),
            ("last_seen_timestamp_seconds", "When it last gave data.", seen),
            ("error_ratio", "Of its last 100 polls or messages.", device.error_rate),
            ("latency_seconds", "Of its latest answer.", device.latency_s),
        ):
            self.add(f"device_{name}", help, value, device=device.name)


def _device_counters(devices: list[DeviceStatus]) -> Iterator[Metric]:
    reads = CounterMetricFamily("pumpwatch_device_reads", "Polls or messages.", labels=["device"])
    errors = CounterMetricFamily(
        "pumpwatch_device_errors", "Polls or messages that failed, if only for one point.", labels=["device"]
    )
    for device in devices:
        reads.add_metric([device.name], device.successes + device.failures)
        errors.add_metric([device.name], device.failures)
    yield from (reads, errors) if devices else ()


class _Exporter(Collector):
    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def collect(self) -> Iterator[Metric]:
        workspace, gauges = self._monitor.workspace, _Gauges()
        standing = Counter(
            (alarm.asset.station, alarm.priority)
            for alarm, state in open_alarms(workspace)
            if state in CALLING
        )
        for station in station_states(workspace):
            name = station.station
            gauges.add_live("station", station.live, station=name)
            gauges.add("station_peak_period", "1 in peak hours.", station.peak_hours, station=name)
            for priority in get_args(Priority):
                count = standing[name, priority]
                gauges.add(
                    "alarms_open", "Not shelved or out of service.", count, station=name, priority=priority
                )
            for pump in station.pumps:
                gauges.add_live("pump", pump.live, station=name, pump=pump.pump)
                gauges.add(
                    "pump_baseline_efficiency_ratio",
                    "By the baseline, at the flows and speeds of the latest running hours.",
                    pump.condition.expected_efficiency if pump.live.efficiency else None,
                    station=name,
                    pump=pump.pump,
                )
        gauges.add("healthy", "1 while every part of the service works.", not self._monitor.problems())
        devices = device_statuses(self._monitor)
        for device in devices:
            gauges.add_device(device)
        yield from gauges.families.values()
        yield from _device_counters(devices)
        yield from PROCESS_COLLECTOR.collect()


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def metrics(monitor: Running) -> Response:
    return Response(generate_latest(_Exporter(monitor)), media_type=CONTENT_TYPE_LATEST)
