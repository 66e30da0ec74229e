"""The printable report: one page, with no script and no file beside it."""

from datetime import date
from typing import NamedTuple

from ..model.assets import Asset
from ..model.language import tr
from ..model.readers import current_reader
from ..model.times import ALL_TIME, DAY, MINUTE, Span, to_datetime
from ..service import labels
from ..service.advice import advise
from ..service.alarms import list_alarms
from ..service.baselines import Baselines, DutyPoint, baselines
from ..service.bills import bills_over
from ..service.formats import day
from ..service.operating_map import operating_map
from ..service.pressure.schemes import verify_schemes
from ..service.records import stored_extent
from ..service.reports import Grouping, Report, report
from ..service.series import step_for, trends
from ..service.workspace import Workspace
from .charts import Chart, Shade, Trace, chart, number_axis, scaled, time_axis
from .rendering import render
from .scheme_page import scheme_fragment

_MOST_ALARMS = 200
_MOST_STEPS = 400


class _PumpPart(NamedTuple):
    title: str
    report: Report
    baselines: Baselines
    charts: list[Chart]


def report_page(workspace: Workspace, within: Asset | None, asked: Span, by: Grouping | None = None) -> str:
    site, span = workspace.site, _span(workspace, within, asked)
    by = by or (span and _grouping(span))
    whole = report(workspace, within, asked, by)
    everything = [whole, *(one for part in whole.parts for one in (part, *part.parts))]
    assets = [(site.find(one.asset), one) for one in everything if one.asset]
    stations = [asset for asset, _ in assets if not asset.pump]
    alarms = list_alarms(workspace, within, asked)
    return render(
        "report.html",
        language=current_reader().language,
        title=site.title(within) if within else tr("All stations"),
        zone=site.zone,
        now=to_datetime(workspace.clock()),
        report=whole,
        by=by,
        groups=[(_group_name(group.label, by), group) for group in whole.breakdown],
        names={str(asset): site.title(asset) for asset, _ in assets},
        rows=[(site.title(asset), asset, one) for asset, one in assets],
        pumps=[
            _PumpPart(site.title(asset), one, baselines(workspace, asset), _charts(workspace, asset, span))
            for asset, one in assets
            if span and asset.pump and one.run_hours
        ],
        advice=advise(workspace, within, asked),
        bills=[(site.title(one), month) for one in stations for month in bills_over(workspace, one, span)]
        if span
        else [],
        schemes=[
            scheme_fragment(scheme, site.zone)
            for one in stations
            for scheme in verify_schemes(workspace, one)
        ],
        standing=[alarm for alarm in alarms if not alarm.cleared_at],
        alarms=alarms[-_MOST_ALARMS:],
        alarm_count=len(alarms),
    )


def _span(workspace: Workspace, within: Asset | None, asked: Span) -> Span | None:
    """What the report will cover, if that has both its ends."""
    span = asked.closed_by(stored_extent(workspace, within) or ALL_TIME)
    return None if any(edge in ALL_TIME for edge in span) else span


def _grouping(span: Span) -> Grouping | None:
    if (length := span.end - span.start) <= 2 * DAY:
        return None
    return "day" if length <= 16 * DAY else "week" if length <= 92 * DAY else "month"


def _group_name(label: str, by: Grouping | None) -> str:
    return labels.month_name(label) if by == "month" else day(date.fromisoformat(label))


def _charts(workspace: Workspace, pump: Asset, span: Span) -> list[Chart]:
    return [*_on_the_curve(workspace, pump, span), *_over_time(workspace, pump, span)]


def _on_the_curve(workspace: Workspace, pump: Asset, span: Span) -> list[Chart]:
    found = operating_map(workspace, pump, span)
    if not found.points:
        return []
    flow, head = current_reader().unit("flow"), current_reader().unit("pressure")
    flows = [point.flow_m3_h * flow.scale for point in (*found.catalogue, *found.points)]
    across = number_axis(tr("Flow at full speed, {unit}", unit=flow.symbol), flows, max(flows) / 3)
    recent, preferred = len(found.points) * 9 // 10, found.preferred_flow
    shades = [Shade(preferred[0] * flow.scale, preferred[1] * flow.scale)] if preferred else []

    def against_flow(title: str, unit: str, field: str, scale: float) -> list[Chart]:
        def plotted(points: list[DutyPoint]) -> tuple[list[float], list[float | None]]:
            heights = scaled([getattr(one, field) for one in points], scale)
            return [one.flow_m3_h * flow.scale for one in points], heights

        traces = [
            Trace(tr("Catalogue"), *plotted(found.catalogue), "reference"),
            Trace(tr("Earlier"), *plotted(found.points[:recent]), "older", "dots"),
            Trace(tr("Latest tenth"), *plotted(found.points[recent:]), "data", "dots"),
        ]
        if not (values := [value for trace in traces for value in trace.y if value is not None]):
            return []
        return [chart(title, across, number_axis(unit, values, max(values) / 4), traces, shades=shades)]

    return [
        *against_flow(tr("Head"), tr("{unit} at full speed", unit=head.symbol), "head_m", head.scale),
        *against_flow(tr("Efficiency"), "%", "efficiency", 100),
    ]


def _over_time(workspace: Workspace, pump: Asset, span: Span) -> list[Chart]:
    step = max(step_for(span.end - span.start, _MOST_STEPS), MINUTE)
    found = trends(workspace, pump, ["efficiency", "power"], span, step)
    times = found.middles(span)
    across, charts = time_axis(*span, workspace.site.zone), []
    for title, unit, name, scale in (
        (tr("Efficiency over time"), "%", "efficiency", 100),
        (tr("Mean power"), "kW", "power", 1),
    ):
        if any(values := scaled(found.series[name].values, scale)):
            up = (
                number_axis(unit, values, least_span=20)
                if name == "efficiency"
                else number_axis(unit, [0, *values])
            )
            charts.append(chart(title, across, up, [Trace("", times, values)]))
    return charts
