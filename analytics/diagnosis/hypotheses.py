"""Which fault best explains the hours since a change.

Flow, head, power and speed over-determine a pump's state. The true fault, at its true size, brings all
of them back to the baseline at once; any other leaves some of them off it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.alarms import Cause
from ...model.readings import Floats
from .baseline import Aspect, Normal
from .faults import FAULTS, OUTSIDE, UNSEEN_INLET, FaultModel
from .hours import Hour, stacked

# Costs are −2 × log-likelihood. A fault within this of the best cannot be ruled out: odds of 20 to 1.
CLOSE = 6
# The price of assuming two changes at once.
_SECOND_CHANGE = 20
# What any fault's simple form leaves unexplained: over the whole stretch, and hour by hour.
_MODEL_ERROR, _SHAPE_ERROR = 0.003, 0.002
# And more of it, the larger the fault: a share of each aspect's departure.
_SHAPE_SHARE = 0.05
# A fault's size is fitted at the first, the middle and the last hour, and runs straight between them.
_KNOTS = np.array([0, 0.5, 1])
_NUDGES = 1e-4 * np.eye(len(_KNOTS) + 1)[:, 1:]


class Explanation(NamedTuple):
    name: str
    cause: Cause
    cost: float
    size: float
    """At the latest hour: a share of the usual flow, head or power."""
    misfit: float
    """The mean squared error that remains; 1 or less for a fault that explains everything."""


class _Candidate(NamedTuple):
    fault: FaultModel
    changed: tuple[Aspect, ...]
    """What is left free to have changed outside the pump."""

    @property
    def prior_cost(self) -> float:
        return self.fault.rarity + _SECOND_CHANGE * (len(self.changed) - (self.fault is OUTSIDE))


def explain(normal: Normal, given: Sequence[Hour], off_its_curves: bool) -> list[Explanation]:
    """Each possible fault at its best size, the likeliest first.

    All candidates are fitted at once, by Gauss–Newton.
    """
    hours = stacked(given)
    candidates = _candidates(normal, hours, off_its_curves)
    progress = (hours.end - hours.end[0]) / max(hours.end[-1] - hours.end[0], 1)
    growth = np.array([np.interp(progress, _KNOTS, knot) for knot in np.eye(len(_KNOTS))])
    lowest, highest = np.array([candidate.fault.sizes for candidate in candidates]).T[..., None]
    sizes = np.zeros((len(candidates), len(_KNOTS)))
    # Twice, since corrected hours lie elsewhere on the curves, where those are known better or worse.
    for _ in range(2):
        errors = _Errors(normal, hours, candidates, sizes @ growth, growth)
        for _ in range(3):
            nudged = errors((sizes[:, None] + _NUDGES) @ growth)
            slopes = (nudged[:, 1:] - nudged[:, :1]) / _NUDGES.max()
            steps = np.linalg.solve(
                slopes @ slopes.mT + np.eye(len(_KNOTS)), -slopes @ nudged[:, 0, :, None]
            )[..., 0]
            sizes = np.clip(sizes + np.clip(steps, -0.4, 0.4), lowest, highest)

    errors = _Errors(normal, hours, candidates, sizes @ growth, growth)
    left = errors((sizes @ growth)[:, None])[:, 0] ** 2
    found = []
    for at, candidate in enumerate(candidates):
        name, size = candidate.fault.name, float(sizes[at, -1])
        if candidate.fault is OUTSIDE:
            shifts = {aspect: _latest_shift(normal, aspect, hours) for aspect in candidate.changed}
            name, size = max(shifts.items(), key=lambda shift: abs(shift[1]))
        cost = left[at].sum() + errors.log_determinants[at] + candidate.prior_cost
        found.append(Explanation(name, candidate.fault.cause, float(cost), size, float(left[at].mean())))
    return sorted(found, key=lambda explanation: explanation.cost)


def _candidates(normal: Normal, hours: Hour, off_its_curves: bool) -> list[_Candidate]:
    judged = [aspect for aspect in normal.baseline.fits if np.isfinite(normal.residuals(aspect, hours)).any()]
    outside: list[tuple[Aspect, ...]] = [(aspect,) for aspect in judged if aspect in ("system", "inlet")]
    # A fault of a gauge needs a gauge.
    possible = [fault for fault in FAULTS if np.isfinite(getattr(hours, fault.needs)).any()]
    if np.isnan(hours.inlet).all() and np.isfinite(hours.outlet_gauge).any():
        possible.append(UNSEEN_INLET)
    # Beside a changed system, a second fault must show on its own, or it would only be explaining noise.
    beside = [(), *outside] if off_its_curves else [()]
    both: list[tuple[Aspect, ...]] = [("system", "inlet")] if len(outside) == 2 else []
    return [
        *(_Candidate(fault, changed) for fault in possible for changed in beside),
        *(_Candidate(OUTSIDE, changed) for changed in outside + both),
    ]


def _latest_shift(normal: Normal, aspect: Aspect, hours: Hour) -> float:
    residuals = normal.residuals(aspect, hours)
    return float(np.median(residuals[np.isfinite(residuals)][-6:]))


class _Errors:
    """Residuals as independent errors of unit size, allowing for each aspect's scatter, memory and doubt."""

    def __init__(
        self, normal: Normal, hours: Hour, candidates: list[_Candidate], sizes: Floats, growth: Floats
    ) -> None:
        self._normal, self._hours, self._candidates = normal, hours, candidates
        self._whitening: dict[Aspect, tuple[np.ndarray, Floats]] = {}
        self.log_determinants = np.zeros(len(candidates))
        for aspect, corrected in self._corrected(sizes).items():
            fitted = normal.baseline.fits[aspect]
            residuals = normal.residuals(aspect, hours)
            known = np.flatnonzero(np.isfinite(residuals))
            departure = np.abs(residuals[known]).max(initial=0)
            terms = normal.linear(aspect, corrected).terms[:, known]
            apart = np.abs(known[:, None] - known)
            covariance = terms @ np.array(fitted.covariance) @ terms.mT + (
                fitted.scatter**2 * (fitted.autocorrelation**apart + 1 / 9)
                + (_SHAPE_ERROR**2 + (_SHAPE_SHARE * departure) ** 2) * (apart == 0)
                + _MODEL_ERROR**2
                + normal.baseline.steps[aspect] ** 2 / 6
            )
            # Taken before an aspect is set free, which is paid for like the size of any other fault.
            self.log_determinants += np.linalg.slogdet(covariance)[1]
            free = np.array([aspect in candidate.changed for candidate in candidates])[:, None, None]
            covariance += free * (growth.T @ growth)[np.ix_(known, known)]
            self._whitening[aspect] = known, np.linalg.inv(np.linalg.cholesky(covariance)).mT

    def __call__(self, sizes: Floats) -> Floats:
        """`sizes` is by candidate, trial and hour."""
        parts = []
        for aspect, corrected in self._corrected(sizes).items():
            known, whitening = self._whitening[aspect]
            parts.append(
                np.nan_to_num(self._normal.residuals(aspect, corrected)[..., known], nan=1) @ whitening
            )
        return np.concatenate(parts, axis=-1)

    def _corrected(self, sizes: Floats) -> dict[Aspect, Hour]:
        """The corrected hours of all candidates, as each aspect sees them."""
        views = np.empty((2, len(Hour._fields), *sizes.shape))
        views[:] = np.reshape(self._hours, (len(Hour._fields), *[1] * (sizes.ndim - 1), -1))
        for at, candidate in enumerate(self._candidates):
            for side, corrected in enumerate(
                candidate.fault.correct(self._hours, sizes[at], self._normal.baseline)
            ):
                for field, (values, measured) in enumerate(zip(corrected, self._hours, strict=True)):
                    if values is not measured:
                        views[side, field, at] = values
        pump, pipes = Hour(*views[0]), Hour(*views[1])
        return {
            aspect: pump if aspect in ("head", "power") else pipes for aspect in self._normal.baseline.fits
        }
