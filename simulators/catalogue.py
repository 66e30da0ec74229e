"""A pump's catalogue curve as smooth tables, from the site file's points or made up to suit the motor."""

import math
from dataclasses import dataclass

import numpy as np

from ..model.readings import Floats
from ..model.site.pumps import Curve, CurvePoint
from .pipework import GRAVITY, Pipework

WATER_POWER = GRAVITY / 3600
"""kW to lift 1 m³/h of water by 1 m."""

# Shares of best-efficiency flow that a healthy pump keeps between, with room for noise.
_LEAST_FLOW, _MOST_FLOW = 0.59, 1.19


@dataclass(frozen=True)
class CatalogueCurve:
    """Head and power against flow, from shut-off to beyond run-out, at the motor's rated speed."""

    flows: Floats
    heads: Floats
    powers: Floats
    electrical: bool
    """The powers are at the motor's terminals, not at the shaft."""
    best_flow: float
    least_flow: float
    most_flow: float

    @staticmethod
    def of(curve: Curve, speed_ratio: float) -> "CatalogueCurve":
        """`speed_ratio` is the motor's rated speed over the one that the curve was measured at."""
        listed, listed_heads = np.array([(point.flow, point.head) for point in curve.points]).T
        flows = np.linspace(0, 2 * listed[-1], 401)
        heads = _falling(flows, listed, listed_heads)
        known, known_efficiencies, electrical = _efficiencies(curve)
        span = (known[0], known[-1])
        trusted = (flows >= max(span[0], 0.15 * span[1])) & (flows <= span[1] * 1.001)
        efficiencies = np.clip(_through(flows[trusted], known, known_efficiencies), 0.03, 0.97)
        powers = WATER_POWER * flows[trusted] * np.maximum(heads[trusted], 0.05 * heads[0]) / efficiencies
        best = float(flows[trusted][efficiencies.argmax()])
        least, most = _healthy_flows(curve, best, float(known[known_efficiencies.argmax()]))
        return CatalogueCurve(
            flows * speed_ratio,
            heads * speed_ratio**2,
            np.interp(flows, [0, *flows[trusted]], [0.75 * powers[0], *powers]) * speed_ratio**3,
            electrical,
            best * speed_ratio,
            least * speed_ratio,
            most * speed_ratio,
        )


def invent_curve(rating: float, lift: float, pipework: Pipework) -> Curve:
    """A radial pump that is at its best against `lift`, where it loads the motor to 80%."""
    efficiency = _usual_efficiency(rating)
    flows = np.geomspace(1e-3, 1e6, 400)
    duties = np.maximum.accumulate(
        WATER_POWER * flows * (max(lift, 1) + np.maximum(pipework.added(flows), 0))
    )
    water_power = 0.8 * rating * efficiency
    flow = float(np.interp(water_power, duties, flows))
    head = water_power / WATER_POWER / flow
    points = (
        CurvePoint(flow=flow * x, head=head * (1.28 - 0.28 * x**2), efficiency=100 * efficiency * x * (2 - x))
        for x in (0.25, 0.5, 1, 1.25, 1.5)
    )
    return Curve(points=tuple(points))


def _usual_efficiency(kilowatts: float) -> float:
    return min(max(0.62 + 0.045 * math.log(kilowatts), 0.45), 0.86)


def _through(flows: Floats, listed: Floats, values: Floats) -> Floats:
    """A smooth line through every point: the nearest cubic, corrected by what it misses."""
    cubic = np.polynomial.Polynomial.fit(listed, values, min(3, len(listed) - 1))
    return cubic(flows) + np.interp(flows, listed, values - cubic(listed))


def _falling(flows: Floats, listed: Floats, listed_heads: Floats) -> Floats:
    """Heads that fall all the way, so that a pump has one duty point. A hump is levelled off."""
    first, last, top = listed[0], listed[-1], listed_heads.max()
    heads = _through(np.clip(flows, first, last), listed, listed_heads)
    final_slope = (listed_heads[-2] - listed_heads[-1]) / (last - listed[-2])
    beyond = np.maximum(flows - last, 0)
    heads -= max(final_slope, 0) * beyond + top * (beyond / last) ** 2
    heads += 0.05 * top * np.maximum(first - flows, 0) / last
    return np.maximum.accumulate(heads[::-1])[::-1] - 0.002 * top * flows / last


def _efficiencies(curve: Curve) -> tuple[Floats, Floats, bool]:
    """At least three flows, the efficiency at each, and whether that includes the motor."""
    points = [point for point in curve.points if point.flow and point.head]
    stated = [(p.flow, p.efficiency / 100) for p in points if p.efficiency]
    at_shaft = [(p.flow, WATER_POWER * p.flow * p.head / p.power) for p in points if p.power]
    at_terminals = [(p.flow, WATER_POWER * p.flow * p.head / p.input_power) for p in points if p.input_power]
    choices = [(stated, curve.efficiency_of == "overall"), (at_shaft, False), (at_terminals, True)]
    known, electrical = max(choices, key=lambda choice: min(len(choice[0]), 3))
    if not known:
        first, last = curve.points[0], curve.points[-1]
        flow, head = 0.4 * first.flow + 0.6 * last.flow, max(point.head for point in curve.points)
        known, electrical = [(flow, _usual_efficiency(WATER_POWER * flow * head))], False
    if len(known) < 3:
        best, peak = max(known, key=lambda pair: pair[1])
        known = [(best * x, peak * x * (2 - x)) for x in (0.3, 1, 1.5)]
    flows, efficiencies = np.array(known).T
    return flows, efficiencies, electrical


def _healthy_flows(curve: Curve, *best_flows: float) -> tuple[float, float]:
    """Near every reading of the best flow, on the listed curve, and inside the maker's range above all."""
    least, most = _LEAST_FLOW * max(best_flows), _MOST_FLOW * min(best_flows)
    listed = (curve.points[0].flow, curve.points[-1].flow)
    for low, high in (listed, (curve.min_flow or 0, curve.max_flow or math.inf)):
        margin = min(0.03 * max(best_flows), (high - low) / 4)
        low, high = low + margin, high - margin
        least, most = max(least, low), min(most, high)
        if least >= most:
            least, most = (low, min(high, 1.1 * low)) if least == low else (max(low, 0.9 * high), high)
    return least, most
