"""The flow and head of a booster for a block of flats."""

from collections.abc import Mapping
from typing import Literal

from ...analytics.engineering import boosters
from ...analytics.engineering.boosters import LEAST_AT_AN_OUTLET, MOST_AT_AN_OUTLET
from ...model.engineering.boosters import OUTLET_FLOWS, Building
from ...model.engineering.checking import checked
from ...model.errors import InputError
from .working import Step, Worked

_M3H_A_LITRE_A_MINUTE = 0.06

_NARROW_BAND = 5


class BoosterDuty(Worked):
    peak_flow_m3_h: float
    head_m: float
    """At the stop pressure."""
    start_pressure_m: float
    """At the booster's outlet, as is the next."""
    stop_pressure_m: float
    highest_outlet_pressure_m: float
    """At the lowest outlet, as the pump stops."""
    reduce_pressure_below_m: float | None
    """Outlets under this height get more than 5 bar. None if there are none."""


def booster_duty(
    *,
    flats: int,
    outlets: Mapping[str, int],
    top_outlet: float | str,
    floors: int | None = None,
    bathrooms: int = 1,
    lowest_outlet: float | str = 0,
    pipework: Literal["new", "old"] = "new",
    loss: float | str | None = None,
    suction_lift: float | str = 0,
    suction_pressure: float | str = 0,
    band: float | str = 20,
) -> BoosterDuty:
    """For like flats with one or two `bathrooms` each. `outlets` counts those of one flat, by kind.

    Heights are above the booster; they and pressures are in m. `loss`, if known, takes the place of the
    allowance for `floors` of `pipework`. `band` is from the start pressure to the stop pressure.

    >>> flat = {"basin": 1, "shower": 1, "cistern": 1, "kitchen_sink": 1}
    >>> duty = booster_duty(flats=20, outlets=flat, top_outlet=15, floors=5, band="1.5 bar")
    >>> round(duty.peak_flow_m3_h, 1), round(duty.head_m, 1)
    (6.0, 48.1)
    """
    building = checked(Building, locals())
    flow, working, notes = _peak_flow(building)

    lost, how_lost = building.loss, "as given"
    if lost is None:
        each = boosters.LOSS_A_FLOOR[building.pipework]
        lost, how_lost = each * (building.floors or 0), f"{building.floors} floors × {each:g} m"
    start = building.top_outlet + LEAST_AT_AN_OUTLET + lost
    inlet = building.suction_pressure - building.suction_lift
    if inlet >= start:
        raise InputError(
            f"No booster is needed: the top outlet takes {start:.1f} m at the inlet, which has {inlet:.1f} m."
        )
    stop = start + building.band
    if building.band < _NARROW_BAND:
        notes.append(
            f"A band of {building.band:g} m needs a very large vessel. A bare number is in metres: write "
            f'"{building.band:g} bar" if that is meant.'
        )
    head, highest = stop - inlet, stop - building.lowest_outlet
    reduce_below = stop - MOST_AT_AN_OUTLET if highest > MOST_AT_AN_OUTLET else None
    steps = [
        ("Losses", how_lost, lost),
        ("Start pressure", f"{building.top_outlet:g} + {LEAST_AT_AN_OUTLET:.1f} (1.5 bar) + {lost:g}", start),
        ("Stop pressure", f"{start:.1f} + {building.band:.4g} of band", stop),
        ("Head", f"{stop:.1f} {'−' if inlet > 0 else '+'} {abs(inlet):.4g} at the inlet", head),
        ("At the lowest outlet", f"{stop:.1f} − {building.lowest_outlet:g} of height, with no flow", highest),
    ]
    return BoosterDuty(
        summary=f"The booster must give {flow:.1f} m³/h at {head:.1f} m. It starts at {start:.1f} m and "
        f"stops at {stop:.1f} m. {_outlet_check(building, reduce_below)}",
        working=[*working, *(Step(what=what, how=how, value=value, unit="m") for what, how, value in steps)],
        notes=notes,
        peak_flow_m3_h=flow,
        head_m=head,
        start_pressure_m=start,
        stop_pressure_m=stop,
        highest_outlet_pressure_m=highest,
        reduce_pressure_below_m=reduce_below,
    )


def _peak_flow(building: Building) -> tuple[float, list[Step], list[str]]:
    outlets = {kind: count for kind, count in building.outlets.items() if count}
    count = building.flats * sum(outlets.values())
    spread = boosters.SPREAD_OF_USE[building.bathrooms, "flush_valve" in outlets]
    if spread * count < 1:
        raise InputError("The peak-flow formula needs several outlets. Size for this one's own flow.")
    a_flat = sum(OUTLET_FLOWS[kind] * count for kind, count in outlets.items())
    all_open = building.flats * a_flat * _M3H_A_LITRE_A_MINUTE
    flow = boosters.peak_flow(all_open, count, spread)
    working = [
        Step(what="All outlets open", how=f"{building.flats} × {a_flat} L/min", value=all_open, unit="m³/h"),
        Step(
            what="Peak flow", how=f"{all_open:.5g} / √({spread} × {count} outlets)", value=flow, unit="m³/h"
        ),
    ]
    largest = max(outlets, key=OUTLET_FLOWS.__getitem__)
    alone = OUTLET_FLOWS[largest] * _M3H_A_LITRE_A_MINUTE
    too_few = (
        f"One {largest.replace('_', ' ')} alone draws {alone:.1f} m³/h, which is more than this peak. With "
        "so few outlets, the pump or its vessel must cover that."
    )
    return flow, working, [too_few] if alone > flow else []


def _outlet_check(building: Building, reduce_below: float | None) -> str:
    if reduce_below is None:
        return "Every outlet stays between 1.5 and 5 bar."
    if reduce_below > building.top_outlet:
        return "Even the top outlet gets more than 5 bar: narrow the band, or cut the losses."
    return (
        f"Outlets less than {reduce_below:.1f} m above it get more than 5 bar: give them a pressure-reducing "
        "valve or a zone of their own."
    )
