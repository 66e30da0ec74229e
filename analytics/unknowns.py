"""Arithmetic in which NaN stands for what is not known."""

import math

import numpy as np

from ..model.readings import Floats, Values


def ratio(above: Values, below: Values) -> Floats:
    """`above` over `below`, and NaN where `below` is not positive."""
    if isinstance(below, float | int):  # far quicker, and live values are made of single numbers
        return np.asarray(above / (below if below > 0 else math.nan), float)
    return np.asarray(above / np.where(np.greater(below, 0), below, np.nan), float)


def first_known(first: Floats, *others: Floats) -> Floats:
    for other in others:
        first = np.where(np.isnan(first), other, first)
    return first


def known_mean(values: Floats, axis: int | None = None) -> Floats:
    return ratio(np.nansum(values, axis=axis), np.sum(~np.isnan(values), axis=axis, dtype=float))


def known_median(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else math.nan


def or_none(value: Values) -> float | None:
    return float(value) if math.isfinite(value) else None
