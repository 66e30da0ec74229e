"""Head against flow, in the reader's units."""

from collections.abc import Sequence

from ....model.readers import current_reader
from ....service.engineering.pump_points import HeadPoint
from ....service.labels import signal_name
from ...charts import Chart, Kind, Label, Shade, Style, Trace, chart, number_axis


def head_trace(label: str, points: Sequence[HeadPoint], style: Style = "data", kind: Kind = "line") -> Trace:
    flow, pressure = current_reader().unit("flow").scale, current_reader().unit("pressure").scale
    heads = [None if one.head_m is None else one.head_m * pressure for one in points]
    return Trace(label, [one.flow_m3_h * flow for one in points], heads, style, kind)


def end_label(text: str, trace: Trace) -> list[Label]:
    known = [(x, y) for x, y in zip(trace.x, trace.y, strict=True) if y is not None]
    return [Label(*known[-1], text)] if known else []


def head_chart(
    title: str, traces: Sequence[Trace], labels: Sequence[Label] = (), shades: Sequence[Shade] = ()
) -> Chart:
    """A system's curve may run off the top."""
    flow, pressure = current_reader().unit("flow"), current_reader().unit("pressure")
    heads = [y for trace in traces for y in (trace.y[:1] if trace.style == "system" else trace.y)]
    across = number_axis(
        f"{signal_name('flow')}, {flow.symbol}", [0, *(x for trace in traces for x in trace.x)]
    )
    return chart(
        title,
        across,
        number_axis(pressure.symbol, heads, 4 * pressure.scale),
        traces,
        labels=labels,
        shades=shades,
    )
