"""From operating points to 15-minute intervals."""

from collections.abc import Mapping

import numpy as np

from ..model.assets import Asset
from ..model.intervals import PRESSURES, RESTING, TOTALS, Intervals
from ..model.readings import Flags, Floats
from ..model.times import SECOND, Span
from .operation import Operation
from .pressure.loggers import district_pressure
from .timeline import Timeline
from .unknowns import ratio

# A mean is kept only if it covers this much of the steady time, so that all the means describe one point.
_ENOUGH = 0.8
_KNOWN_SECONDS = ("power_s", "flow_s", "state_s")


def intervals(
    timeline: Timeline, operations: Mapping[Asset, Operation], span: Span
) -> dict[Asset, Intervals]:
    """One for each of the timeline's steps. An interval that `span` cuts holds only the part inside."""
    station, part = timeline.setup.asset, timeline.within(span)
    operations = {asset: operation[part] for asset, operation in operations.items()}
    seconds = (timeline.ends[part] - timeline.starts[part]) / SECOND
    amounts = {
        asset: _amounts(operation, timeline.any_known(asset)[part], seconds)
        for asset, operation in operations.items()
    }
    if pumps := [amounts[asset] for asset in timeline.setup.pumps]:
        amounts[station] = _with_its_pumps(amounts[station], operations[station], pumps)
    pressures = {name: district_pressure(timeline, name)[part] for name in PRESSURES}
    minimum = timeline.setup.site.stations[station.station].zone.minimum_pressure
    amounts[station] |= _at_the_critical_point(pressures["critical_pressure"], minimum, seconds)

    quarters = timeline.starts[part] // timeline.step
    first = np.flatnonzero(np.diff(quarters, prepend=-1))

    def add_up(values: Floats) -> Floats:
        return np.add.reduceat(values, first)

    def means(of: dict[str, Floats], where: Flags) -> dict[str, Floats]:
        weights, found = seconds * where, {}
        enough = _ENOUGH * add_up(weights)
        for name, values in of.items():
            counted = where & ~np.isnan(values)
            covered, total = add_up(weights * counted), add_up(np.where(counted, values, 0) * weights)
            found[name] = ratio(total, covered * (covered >= enough))
        return found

    result = {}
    for asset, operation in operations.items():
        columns = {name: add_up(amounts[asset][name]) for name in TOTALS}
        columns |= means(_steady_values(operation, operations[station]), operation.steady)
        outlet = operation.heads.total + np.nan_to_num(operation.heads.inlet)
        columns |= means({RESTING: outlet}, operations[station].running == 0)
        for name, values in pressures.items():
            unknown = {name: np.full(len(first), np.nan)}
            columns |= unknown if asset.pump else means({name: values}, ~np.isnan(values))
        result[asset] = Intervals(quarters[first] * timeline.step, columns).select(columns["data_s"] > 0)
    return result


def _amounts(operation: Operation, any_known: Flags, seconds: Floats) -> dict[str, Floats]:
    """Each segment's contribution to each total."""
    hours = seconds / 3600
    flow, power, lifting = operation.flow.values, operation.power.values, operation.hydraulic_power
    has_flow, has_power = ~np.isnan(flow), ~np.isnan(power)
    has_lift, has_reactive = has_power & ~np.isnan(lifting), has_power & ~np.isnan(operation.reactive_power)

    def over_time(rate: Floats, known: Flags) -> Floats:
        return np.where(known, rate * hours, 0)

    return {
        "data_s": seconds * (any_known | has_flow | has_power),
        "power_s": seconds * has_power,
        "energy_kwh": over_time(power, has_power),
        "estimated_kwh": over_time(power, has_power & operation.power.estimated),
        "flow_s": seconds * has_flow,
        "volume_m3": over_time(flow, has_flow),
        "estimated_m3": over_time(flow, has_flow & operation.flow.estimated),
        "state_s": seconds * ~np.isnan(operation.running),
        "run_s": seconds * (operation.running == 1),
        "starts": operation.starts.astype(float),
        "hydraulic_kwh": over_time(lifting, has_lift),
        "hydraulic_input_kwh": over_time(power, has_lift),
        "paired_kwh": over_time(power, has_power & has_flow),
        "paired_m3": over_time(flow, has_power & has_flow),
        "reactive_kvarh": over_time(operation.reactive_power, has_reactive),
        "reactive_paired_kwh": over_time(power, has_reactive),
        "steady_s": seconds * operation.steady,
        "critical_s": np.zeros_like(seconds),
        "under_minimum_s": np.zeros_like(seconds),
    }


def _at_the_critical_point(pressure: Floats, minimum: float | None, seconds: Floats) -> dict[str, Floats]:
    return {
        "critical_s": seconds * ~np.isnan(pressure),
        "under_minimum_s": seconds * (pressure < (-np.inf if minimum is None else minimum)),
    }


def _with_its_pumps(
    own: dict[str, Floats], station: Operation, pumps: list[dict[str, Floats]]
) -> dict[str, Floats]:
    """Where a station's total is not known whole, it is the sum of the pumps that are known.

    Its known seconds are then the mean of theirs, so its coverage tells what is missing.
    """
    summed = {name: np.sum([pump[name] for pump in pumps], axis=0) for name in TOTALS}
    summed |= {name: summed[name] / len(pumps) for name in _KNOWN_SECONDS}
    use_own = {
        ("power_s", "energy_kwh", "estimated_kwh"): own["power_s"] > 0,
        ("flow_s", "volume_m3", "estimated_m3"): own["flow_s"] > 0,
        ("state_s", "run_s", "starts"): summed["state_s"] == 0,
        ("hydraulic_kwh", "hydraulic_input_kwh"): summed["hydraulic_input_kwh"] == 0,
        ("paired_kwh", "paired_m3"): (own["power_s"] > 0) & (own["flow_s"] > 0),
        ("reactive_kvarh", "reactive_paired_kwh"): (own["power_s"] > 0) & ~np.isnan(station.reactive_power),
    }
    combined = {
        name: np.where(where, own[name], summed[name]) for names, where in use_own.items() for name in names
    }
    return own | combined | {"data_s": np.max([own["data_s"], *(pump["data_s"] for pump in pumps)], axis=0)}


def _steady_values(operation: Operation, station: Operation) -> dict[str, Floats]:
    return {
        "flow": np.where(operation.flow.comparable, operation.flow.values, np.nan),
        "head": operation.heads.total,
        "power": np.where(operation.power.comparable, operation.power.values, np.nan),
        "reactive_power": operation.reactive_power,
        "speed": operation.speed,
        "inlet": operation.heads.inlet,
        "outlet_gauge": operation.heads.outlet_gauge,
        "main_flow": station.flow.values,
    }
