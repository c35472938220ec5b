"""Fireballs: steady spheres, sized by any of the published correlations."""

import math
from dataclasses import dataclass

import numpy as np

from isorisk.numerals import Array
from isorisk.physics.radiation import Transmissivity
from isorisk.provenance import data_rows

CORRELATIONS = {row["name"]: row for row in data_rows(__package__, "fireballs.csv")}


@dataclass(frozen=True)
class Fireball:
    duration: float
    diameter: float
    height: float  # of its centre
    emissive_power: float
    transmissivity: Transmissivity | None
    level_receiver: bool = False

    def flux(self, distance: Array, height: float = 0.0) -> Array:
        """W/m2 on a surface facing the ball (or a level one), `distance` along the ground from below it."""
        above = self.height - height
        if self.level_receiver:
            h = max(above, 0.0) / self.diameter + 0.5
            view = h / (4 * (h**2 + (distance / self.diameter) ** 2) ** 1.5)
        else:
            view = np.minimum(self.diameter**2 / (4 * (above**2 + distance**2) + 1e-12), 1)
        through = self.transmissivity(np.hypot(distance, above) - self.diameter / 2) if self.transmissivity else 1.0
        return self.emissive_power * view * through


def radiated_fraction(burst_pressure: float) -> float:
    """Roberts: 0.27 p^0.32, with p in MPa, and at most 0.4."""
    return min(0.27 * (burst_pressure / 1e6) ** 0.32, 0.4)


def fireball(model: str, mass: float, radiated_heat: float, water_pressure: float) -> Fireball:
    """The ball of `mass` [kg] that radiates `radiated_heat` [J/kg]: heat of combustion × radiated fraction."""
    row = CORRELATIONS[model]
    size, duration = (float(row[a]) * mass ** float(row[b]) for a, b in (("a1", "b1"), ("a2", "b2")))
    match model:
        case "kulikov":
            return Fireball(duration, size, size / 2, 450e3, Transmissivity(), level_receiver=True)
        case "mchs":
            return Fireball(duration, size, size, 350e3, Transmissivity())
        case "civil_protection":  # q = 133 M^(2/3) / r² kW/m2
            return Fireball(duration, size, 0.0, 133e3 / 2.25**2, None)
    power = radiated_heat * mass / (math.pi * size**2 * duration)
    return Fireball(duration, size, 0.75 * size, power, Transmissivity(water_pressure))


def kandrac_distances(mass: float) -> tuple[float, float]:
    """Metres to 1 % lethality and to serious burns, stated for LPG vessels of 120 to 500 m3."""
    return 3.12 * mass**0.425, 4.71 * mass**0.425
