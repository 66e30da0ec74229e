"""Every measure for one station, from its own record."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...model.alarms import Alarm
from ...model.assets import Asset
from ...model.intervals import Intervals
from ...model.readings import Floats, Times
from ...model.site.fields import in_effect
from ...model.site.tariffs import Tariff
from ...model.times import DAY, SECOND, Millis
from ..periods import rates_at
from ..station import StationSetup
from .charges import with_taxes
from .measures import Lacking, Measure, a_year
from .pump_measures import PumpMeasures
from .pump_order import energy_saved, ranked_pumps
from .station_measures import StationMeasures

# Pumps nearer each other than this may differ only in their meters.
_TELLING_DIFFERENCE = 0.02
# Of the station's energy, or of its cost.
_WORTH_TELLING = 0.001


def measures_for(
    setup: StationSetup, records: Mapping[Asset, Intervals], diagnoses: Mapping[Asset, Alarm], now: Millis
) -> list[Measure | Lacking]:
    """Those that save enough to be worth telling, and those that could not be assessed."""
    load, tariff = records[setup.asset], present_tariff(setup.site.tariff(setup.name), setup, now)
    if not has_a_day(load):
        return [Lacking("tariff", setup.asset, "readings")]
    tariff = tariff if tariff and None not in map(tariff.energy_price, tariff.periods) else None
    least_kwh = _WORTH_TELLING * a_year(load["energy_kwh"].sum(), load)
    least_money = least_kwh * (mean_price(setup, tariff, load.starts, load["energy_kwh"]) or 0)
    found = [*_for_the_bill(setup, load, tariff, now), *_for_the_order(setup, records, tariff, diagnoses)]
    for asset in setup.pumps:
        if has_a_day(own := records[asset]) and own["run_s"].any():
            price = mean_price(setup, tariff, own.starts, own["energy_kwh"])
            found += PumpMeasures(setup, asset, own, price, diagnoses.get(asset)).all()
    return [
        one
        for one in found
        if isinstance(one, Lacking)
        or one.kind in ("soft_starter", "pump_order")
        or one.kwh > least_kwh
        or (one.money or 0) > least_money
    ]


def _for_the_bill(
    setup: StationSetup, load: Intervals, tariff: Tariff | None, now: Millis
) -> Iterator[Measure | Lacking]:
    if tariff is None:
        yield Lacking("tariff", setup.asset, "tariff")
        return
    advice, bill = setup.site.stations[setup.name].advice, StationMeasures(setup, load, tariff)
    others = {name: present_tariff(setup.site.tariffs[name], setup, now) for name in advice.tariffs}
    yield from bill.contracted_demand()
    yield from bill.other_tariffs({name: other for name, other in others.items() if other})
    yield from bill.peak_shifting(advice.tank_volume)
    yield from bill.capacitors()


def _for_the_order(
    setup: StationSetup,
    records: Mapping[Asset, Intervals],
    tariff: Tariff | None,
    diagnoses: Mapping[Asset, Alarm],
) -> Iterator[Measure | Lacking]:
    station, load = setup.asset, records[setup.asset]
    doubted = {asset for asset, alarm in diagnoses.items() if alarm.cause == "instrument"}
    order = ranked_pumps({asset: records[asset] for asset in setup.pumps if asset not in doubted})
    if len(setup.pumps) > 1 and not order:
        yield Lacking("pump_order", station, "steady_hours")
    if order and order[-1].specific_energy > (1 + _TELLING_DIFFERENCE) * order[0].specific_energy:
        saved = energy_saved(order, records, load)
        kwh, price = a_year(saved.sum(), load), mean_price(setup, tariff, load.starts, saved)
        params = {"kwh_per_m3": {one.asset.pump: one.specific_energy for one in order}}
        touched = frozenset(one.asset for one in order)
        yield Measure("pump_order", station, "pump_order", params, kwh, price and kwh * price, touched)


def mean_price(setup: StationSetup, tariff: Tariff | None, times: Times, kwh: Floats) -> float | None:
    """Of these kWh, with their surcharges."""
    if tariff is None or not kwh.sum() > 0:
        return None
    mean = rates_at(times, [tariff], setup.site.zone).energy_price @ kwh / kwh.sum()
    return float(with_taxes(mean + sum(one.per_kwh for one in tariff.surcharges.values()), tariff))


def present_tariff(versions: Sequence[Tariff], setup: StationSetup, now: Millis) -> Tariff | None:
    """Undated, since advice is for the future whenever the readings were taken."""
    tariff = in_effect(versions, setup.site.zone, now) or next(iter(versions), None)
    return tariff and tariff.model_copy(update={"since": None})


def has_a_day(record: Intervals) -> bool:
    return bool(np.sum(record["power_s"]) * SECOND >= 0.95 * DAY)
