"""The surface layer of the atmosphere, by Monin-Obukhov similarity."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from isorisk.numerals import Array
from isorisk.physics.constants import AIR_MOLAR_MASS, gas_density
from isorisk.provenance import coefficients, data_rows

KARMAN = 0.4
_K = coefficients(__package__, "dispersion.csv")
INSTANT = _K["least_averaging"]  # s
_INSTANT_SHARE = (INSTANT / _K["reference_averaging"]) ** _K["averaging_exponent"]
_SURFACE_LAYER_TOP = 200.0  # m: the profile is held above this


def inverse_obukhov_length(stability: str, roughness: float) -> float:
    """1/L [1/m] of a Pasquill class over ground of this roughness [m]: L = a z0^b, infinite in class D."""
    rows = [row for row in data_rows(__package__, "obukhov.csv") if row["class"] == stability]
    return 1 / (float(rows[0]["a"]) * roughness ** float(rows[0]["b"])) if rows else 0.0


def nearest_class(inverse_length: float, roughness: float) -> str:
    return min("ABCDEF", key=lambda name: abs(inverse_obukhov_length(name, roughness) - inverse_length))


def water_vapour_pressure(temperature: float, humidity: float) -> float:
    """Partial pressure [Pa] at a relative humidity from 0 to 1, as in Urbans et al."""
    return 101325 * humidity * math.exp(14.4114 - 5328 / temperature)


@dataclass(frozen=True)
class Air:
    temperature: float
    pressure: float
    humidity: float

    @property
    def density(self) -> float:
        return gas_density(AIR_MOLAR_MASS, self.temperature, self.pressure)

    @property
    def water_pressure(self) -> float:
        return water_vapour_pressure(self.temperature, self.humidity)


@dataclass(frozen=True)
class Atmosphere:
    air: Air
    wind_speed: float
    wind_height: float
    roughness: float
    inverse_length: float  # 1/L: above 0 is stable
    given_mixing_height: float | None = None

    @cached_property
    def friction_velocity(self) -> float:
        return KARMAN * self.wind_speed / self._profile(self.wind_height)

    @cached_property
    def mechanical_mixing_height(self) -> float:
        return max(_K["mechanical_mixing"] * self.friction_velocity**1.5, _K["least_mixing_height"])

    @cached_property
    def mixing_height(self) -> float:
        # Convection deepens the layer, fully so once L is within about 100 m of zero.
        convective = _K["convective_mixing_height"] * min(max(-100 * self.inverse_length, 0.0), 1.0)
        return self.given_mixing_height or max(self.mechanical_mixing_height, convective)

    @cached_property
    def crosswind_turbulence(self) -> float:
        """σv [m/s]."""
        u = self.friction_velocity
        convective = u * (self.mixing_height * max(-self.inverse_length, 0.0) / KARMAN) ** (1 / 3)
        variance = _K["sigma_v_mechanical"] * u**2 + _K["sigma_v_convective"] * convective**2
        return max(math.sqrt(variance), _K["least_sigma_v"])

    def instant_spread(self, time: float) -> tuple[float, float]:
        """σy [m] of a snapshot of a passive plume after a travel time [s], and d ln σy / dt.

        Convective eddies and slow meander move the plume as a whole, so only shear turbulence counts.
        """
        drift = math.sqrt(_K["sigma_v_mechanical"]) * self.friction_velocity * time
        decay = _K["lateral_decay"] * drift / self.mechanical_mixing_height
        return _INSTANT_SHARE * drift / (1 + decay) ** 0.3, (1 - 0.3 * decay / (1 + decay)) / time

    def averaged_spread(self, time: Array, instant: Array, averaging_time: float) -> Array:
        """σy [m] of the mean over an averaging time [s], given that of a snapshot."""
        drift = self.crosswind_turbulence * time
        reference = drift / (1 + _K["lateral_decay"] * drift / self.mixing_height) ** 0.3
        reference = np.maximum(reference, instant)
        if averaging_time >= _K["reference_averaging"]:
            return reference * (averaging_time / _K["reference_averaging"]) ** _K["averaging_exponent"]
        share = math.log(max(averaging_time / INSTANT, 1)) / math.log(_K["reference_averaging"] / INSTANT)
        return instant * (reference / instant) ** share

    def wind(self, height: float) -> float:
        """Speed [m/s]. Among the roughness elements it is held at its value one roughness length up."""
        return self.friction_velocity / KARMAN * self._profile(height)

    def heat_gradient(self, height: float) -> float:
        """φh, by which stratification divides the eddy diffusivity (Dyer)."""
        ratio = height * self.inverse_length
        return 1 + 5 * ratio if ratio >= 0 else (1 - 16 * ratio) ** -0.5

    def _profile(self, height: float) -> float:
        roughness = self.roughness
        height = roughness + (roughness if height < roughness else min(height, _SURFACE_LAYER_TOP))
        stability = _psi(height * self.inverse_length) - self._psi_at_ground if self.inverse_length else 0.0
        return math.log(height / roughness) - stability

    @cached_property
    def _psi_at_ground(self) -> float:
        return _psi(self.roughness * self.inverse_length)


def _psi(ratio: float) -> float:
    """The wind profile's correction at z/L: van Ulden and Holtslag's when stable, Paulson's when unstable."""
    if ratio >= 0:
        return -17 * (1 - math.exp(-0.29 * ratio))
    x = (1 - 16 * ratio) ** 0.25
    return math.log((1 + x) ** 2 * (1 + x * x) / 8) - 2 * math.atan(x) + math.pi / 2
