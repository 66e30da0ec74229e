"""Fitting a baseline to running hours."""

import math
from collections.abc import Sequence

import numpy as np

from ...model.readings import Flags, Floats
from ..curves import PumpCurve
from ..unknowns import known_median
from .baseline import Aspect, Baseline, Normal, Origin
from .hours import Hour, stacked
from .regression import Fit, fit, robust_scatter
from .resolution import repeats, steps

PROVISIONAL_HOURS = 30
FIRM_HOURS = 168
FREEZABLE = ("flow", "power", "outlet_gauge")

# How far the true curves may lie from their shapes: in level, slope and bend along the flow, and with speed.
_SPREAD = {True: np.array([0.1, 0.08, 0.15, 0.15]), False: np.array([0.1, 0.3, 0.3, 0.25])}
# Friction as a share of head, and its uncertainty, where no stop has shown the static head.
_USUAL_FRICTION = (0.3, 0.15)
# A handful of readings cannot show how a pump scatters from hour to hour.
_ASSUMED_SCATTER, _ASSUMED_AUTOCORRELATION = 0.015, 0.5
_FEWEST_HOURS = 10
# How much speed must vary at one flow for its effect to be learned.
_OWN_SPEED = 0.01


def usable(hour: Hour) -> bool:
    return hour.flow > 0 and hour.speed > 0 and (hour.head > 0 or hour.power > 0)


def learn(given: Sequence[Hour], curve: PumpCurve | None, origin: Origin) -> Baseline:
    """From usable hours, oldest first."""
    hours = stacked(given)
    like_flow = hours.flow / hours.speed
    flow = _middle(like_flow)
    baseline = Baseline(
        origin=origin,
        first=int(hours.start[0]),
        last=int(hours.end[-1]),
        hours=len(given),
        firm=origin != "learned" or len(given) >= FIRM_HOURS,
        flow=flow,
        head=_middle(hours.head),
        power=_middle(hours.power),
        speed=_middle(hours.speed),
        main_flow=_middle(hours.main_flow),
        outlet=_middle(hours.outlet),
        inlet=_middle(hours.inlet),
        flows=_range(like_flow),
        speeds=_range(hours.speed),
        catalogue_shape=curve is not None and curve.flow_span[0] * 0.8 <= flow <= curve.flow_span[1] * 1.05,
        repeats={name: repeats(getattr(hours, name)) for name in FREEZABLE},
    )
    normal = Normal(baseline, curve)
    if baseline.head > 0:
        baseline.scales["head"] = _middle(hours.head / normal.head_shape(hours.flow, hours.speed))
        _fit(normal, "head", hours, np.zeros(3), _SPREAD[baseline.catalogue_shape][:3])
        _fit(normal, "inlet", hours, np.zeros(1), np.array([0.1]))
        _fit_system(normal, hours)
    if baseline.power > 0:
        baseline.scales["power"] = _middle(hours.power / normal.power_shape(hours.flow, hours.speed))
        _fit(
            normal,
            "power",
            hours,
            np.zeros(4),
            _SPREAD[bool(baseline.catalogue_shape and curve and curve.has_power)],
        )
    baseline.steps = steps(hours, baseline)
    return baseline


def _fit(normal: Normal, aspect: Aspect, hours: Hour, prior: Floats, spread: Floats) -> Fit | None:
    observed, terms = normal.linear(aspect, hours)
    known = np.isfinite(observed) & np.isfinite(terms).all(axis=1)
    if not _enough(known):
        return None
    terms = _without_false_leverage(terms[known]) if aspect == "power" else terms[known]
    fitted = normal.baseline.fits[aspect] = fit(terms, observed[known], prior, spread)
    if known.sum() < PROVISIONAL_HOURS * 0.8:
        fitted.scatter = max(fitted.scatter, _ASSUMED_SCATTER)
        fitted.autocorrelation = max(fitted.autocorrelation, _ASSUMED_AUTOCORRELATION)
    return fitted


def _without_false_leverage(terms: Floats) -> Floats:
    """Under one set point speed follows flow, and its term would soak up errors in the curve's shape.

    The fit would then claim to know what another set point does. So speed is made to follow flow exactly.
    """
    by_flow, speed = terms[:, :-1], terms[:, -1]
    following = by_flow @ np.linalg.lstsq(by_flow, speed)[0]
    return np.column_stack([by_flow, following if np.std(speed - following) < _OWN_SPEED else speed])


def _enough(known: Flags) -> bool:
    """A pump on a shared meter has that meter's readings only from the hours that it runs alone."""
    return known.sum() >= min(len(known) // 2 + 1, _FEWEST_HOURS)


def _fit_system(normal: Normal, hours: Hour) -> None:
    """Static head plus friction. Left out where a drive's set point, and not the pipes, sets the head."""
    baseline = normal.baseline
    if not baseline.main_flow > 0:
        return
    low, high = _range(hours.main_flow)
    if high - low > 0.3 * baseline.main_flow or not baseline.one_speed:
        fitted = _fit(normal, "system", hours, np.array([0, _USUAL_FRICTION[0]]), np.array([0.1, 0.5]))
        spread = robust_scatter((hours.outlet - baseline.outlet)[~np.isnan(hours.outlet)] / baseline.head)
        if fitted and fitted.coefficients[1] > 0.02 and (baseline.one_speed or fitted.scatter < spread / 3):
            return
        baseline.fits.pop("system", None)
        if not baseline.one_speed:
            return
    # At one speed a filling tank moves the point along the pump's curve, so the hours say nothing of
    # friction. The head that the main holds after a stop does, unless the gauge is before the check valve.
    friction, doubt = (baseline.outlet - _middle(hours.resting_outlet)) / baseline.head, 0.03
    if not -0.02 <= friction <= 0.85:
        friction, doubt = _USUAL_FRICTION
    if fitted := _fit(normal, "system", hours, np.array([0, max(friction, 0)]), np.array([0.1, 1e-6])):
        fitted.covariance[1][1] = doubt**2


def _middle(values: Floats) -> float:
    return known_median(values) if _enough(np.isfinite(values)) else math.nan


def _range(values: Floats) -> tuple[float, float]:
    low, high = np.nanquantile(values, [0.02, 0.98], method="nearest")
    return float(low), float(high)
