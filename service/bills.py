"""A station's electricity bill for a month, with its working."""

import re
from collections.abc import Iterator
from datetime import datetime

from pydantic import BaseModel

from ..analytics.money.allocation import allocate
from ..analytics.money.charges import Charge, Kind, charges
from ..analytics.money.forecast import continued
from ..analytics.money.months import Month
from ..model.assets import Asset
from ..model.errors import InputError
from ..model.intervals import Intervals
from ..model.language import local_digits, tr
from ..model.site.fields import in_effect, spans_of
from ..model.site.schema import Site
from ..model.site.tariffs import Tariff
from ..model.times import DAY, INTERVAL, SECOND, Millis, Span, to_datetime
from .formats import local, money, number, price
from .records import StationRecord, station_record
from .reports import Ranged
from .text_files import texts
from .workspace import Workspace

_FORECAST_FROM = 28 * DAY


class Line(Ranged):
    kind: Kind
    period: str
    """A tariff period, `all`, or a surcharge's name."""
    quantity: float
    unit: str
    price: float
    amount: float
    working: str
    measured_kw: float | None
    measured_at: datetime | None
    contracted_kw: float | None


class PumpCost(BaseModel):
    asset: str
    energy_kwh: float | None
    amount: float


class Bill(Ranged):
    station: str
    month: str
    currency: str
    total: float | None
    """So far, in a month that is not over. Null without readings of power."""
    lines: list[Line] = []
    coverage: float | None = None
    """The share of the month, or of the month so far, for which power is known."""
    estimated: bool = False
    in_progress: bool = False
    forecast: float | None = None
    """The whole month's total, if the rest goes as the latest days did."""
    pumps: list[PumpCost] = []
    unallocated: float | None = None
    """What the station's meter shows beyond its pumps."""
    notes: list[str] = []


def bill(workspace: Workspace, station: Asset, month: str | None = None) -> Bill:
    """By default, of the latest month that has readings."""
    site, tariffs = workspace.site, workspace.site.tariff(station.station)
    if not tariffs:
        raise InputError(
            tr('Station "{station}" has no tariff. Give it one in the site file.', station=station)
        )
    with station_record(workspace, station.station) as record:
        extent = record.extent(station)
        chosen = (
            _parse_month(month)
            if month
            else _month_at(site, station, min(extent.end - 1, record.now) if extent else record.now)
        )
        span, versions = _span_of(site, station, chosen), _versions(site, station, chosen)
        if not _in_one_currency(versions):
            raise InputError(
                tr(
                    'The tariff of "{station}" is not in effect, in one currency, in {chosen}.',
                    station=station,
                    chosen=chosen,
                )
            )
        load = record.intervals(station, span)
        pumps = {asset: record.intervals(asset, span) for asset in record.setup.pumps}
        result = Bill(
            start=to_datetime(span.start),
            end=to_datetime(span.end),
            station=str(station),
            month=str(chosen),
            currency=versions[0].currency,
            total=None,
            in_progress=span.holds(record.now),
        )
        if not load["power_s"].any():
            return result.model_copy(update={"notes": [tr(texts("bill_notes")["no_power"])]})
        result.forecast = _forecast(record, load, span) if result.in_progress else None

    found = charges(load, tariffs, site.zone, span)
    result.lines = [_line(charge, site, result.currency) for charge in found]
    result.total = round(sum(line.amount for line in result.lines), 2)
    elapsed = record.now + 1 - span.start if result.in_progress else span.end - span.start
    result.coverage = min(1, round(float(load["power_s"].sum()) * SECOND / elapsed, 6))
    result.estimated = bool(load["estimated_kwh"].any())
    result.pumps = [
        PumpCost(asset=str(asset), energy_kwh=_energy(pumps[asset]), amount=round(amount, 2))
        for asset, amount in allocate(found, load, pumps).items()
    ]
    rest = round(result.total - sum(pump.amount for pump in result.pumps), 2)
    result.unallocated = rest if abs(rest) > 0.01 * (len(found) + len(pumps)) else 0
    unsigned = any(
        record.setup.has(asset, "power_factor")
        and not record.setup.has(asset, "reactive_power", "reactive_energy")
        for asset in site.assets(station.station)
    )
    begins_late = in_effect(tariffs, site.zone, span.start) is None
    result.notes = [
        tr(texts("bill_notes")[code]) for code in _notes(result, versions, load, begins_late, unsigned)
    ]
    return result


def bills_over(workspace: Workspace, station: Asset, span: Span) -> list[Bill]:
    """Of the latest twelve months that the span touches, as far as they can be billed."""
    site, tariffs = workspace.site, workspace.site.tariff(station.station)
    if not tariffs:
        return []
    start = max(span.start, min(tariff.begins(site.zone) for tariff in tariffs))
    first, last = _month_at(site, station, start), _month_at(site, station, span.end - 1)
    found = [
        bill(workspace, station, str(month))
        for month in map(last.plus, range(-11, 1))
        if month >= first and _in_one_currency(_versions(site, station, month))
    ]
    return [one for one in found if one.total is not None]


