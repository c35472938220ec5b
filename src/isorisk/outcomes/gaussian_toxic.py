"""The toxic footprint of the textbook plume: steady concentration at ground level, for a fixed time."""

import math

import numpy as np

from isorisk.harm.probit import Probit
from isorisk.numerals import Array
from isorisk.outcomes.fields import positions
from isorisk.outcomes.model import NEGLIGIBLE, Lethality
from isorisk.outcomes.profiles import DISTANCES, last_crossing
from isorisk.physics.gaussian import GaussianPlume


class GaussianToxicFootprint:
    def __init__(
        self,
        plume: GaussianPlume,
        probit: Probit,
        n: float,
        exposure: float,
        pure_density: float,
        indoors: float,
    ) -> None:
        self._plume = plume
        self._indoors = indoors
        self._log_pure = math.log(pure_density)
        # With the time fixed, the probit of the load is a probit of the concentration.
        self._probit = Probit(probit.a + probit.b * math.log(exposure), probit.b * n)
        self._axis = plume.log_concentration(DISTANCES)

        excess = np.maximum(self._axis - self._probit.log_dose(NEGLIGIBLE), 0)
        spread_angle = plume.spread(DISTANCES)[0] / DISTANCES
        self.reach = 1.02 * self.distance_to(NEGLIGIBLE)
        self._half_angle = float(np.arctan(1.02 * np.max(spread_angle * np.sqrt(2 * excess))))
        # Three probits below the median, lethality falls off across the wind as a Gaussian this wide.
        self.finest_angle = float(np.interp(self.reach / 2, DISTANCES, spread_angle)) / math.sqrt(3 * self._probit.b)

    def half_angle(self, radii: Array) -> Array:
        return np.full(len(radii), self._half_angle)

    def lethality(self, radii: Array, angles: Array) -> Lethality:
        x, y = positions(radii, angles)
        chance = self._probit.chance(np.minimum(self._plume.log_concentration(x, y), self._log_pure))
        return Lethality(chance, chance, self._indoors * chance)

    def distance_to(self, chance: float) -> float:
        level = self._probit.log_dose(chance)
        return last_crossing(DISTANCES, self._axis, level) if level <= self._log_pure else 0.0
