"""Published shortcuts for the reach of a cloud: a cross-check on the integral model, and a rival to it."""

import math

from isorisk.physics.constants import GRAVITY
from isorisk.provenance import data_rows


def britter_mcquaid(
    *, ratio: float, volume: float, duration: float, density: float, air_density: float, wind_speed: float
) -> float | None:
    """Distance [m] at which a dense cloud has thinned to a tabulated `ratio` of its first concentration.

    `volume` [m3] is released over `duration` [s], or at once. None where the correlations do not apply.
    """
    gravity = GRAVITY * (density - air_density) / air_density
    if gravity <= 0:
        return None
    if duration:
        kind, scale = "continuous", math.sqrt(volume / duration / wind_speed)
        alpha = 0.2 * math.log10(gravity**2 * volume / duration / wind_speed**5)
    else:
        kind, scale = "instantaneous", volume ** (1 / 3)
        alpha = 0.5 * math.log10(gravity * scale / wind_speed**2)
    for row in data_rows(__package__, "britter_mcquaid.csv"):
        if row["release"] == kind and float(row["ratio"]) == ratio and alpha <= float(row["alpha_up_to"]):
            distance = scale * 10 ** (float(row["slope"]) * alpha + float(row["intercept"]))
            return distance if not duration or wind_speed * duration >= 2.5 * distance else None
    return None


def warmed_fraction(ratio: float, temperature: float, air_temperature: float) -> float:
    """The mole fraction that a `ratio` of the correlations means for a cloud that starts cold."""
    return ratio / (ratio + (1 - ratio) * temperature / air_temperature)


def still_air_zone(
    *, mass: float, vapour_density: float, lower_limit: float, pool: tuple[float, float] | None = None
) -> tuple[float, float]:
    """Radius and height [m] of the flammable zone in still air (Urbans et al.).

    For a liquid's vapour, `pool` is its vapour pressure [Pa] and the time for which it evaporates [s].
    """
    percent = 100 * lower_limit
    if pool is None:
        size = (mass / (vapour_density * percent)) ** 0.33
        return 7.8 * size, 0.26 * size
    kilopascals, hours = pool[0] / 1000, min(pool[1] / 3600, 1.0)
    size = math.sqrt(hours) * (kilopascals / percent) ** 0.8 * (mass / (vapour_density * kilopascals)) ** 0.33
    return 3.2 * size, 0.12 * size
