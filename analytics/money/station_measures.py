"""Measures that change the station's bill rather than its energy, priced by billing the load again."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...model.assets import Asset
from ...model.intervals import Intervals
from ...model.site.tariffs import Tariff
from ...model.times import DAY, HOUR, INTERVAL, SECOND
from ..periods import local_times, rates_at
from ..station import StationSetup
from ..unknowns import ratio
from .capacitors import size_bank
from .measures import Lacking, Measure
from .reactive import clock_hours
from .shifting import out_of_peak
from .yearly import monthly_demands, with_best_contract, yearly_cost


@dataclass(frozen=True)
class StationMeasures:
    setup: StationSetup
    load: Intervals
    tariff: Tariff
    """As it stands now, undated, since the advice is for the future."""

    def contracted_demand(self) -> Iterator[Measure]:
        tariff, zone = self.tariff, self.setup.site.zone
        if not any(term.contracted for term in tariff.demand_terms):
            return
        best = self._best_contract
        highest = {
            term.name: float(monthly_demands(self.load, tariff, term, zone).max(initial=0))
            for term in best.demand_terms
        }
        params = {
            "proposal": _contract(best),
            "present": _contract(tariff),
            "highest": highest,
        }
        saving = self._contract_saving
        yield Measure(
            "contracted_demand",
            self.setup.asset,
            "contracted_demand",
            params,
            0,
            saving,
            frozenset(["demand"]),
        )

    def other_tariffs(self, others: Mapping[str, Tariff]) -> Iterator[Measure | Lacking]:
        station = self.setup.asset
        if not others:
            yield Lacking("tariff", station, "tariffs")
        for name, other in others.items():
            if other.currency != self.tariff.currency or None in map(other.energy_price, other.periods):
                yield Lacking("tariff", station, "currency")
                continue
            best = with_best_contract(self.load, other, self.setup.site.zone)
            demand = self.load["energy_kwh"].max() * HOUR / INTERVAL
            params = {"tariff": name, "contract": _contract(best), "demand": float(demand)}
            saving = self._saving(self.load, best) - self._contract_saving
            code = "tariff" if other.market_price is None else "market"
            yield Measure("tariff", station, code, params, 0, saving, self._all_energy | {"reactive"})

    def peak_shifting(self, tank: float | None) -> Iterator[Measure | Lacking]:
        load, station, zone = self.load, self.setup.asset, self.setup.site.zone
        peak = rates_at(load.starts, [self.tariff], zone).peak
        if not load["energy_kwh"][peak].any():
            return
        if not (tank and load["volume_m3"].any()):
            yield Lacking("peak_shifting", station, "flow" if tank else "tank_volume")
            return
        shifted, moved = out_of_peak(load, peak, local_times(load.starts, zone) // DAY, tank)
        # The contract is only changed where the shift itself is what allows that.
        best = with_best_contract(shifted, self.tariff, zone)
        tariff = best if best != self._best_contract else self.tariff
        params = {
            "moved": moved * DAY / (load["flow_s"].sum() * SECOND),
            "share": float(ratio(moved, load["volume_m3"][peak].sum())),
            "tank": tank,
            "contract": _contract(tariff) if tariff != self.tariff else {},
        }
        yield Measure(
            "peak_shifting",
            station,
            "peak_shifting",
            params,
            0,
            self._saving(shifted, tariff),
            self._all_energy | {"demand"},
        )

    def capacitors(self) -> Iterator[Measure | Lacking]:
        load, station, limit = self.load, self.setup.asset, self.tariff.power_factor_limit
        priced = self.tariff.reactive_energy_price or self.tariff.reactive_demand_price
        if not (limit and priced and load["reactive_paired_kwh"].any()):
            yield Lacking("capacitors", station, "reactive" if priced else "reactive_price")
            return
        if bank := size_bank(load, clock_hours(load, self.tariff, self.setup.site.zone), limit):
            corrected = load.changed(reactive_kvarh=load["reactive_kvarh"] - bank.supplied_kvarh)
            saving, params = self._saving(corrected, self.tariff), {"kvar": bank.kvar, "limit": limit}
            yield Measure(
                "capacitors", station, f"{bank.kind}_capacitors", params, 0, saving, frozenset(["reactive"])
            )

    @cached_property
    def _best_contract(self) -> Tariff:
        return with_best_contract(self.load, self.tariff, self.setup.site.zone)

    @cached_property
    def _contract_saving(self) -> float:
        return self._saving(self.load, self._best_contract)

    @cached_property
    def _present_cost(self) -> float:
        return yearly_cost(self.load, self.tariff, self.setup.site.zone)

    @property
    def _all_energy(self) -> frozenset[Asset | str]:
        return frozenset(self.setup.site.assets(self.setup.name))

    def _saving(self, load: Intervals, tariff: Tariff) -> float:
        return self._present_cost - yearly_cost(load, tariff, self.setup.site.zone)


def _contract(tariff: Tariff) -> dict[str, float]:
    """In kW, by period."""
    return {term.name: term.contracted or 0 for term in tariff.demand_terms}
