"""A verification, a saved scheme or a plan as HTML."""

from datetime import tzinfo

from markupsafe import Markup

from ..model.assets import Asset
from ..model.language import tr, translatable
from ..model.readers import Kind, current_reader
from ..model.site.schema import Site
from ..service.pressure.plans import Plan
from ..service.pressure.schemes import VerifiedScheme
from ..service.pressure.tables import estimate_rows, measured_rows
from ..service.pressure.verifying import Verification
from ..service.pressure.zone_periods import Profiles
from .charts import Axis, Chart, Trace, chart, number_axis, scaled
from .rendering import render

_HOURS = [(quarter + 0.5) / 4 for quarter in range(96)]
_TICKS: list[tuple[float, str]] = [(hour, f"{hour:02}:00") for hour in range(0, 25, 6)]
_PLOTS: tuple[tuple[str, str, Kind], ...] = (
    ("flow", translatable("Flow"), "flow"),
    ("discharge_pressure", translatable("Discharge pressure"), "pressure"),
    ("zone_pressure", translatable("Zone pressure"), "pressure"),
    ("critical_pressure", translatable("Critical point"), "pressure"),
)
_LEAST_SPAN = 4


def scheme_page(site: Site, result: Verification | Plan | VerifiedScheme) -> str:
    """Self-contained, and fit to print."""
    return render(
        "scheme_page.html",
        language=current_reader().language,
        station=site.title(Asset(result.station)),
        heading={Plan: tr("Pressure plan"), Verification: tr("Pressure scheme")}.get(type(result)),
        fragment=scheme_fragment(result, site.zone),
    )


def scheme_fragment(result: Verification | Plan | VerifiedScheme, zone: tzinfo) -> Markup:
    """A part of a page. A saved scheme has its own heading, and then each of its steps."""
    if isinstance(result, VerifiedScheme):
        steps = [scheme_fragment(step, zone) for step in result.verifications]
        return Markup(render("saved_scheme.html", scheme=result, steps=steps, zone=zone))
    if isinstance(result, Plan):
        periods, later = {tr("Before"): result.before}, (tr("predicted"), result.predicted)
        schedule, alarming = result.schedule, result.keeps_minimum is False
    else:
        periods, later = (
            {tr("Before"): result.before, tr("After"): result.after},
            (tr("after"), result.after.profiles),
        )
        schedule, alarming = [], result.verdict == "under_pressure"
    html = render(
        "scheme.html",
        result=result,
        alarming=alarming,
        schedule=schedule,
        estimates=estimate_rows(result),
        periods=periods,
        measured=measured_rows(*periods.values()),
        charts=_charts(result.before.profiles, *later, result.minimum_pressure_m),
        zone=zone,
    )
    return Markup(html)


def _charts(before: Profiles, label: str, after: Profiles, minimum: float | None) -> list[Chart]:
    charts, day = [], Axis(tr("Time of day"), 0, 24, _TICKS)
    for signal, title, kind in _PLOTS:
        traces = [
            Trace(tr("before"), _HOURS, getattr(before, signal), "reference"),
            Trace(label, _HOURS, getattr(after, signal)),
        ]
        if all(value is None for trace in traces for value in trace.y):
            continue
        if signal == "critical_pressure" and minimum is not None:
            traces.append(Trace(tr("minimum"), [0, 24], [minimum, minimum], "warning"))
        unit = current_reader().unit(kind)
        traces = [trace._replace(y=scaled(trace.y, unit.scale)) for trace in traces]
        values = [value for trace in traces for value in trace.y]
        charts.append(
            chart(tr(title), day, number_axis(unit.symbol, values, _LEAST_SPAN * unit.scale), traces)
        )
    return charts
