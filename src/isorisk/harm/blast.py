"""What a blast wave does to people, houses and equipment. Pa and Pa s."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from isorisk.harm.probit import combined
from isorisk.numerals import Array
from isorisk.provenance import data_rows

# Purple Book: everyone dies above the first; between the two, a few of those indoors.
FATAL_OVERPRESSURE, HARMFUL_OVERPRESSURE, INDOOR_DEATHS = 30e3, 10e3, 0.025
_BODY_MASS, _AIR_PRESSURE = 75.0, 101325.0

_ROWS = {row["name"]: row for row in data_rows(__package__, "blast_probits.csv")}
DAMAGE = {name: row["harm"] for name, row in _ROWS.items() if name != "lung"}


def blast_score(name: str, overpressure: Array, impulse: Array) -> Array:
    """Pr − 5 of a tabulated probit."""
    a, b, p_ref, p_power, i_ref, i_power = (
        float(_ROWS[name][key] or 0) for key in ("a", "b", "p_ref", "p_power", "i_ref", "i_power")
    )
    if not p_ref:
        return a - 5 + b * np.log(overpressure)
    return a - 5 + b * np.logaddexp(p_power * np.log(p_ref / overpressure), i_power * np.log(i_ref / impulse))


def death_score(model: str, overpressure: Array, impulse: Array) -> Array:
    """Pr − 5 of death outdoors, by `lung`, `green_book` (lungs, or being thrown) or `zones`."""
    if model == "lung":
        return blast_score("lung", overpressure, impulse)
    if model == "zones":  # Urbans et al. give 0, 1 % and 50 % at 7, 14 and 55 kPa; a probit joins the last two
        rising = float(ndtri(0.01)) * np.log(overpressure / 55e3) / math.log(14 / 55)
        return rising - 40 * np.maximum(np.log(7e3 / overpressure), 0)
    scaled = 4.2 / (1 + overpressure / _AIR_PRESSURE) + 1.3 * math.sqrt(_AIR_PRESSURE) * _BODY_MASS ** (1 / 3) / impulse
    thrown = 7380 / overpressure + 1.3e9 / (overpressure * impulse)
    return ndtri(np.clip(combined(ndtr(-5.74 * np.log(scaled)), ndtr(-2.44 * np.log(thrown))), 1e-300, 1 - 1e-12))