def _span_of(site: Site, station: Asset, month: Month) -> Span:
    return Span(_begins(site, station, month), _begins(site, station, month.plus(1)))


def _versions(site: Site, station: Asset, month: Month) -> list[Tariff]:
    span, dated = _span_of(site, station, month), spans_of(site.tariff(station.station), site.zone)
    return [tariff for own, tariff in dated if own.start < span.end and span.start < own.end]


def _in_one_currency(versions: list[Tariff]) -> bool:
    return len({tariff.currency for tariff in versions}) == 1


def _month_at(site: Site, station: Asset, time: Millis) -> Month:
    return Month.at(time, _tariff_at(site, station, time).billing_day, site.zone)


def _begins(site: Site, station: Asset, month: Month) -> Millis:
    """Where the billing day changes, one month ends as the next begins."""
    return month.begins(_tariff_at(site, station, month.begins(28, site.zone)).billing_day, site.zone)


def _tariff_at(site: Site, station: Asset, time: Millis) -> Tariff:
    tariffs = site.tariff(station.station)
    return in_effect(tariffs, site.zone, time) or min(tariffs, key=lambda tariff: tariff.begins(site.zone))


def _parse_month(text: str) -> Month:
    if not (match := re.fullmatch(r"(19[89]\d|20\d\d)-(0?[1-9]|1[0-2])", text.strip())):
        raise InputError(tr('"{text}" is not a month from 1980 to 2099. Write it like 2025-03.', text=text))
    return Month(int(match[1]), int(match[2]))


def _forecast(record: StationRecord, load: Intervals, month: Span) -> float | None:
    site, cut = record.setup.site, record.now // INTERVAL * INTERVAL
    rest = continued(
        record.intervals(record.setup.asset, Span(cut - _FORECAST_FROM, cut)), Span(cut, month.end), site.zone
    )
    if rest is None:
        return None
    whole = Intervals.joined([load.between(month.start, cut), rest])
    return round(
        sum(charge.amount for charge in charges(whole, site.tariff(record.setup.name), site.zone, month)), 2
    )


def _line(charge: Charge, site: Site, currency: str) -> Line:
    at = to_datetime(charge.at) if charge.at else None
    measured = f"{number(charge.measured, 2)} kW"
    quantity = number(charge.quantity, 1 if charge.unit == "kWh" else 2)
    words = {
        "quantity": money(charge.quantity, currency, 2) if charge.unit == "money" else quantity,
        "price": price(charge.price, currency) + ("" if charge.unit == "month" else f"/{charge.unit}"),
        "percent": local_digits(f"{100 * charge.price:.10g}%"),
        "share": tr(" × {share:.1%} of the month", share=charge.share) * (charge.share != 1),
        "measured": tr("{demand} at {time}", demand=measured, time=local(at, site.zone)) if at else measured,
        "against": f"{number(charge.against, 2)} kW" if charge.against else tr("nothing"),
    }
    return Line(
        start=to_datetime(charge.span.start),
        end=to_datetime(charge.span.end),
        kind=charge.kind,
        period=charge.period,
        quantity=charge.quantity,
        unit=charge.unit,
        price=charge.price,
        amount=round(charge.amount, 2),
        working=tr(texts("workings")[charge.unit if charge.kind == "surcharge" else charge.kind], **words),
        measured_kw=charge.measured,
        measured_at=at,
        contracted_kw=charge.against if charge.kind == "demand" else None,
    )


def _energy(intervals: Intervals) -> float | None:
    return float(intervals["energy_kwh"].sum()) if intervals["power_s"].any() else None


def _notes(
    result: Bill, versions: list[Tariff], load: Intervals, begins_late: bool, unsigned: bool
) -> Iterator[str]:
    charges_reactive = any(one.reactive_energy_price or one.reactive_demand_price for one in versions)
    applies = {
        "gaps": (result.coverage or 0) < 0.999,
        "estimated": result.estimated,
        "begins_late": begins_late,
        "unpriced": any(one.energy_price(name) is None for one in versions for name in one.periods),
        "no_reactive": charges_reactive
        and load["reactive_paired_kwh"].sum() < 0.99 * load["energy_kwh"].sum(),
        "coarse": not load["state_s"].any(),
        "unsigned": charges_reactive and unsigned,
        "in_progress": result.in_progress,
        "some_taxes" if any(one.surcharges for one in versions) else "no_taxes": True,
    }
    return (code for code, so in applies.items() if so)
