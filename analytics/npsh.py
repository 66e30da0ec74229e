"""How far the water at a pump's inlet is from boiling. Pressures are in metres of cold water."""

import numpy as np

from ..model.readings import Floats, Values
from .hydraulics import GRAVITY

_SEA_LEVEL = 101_325
_PASCALS_A_METRE = 1000 * GRAVITY
_CRITICAL_KELVIN, _CRITICAL_PASCALS = 647.096, 22.064e6
# The saturation line of water (IAPWS, 1992), as coefficients by exponent.
_SATURATION = {
    1: -7.85951783,
    1.5: 1.84408259,
    3: -11.7866497,
    3.5: 22.6807411,
    4: -15.9618719,
    7.5: 1.80122502,
}


def atmospheric_head(altitude: Values) -> Floats:
    """In the standard atmosphere, which holds up to 11,000 m above the sea. Weather moves it by about 0.3 m.

    >>> atmospheric_head(np.array([0, 1000])).round(2).tolist()
    [10.33, 9.16]
    """
    return _SEA_LEVEL * (1 - 2.25577e-5 * np.asarray(altitude, float)) ** 5.25588 / _PASCALS_A_METRE


def vapour_head(temperature: Values) -> Floats:
    """Of water, from °C. NaN where there is no liquid: under 0 °C and over 374 °C.

    >>> vapour_head(np.array([20, 60])).round(2).tolist()
    [0.24, 2.03]
    """
    reduced = (np.asarray(temperature, float) + 273.15) / _CRITICAL_KELVIN
    below = np.where(np.greater_equal(temperature, 0) & (reduced <= 1), 1 - reduced, np.nan)
    exponent = sum(coefficient * below**power for power, coefficient in _SATURATION.items()) / reduced
    return _CRITICAL_PASCALS * np.exp(exponent) / _PASCALS_A_METRE


def npsh_available(
    suction_head: Values, altitude: Values = 0, temperature: Values = 20, specific_gravity: float = 1
) -> Floats:
    """`suction_head` is the total head at the pump's inlet, in metres of the liquid and negative for a lift.

    That is a gauge's reading plus the velocity head there, or a free surface's height less the pipe's losses.

    >>> round(float(npsh_available(-3, altitude=1000, temperature=20)), 2)
    5.93
    """
    return (atmospheric_head(altitude) - vapour_head(temperature)) / specific_gravity + suction_head
