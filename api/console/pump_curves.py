"""Head, efficiency and power against flow: where a pump runs, and where it should."""

from collections.abc import Sequence
from datetime import timedelta

from ...model.language import tr
from ...model.readers import current_reader
from ...service.baselines import DutyPoint
from ...service.labels import signal_name
from ...service.operating_map import OperatingMap
from ..charts import Chart, Kind, Shade, Style, Trace, chart, number_axis, scaled


def curve_charts(found: OperatingMap) -> list[Chart]:
    """Those of the three that have anything to show."""
    reader = current_reader()
    flow, pressure = reader.unit("flow"), reader.unit("pressure")
    layers = _layers(found)
    flows = [
        point.flow_m3_h * flow.scale
        for _, points, style, _ in layers
        if style != "system"
        for point in points
    ]
    if not flows:
        return []
    across = number_axis(f"{signal_name('flow')}, {flow.symbol}", flows, max(flows) / 2)
    preferred = found.preferred_flow or ()
    shades = (
        [Shade(preferred[0] * flow.scale, preferred[1] * flow.scale, tr("Preferred region"))]
        if preferred
        else []
    )
    charts = []
    for name, field, unit, scale in (
        ("head", "head_m", pressure.symbol, pressure.scale),
        ("efficiency", "efficiency", "%", 100),
        ("power", "power_kw", "kW", 1),
    ):
        traces = [
            Trace(
                label,
                [one.flow_m3_h * flow.scale for one in points],
                scaled((getattr(one, field) for one in points), scale),
                style,
                kind,
            )
            for label, points, style, kind in layers
        ]
        values = [
            value for trace in traces if trace.style != "system" for value in trace.y if value is not None
        ]
        if values:
            up = number_axis(unit, values, max(values) / 4)
            charts.append(chart(signal_name(name), across, up, traces, shades=shades))
    return charts


def _layers(found: OperatingMap) -> list[tuple[str, Sequence[DutyPoint], Style, Kind]]:
    """From the back to the front."""

    def aged(newest: int, oldest: int) -> list[DutyPoint]:
        return [
            point
            for point, time in zip(found.points, found.times, strict=True)
            if timedelta(newest) <= found.times[-1] - time < timedelta(oldest)
        ]

    return [
        (tr("Catalogue"), found.catalogue, "reference", "line"),
        (
            tr("System (assumed shape)") if found.system_assumed else tr("System curve"),
            found.system,
            "system",
            "line",
        ),
        (tr("Baseline"), found.baseline, "baseline", "line"),
        (tr("Earlier"), aged(7, 100_000), "older", "dots"),
        (tr("Last week"), aged(1, 7), "old", "dots"),
        (tr("Last day"), aged(0, 1), "newest", "dots"),
        (tr("Now"), [found.live] if found.live else [], "accent", "ring"),
    ]
