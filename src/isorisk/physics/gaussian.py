"""The textbook steady Gaussian plume."""

import math
from dataclasses import dataclass

import numpy as np

from isorisk.numbers import Array
from isorisk.physics.constants import GRAVITY
from isorisk.physics.sigmas import Spread

_NEAREST = 1e-3  # m: the formula is singular at the source


@dataclass(frozen=True)
class GaussianPlume:
    """A point source of `rate` [kg/s] at `height` [m] in a uniform wind [m/s], reflected by the ground.

    C = G/(2π u σy σz) exp(−y²/2σy²) [exp(−(z−H)²/2σz²) + exp(−(z+H)²/2σz²)]
    """

    rate: float
    height: float
    wind_speed: float
    spread: Spread

    def log_concentration(self, x: Array, y: Array | float = 0.0, z: float = 0.0) -> Array:
        """ln of kg/m3 at `x` downwind, `y` across and `z` up. Logarithms keep the far tails exact."""
        sigma_y, sigma_z = self.spread(np.maximum(x, _NEAREST))
        log = np.log(self.rate / (math.pi * self.wind_speed) / (sigma_y * sigma_z))
        log = log - 0.5 * ((y / sigma_y) ** 2 + ((z - self.height) / sigma_z) ** 2)
        if z * self.height > 0:
            log += np.log(0.5 + 0.5 * np.exp(-2 * z * self.height / sigma_z**2))
        return np.where(x > 0, log, -np.inf)


def is_dense(*, rate: float, gas_density: float, air_density: float, wind_speed: float) -> bool:
    """Britter and McQuaid's test of a steady release: (g0 q / (u³ D))^(1/3) ≥ 0.15, with D = √(q/u)."""
    flow = rate / gas_density
    reduced_gravity = GRAVITY * (gas_density - air_density) / air_density
    return reduced_gravity * math.sqrt(flow * wind_speed) / wind_speed**3 >= 0.15**3
