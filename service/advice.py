"""What to do about a site's costs, ranked by what it would save in a year."""

from typing import Any

from pydantic import BaseModel

from ..analytics.money.advising import has_a_day, measures_for, present_tariff
from ..analytics.money.measures import Lacking, Measure, compatible, ranked
from ..model.assets import Asset
from ..model.language import tr
from ..model.site.advice import PumpMeasure, StationMeasure
from ..model.site.schema import Site
from ..model.site.tariffs import ALL_HOURS
from ..model.times import ALL_TIME, DAY, SECOND, YEAR, Span
from ..storage import alarms
from .labels import cause_name, in_sentence, period_in_sentence
from .records import station_record
from .text_files import texts
from .workspace import Workspace


class Advised(BaseModel):
    rank: int
    kind: StationMeasure | PumpMeasure
    asset: str
    title: str
    saving_per_year: float | None
    currency: str
    kwh_per_year: float
    cost: float | None
    payback_months: float | None
    assumptions: list[str]
    overlaps: list[int]
    """The ranks of the measures that save in part the same money."""
    counted: bool
    """Whether it is in the totals. Of measures that overlap, only the best is."""
    based_on_days: float
    code: str
    params: dict[str, Any]


class NotAssessed(BaseModel):
    kind: StationMeasure | PumpMeasure
    asset: str
    reason: str


class Advice(BaseModel):
    measures: list[Advised]
    saving_per_year: dict[str, float]
    """By currency."""
    kwh_per_year: float
    not_assessed: list[NotAssessed]


def advise(workspace: Workspace, within: Asset | None = None, asked: Span = ALL_TIME) -> Advice:
    """By default from each station's latest year of readings. Prices are today's."""
    site, found, currencies, days = workspace.site, [], {}, {}
    for name in [within.station] if within else site.stations:
        with station_record(workspace, name) as record:
            setup, end = record.setup, (record.extent(Asset(name)) or Span(record.now, record.now)).end
            span = asked.closed_by(Span(min(end, asked.end) - YEAR, end))
            records = {asset: record.intervals(asset, span) for asset in site.assets(name)}
            standing = alarms.find(record.connection, setup.asset, rules=["diagnosis"], only_open=True)
        tariff = present_tariff(site.tariff(name), setup, record.now)
        currencies[name], days[name] = (
            tariff.currency if tariff else "",
            records[setup.asset]["power_s"].sum() * SECOND / DAY,
        )
        found += [
            one
            for one in measures_for(setup, records, {alarm.asset: alarm for alarm in standing}, record.now)
            if (within is None or within.contains(one.asset) or not has_a_day(records[setup.asset]))
            and one.kind not in _settings(site, one.asset).skip
        ]
    return _advice(site, found, currencies, days)


def _advice(
    site: Site, found: list[Measure | Lacking], currencies: dict[str, str], days: dict[str, float]
) -> Advice:
    measures = ranked([one for one in found if isinstance(one, Measure)])
    counted, totals, advised = compatible(measures), {}, []
    for rank, measure in enumerate(measures, 1):
        currency, cost = (
            currencies[measure.asset.station],
            _settings(site, measure.asset).costs.get(measure.kind),
        )
        text, words = texts("measures")[measure.code], _words(site, measure)
        if measure in counted and measure.money:
            totals[currency] = totals.get(currency, 0) + measure.money
        advised.append(
            Advised(
                rank=rank,
                kind=measure.kind,
                asset=str(measure.asset),
                title=tr(text["title"], **words),
                saving_per_year=measure.money and round(measure.money, 2),
                currency=currency,
                kwh_per_year=round(measure.kwh, 1),
                cost=cost,
                payback_months=12 * cost / measure.money if cost is not None and measure.money else None,
                assumptions=[tr(line, **words) for line in text["assumptions"]],
                overlaps=[
                    at for at, other in enumerate(measures, 1) if at != rank and measure.overlaps(other)
                ],
                counted=measure in counted,
                based_on_days=round(days[measure.asset.station], 1),
                code=measure.code,
                params=measure.params,
            )
        )
    return Advice(
        measures=advised,
        saving_per_year={currency: round(total, 2) for currency, total in totals.items()},
        kwh_per_year=round(sum(measure.kwh for measure in counted), 1),
        not_assessed=[
            NotAssessed(kind=one.kind, asset=str(one.asset), reason=tr(texts("lacking")[one.needs]))
            for one in found
            if isinstance(one, Lacking)
        ],
    )


def _settings(site: Site, asset: Asset) -> Any:
    return site.pump(asset).advice if asset.pump else site.stations[asset.station].advice


def _words(site: Site, measure: Measure) -> dict[str, Any]:
    params = measure.params
    words = {name: _demands(params[name]) for name in ("proposal", "present", "highest") if name in params}
    contract = params.get("contract")
    words["contract"] = tr(", contracting {demands}", demands=_demands(contract)) if contract else ""
    station, measured = measure.asset.station, params.get("kwh_per_m3", {})
    if by_pump := {site.title(Asset(station, pump)): value for pump, value in measured.items()}:
        figures = (tr("{value:.4f} for {pump}", value=value, pump=pump) for pump, value in by_pump.items())
        words |= {"order": ", ".join(by_pump), "figures": ", ".join(figures)}
    if "cause" in params:
        words["cause"] = in_sentence(cause_name(params["cause"]))
    return params | words


def _demands(by_period: dict[str, float]) -> str:
    return tr(" and ").join(
        tr("{demand:,g} kW", demand=round(demand, 1))
        if period == ALL_HOURS
        else tr(
            "{demand:,g} kW {period}",
            demand=round(demand, 1),
            period=period_in_sentence(period).replace("_", "-"),
        )
        for period, demand in by_period.items()
    )
