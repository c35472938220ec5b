"""Temperature and volume of a released substance, with its droplets, mixed with moist air.

The mixture is in equilibrium: droplets evaporate until the vapour is saturated, and water condenses as fog.
The substance and water do not dissolve in each other or react.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

from isorisk.numerals import Array
from isorisk.physics.atmosphere import Air
from isorisk.physics.constants import AIR_HEAT_CAPACITY, AIR_MOLAR_MASS, GAS_CONSTANT

LEAST_AIR = 1e-3  # kg per kg of substance: a trace that keeps a pure boiling mixture well defined
_WATER_MOLAR_MASS, _WATER_HEAT_CAPACITY, _WATER_LATENT_HEAT = 0.018015, 1860.0, 2.5e6
_LOG_STEP, _DILUTIONS, _WARMINGS = 0.2, 100, 9


@dataclass(frozen=True)
class Vapour:
    """What the mixing needs to know of a substance. One that arrives as a gas needs no boiling data."""

    molar_mass: float
    heat_capacity: float
    boiling_point: float = 1.0  # K, at the air's pressure
    latent_heat: float = 1e6


class Mixture:
    """A table against the air taken in and the heat taken up, both per kilogram of the substance."""

    def __init__(self, vapour: Vapour, temperature: float, liquid_fraction: float, air: Air) -> None:
        self._vapour, self._air = vapour, air
        water = min(air.water_pressure / air.pressure, 0.5)
        self._air_molar_mass = (1 - water) * AIR_MOLAR_MASS + water * _WATER_MOLAR_MASS
        self._water = water
        self.air_density = air.pressure * self._air_molar_mass / (GAS_CONSTANT * air.temperature)
        self.air_per_mole = self._air_molar_mass / vapour.molar_mass
        # The heat that would make the release a vapour at the air's temperature.
        self.deficit = vapour.heat_capacity * (air.temperature - temperature) + liquid_fraction * vapour.latent_heat

        dilution = LEAST_AIR * np.exp(_LOG_STEP * np.arange(_DILUTIONS))[:, None]
        enthalpy = -self.deficit * np.linspace(1, 0, _WARMINGS)
        low = np.full((_DILUTIONS, _WARMINGS), 0.5 * min(temperature, air.temperature))
        high = np.full(low.shape, max(temperature, air.temperature) + 50.0)
        for _ in range(32):
            middle = (low + high) / 2
            too_cold = self._state(dilution, middle)[0] < enthalpy
            low, high = np.where(too_cold, middle, low), np.where(too_cold, high, middle)
        volume = self._state(dilution, low)[1] * GAS_CONSTANT * low / air.pressure
        # Times the total mass, both tend to constants as the cloud thins, and so interpolate well.
        self._log_density = (np.log((1 + dilution) / volume / self.air_density) * (1 + dilution)).tolist()
        self._chill = ((air.temperature - low) * (1 + dilution)).tolist()
        for table in (self._log_density, self._chill):  # the last rows are only bisection noise
            table[85:] = [table[84]] * (_DILUTIONS - 85)

    def _state(self, dilution: Array, temperature: Array) -> tuple[Array, Array]:
        """Enthalpy above that of all vapour at the air's temperature [J], and moles of gas."""
        vapour, air = self._vapour, self._air
        substance, moist = 1 / vapour.molar_mass, dilution / self._air_molar_mass
        water, dry = moist * self._water, moist * (1 - self._water)
        slope = vapour.latent_heat * vapour.molar_mass / GAS_CONSTANT
        saturated = np.exp(np.minimum(slope * (1 / vapour.boiling_point - 1 / temperature), 0))
        damp = np.minimum(101325 / air.pressure * np.exp(14.4114 - 5328 / temperature), 1)
        # Whatever condenses lessens the gas, so the true case of the four is the one with the least.
        gas = np.minimum(
            np.minimum(dry + water + substance, (dry + substance) / np.maximum(1 - damp, 1e-12)),
            np.minimum((dry + water) / np.maximum(1 - saturated, 1e-12), dry / np.maximum(1 - saturated - damp, 1e-12)),
        )
        droplets = np.maximum(substance - saturated * gas, 0) * vapour.molar_mass
        fog = np.maximum(water - damp * gas, 0) * _WATER_MOLAR_MASS
        capacity = vapour.heat_capacity + dry * AIR_MOLAR_MASS * AIR_HEAT_CAPACITY
        capacity = capacity + water * _WATER_MOLAR_MASS * _WATER_HEAT_CAPACITY
        latent = droplets * vapour.latent_heat + fog * _WATER_LATENT_HEAT
        return capacity * (temperature - air.temperature) - latent, gas

    def at(self, dilution: float, warmed: float) -> tuple[float, float]:
        """Density [kg/m3] and kelvins below the air, with the share `warmed` of the heat deficit made good."""
        row = min(math.log(max(dilution / LEAST_AIR, 1.0)) / _LOG_STEP, _DILUTIONS - 1.001)
        column = min(warmed, 0.9999) * (_WARMINGS - 1)
        i, j = int(row), int(column)
        down, right = row - i, column - j
        found = []
        for table in (self._log_density, self._chill):
            upper, lower = table[i], table[i + 1]
            left_value = upper[j] + down * (lower[j] - upper[j])
            right_value = upper[j + 1] + down * (lower[j + 1] - upper[j + 1])
            found.append((left_value + right * (right_value - left_value)) / (1 + dilution))
        return self.air_density * math.exp(found[0]), found[1]


@functools.lru_cache(maxsize=64)
def mixture(vapour: Vapour, temperature: float, liquid_fraction: float, air: Air) -> Mixture:
    """The table does not depend on the wind or the rate, so like releases share it."""
    return Mixture(vapour, temperature, liquid_fraction, air)
