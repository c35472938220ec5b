"""Pool and tank fires as a tilted solid flame."""

import math
from dataclasses import dataclass

import numpy as np

from isorisk.physics.constants import GRAVITY
from isorisk.physics.radiation import PointFire, SolidFlame, Transmissivity
from isorisk.provenance import data_rows

_SOOTY_HEAT = 35e6  # J/kg: hydrocarbons give more than this, and alcohols less
_CLEAN_DIAMETER = 10.0  # m: smoke starts to screen a sooty flame above this


@dataclass(frozen=True)
class Fuel:
    burning_rate: float  # kg/(m2 s)
    heat_of_combustion: float
    vapour_density: float  # at the boiling point
    flame: str | None = None  # a row of the table of emissive powers
    emissive_power: float | None = None


def flame_shape(
    fuel: Fuel, diameter: float, wind_speed: float, air_density: float, wind_exponent: float
) -> tuple[float, float]:
    """Length [m] and tilt from the vertical [rad]. Thomas's own `wind_exponent` is −0.21, and order 404's +0.21.

    The published formulas for still air and for wind do not meet at u* = 1, so they are joined from 1 to 2.
    """
    burning = fuel.burning_rate / (air_density * math.sqrt(GRAVITY * diameter))
    wind = max(wind_speed / (fuel.burning_rate * GRAVITY * diameter / fuel.vapour_density) ** (1 / 3), 1.0)
    still, blown = 42 * burning**0.61, 55 * burning**0.67 * wind**wind_exponent
    return diameter * (still + (blown - still) * min(wind - 1, 1.0)), math.acos(wind**-0.5)


def _tabulated(flame: str, diameter: float) -> float:
    (row,) = (row for row in data_rows(__package__, "pool_emissive_power.csv") if row["fuel"] == flame)
    diameters = [key for key in row if key.isdigit()]
    return 1000 * float(np.interp(diameter, [float(d) for d in diameters], [float(row[d]) for d in diameters]))


def emissive_power(fuel: Fuel, diameter: float, length: float) -> float:
    """W/m2: given, tabulated, or 40 % of the heat released, spread over the flame's surface."""
    if fuel.emissive_power:
        return fuel.emissive_power
    if fuel.flame:
        return _tabulated(fuel.flame, diameter)
    return 0.4 * fuel.burning_rate * fuel.heat_of_combustion / (1 + 4 * length / diameter)


def smoke_screening(fuel: Fuel, diameter: float) -> float:
    """For a sooty fuel with no data of its own, the fall in emissive power with size that petrol shows."""
    if fuel.emissive_power or fuel.flame or fuel.heat_of_combustion < _SOOTY_HEAT:
        return 1.0
    return _tabulated("petrol", diameter) / _tabulated("petrol", _CLEAN_DIAMETER)


def pool_flame(
    fuel: Fuel, diameter: float, height: float, wind_speed: float, air_density: float, water_pressure: float, model: str
) -> SolidFlame | PointFire:
    """The flame of a pool whose surface is `height` above the ground, by the named model."""
    if model == "civil_protection":
        return heat_zone(diameter, fuel.burning_rate * fuel.heat_of_combustion, raised=height > 0)
    length, tilt = flame_shape(fuel, diameter, wind_speed, air_density, -0.21 if model == "thomas" else 0.21)
    power = emissive_power(fuel, diameter, length)
    if model != "order_404":
        power *= smoke_screening(fuel, diameter)
    air = Transmissivity(water_pressure if model == "thomas" else None)  # the table of powers goes with the second
    tip = (length * math.sin(tilt), 0.0, height + length * math.cos(tilt))
    return SolidFlame((0.0, 0.0, height), tip, diameter / 2, diameter / 2, power, air, level=True)


def heat_zone(size: float, heat_per_area: float, *, raised: bool) -> PointFire:
    """q = χ Q0 (size / r)², with χ = 0.08 for a tank or building and 0.02 for a spill (civil protection)."""
    return PointFire((0.08 if raised else 0.02) * heat_per_area * size**2, size / 2)


def burning_stock(
    *, mass: float, heat_of_combustion: float, duration: float, radiated: float, size: float
) -> PointFire:
    """q = α M Q / (2π r² t): solids that burn out in `duration`, radiating into a hemisphere."""
    return PointFire(radiated * mass * heat_of_combustion / (2 * math.pi * duration), size / 2)
