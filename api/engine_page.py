"""An engine's map as HTML, with its test points or the point chosen for a duty."""

import math

from ..service.engineering.diesel import DieselSet
from ..service.engineering.engine_lines import EngineLines, engine_lines
from ..service.engineering.engines import FittedEngine
from .charts import Chart, Label, Trace, chart, number_axis
from .rendering import render


def engine_page(result: DieselSet | FittedEngine) -> str:
    """Self-contained, and fit to print."""
    return render("engine_page.html", name=result.engine.name or "Engine", result=result, chart=_map(result))


def _map(result: DieselSet | FittedEngine) -> Chart:
    power = result.engine_power_kw if isinstance(result, DieselSet) else None
    lines = engine_lines(result.engine, power)
    speeds, labels = lines.speeds, _contour_labels(lines)
    traces = [
        Trace("efficiency", speeds, side, "faint") for sides in lines.contours.values() for side in sides
    ]
    traces += [
        Trace("full load", speeds, lines.full_load, "warning"),
        Trace("best speed for each power", speeds, lines.best_efficiency),
    ]
    if isinstance(result, DieselSet):
        speed, torque = result.engine_speed_rpm, result.engine_torque_nm
        traces += [
            Trace(f"{power:,.1f} kW", speeds, lines.same_power, "reference"),
            Trace(
                f"chosen: {speed:,.0f} rpm, {result.engine_efficiency:.1%}",
                [speed],
                [torque],
                "accent",
                "ring",
            ),
        ]
    else:
        tested = [point.speed_rpm for point in result.points], [point.torque_nm for point in result.points]
        traces.append(Trace("test points", *tested, "accent", "dots"))
    across = number_axis("Engine speed, rpm", [speed for trace in traces for speed in trace.x])
    up = number_axis("Torque, N·m", [0, *(torque for trace in traces for torque in trace.y)])
    return chart("Efficiency map", across, up, traces, labels=labels)


def _contour_labels(lines: EngineLines) -> list[Label]:
    """Each at its contour's lowest point, where no two meet."""
    labels = []
    for level, (lower, upper) in lines.contours.items():
        points = [one for one in zip(lower + upper, 2 * lines.speeds, strict=True) if not math.isnan(one[0])]
        if points:
            torque, speed = min(points)
            labels.append(Label(speed, torque, f"{level}%"))
    return labels
