"""Flow out of a hole or a relief valve. Pressures are absolute [Pa]; everything is SI."""

import math

from isorisk.physics.constants import GAS_CONSTANT, GRAVITY

_BTU_PER_HOUR = 0.29307107  # W
_SQUARE_FOOT = 0.09290304  # m2


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def liquid_flow(
    *, diameter: float, density: float, pressure: float, ambient_pressure: float, head: float, cd: float
) -> float:
    """Mass flow [kg/s] of a liquid that does not flash inside the hole (Bernoulli).

    G = Cd A ρ √(2 (p − pa)/ρ + 2 g h), with `pressure` above the liquid and `head` [m] of it over the hole.

    >>> round(liquid_flow(diameter=0.012, density=1420, pressure=630e3, ambient_pressure=1e5, head=0, cd=0.61), 3)
    2.677
    """
    driving = pressure - ambient_pressure + density * GRAVITY * head
    return cd * circle_area(diameter) * math.sqrt(2 * density * max(driving, 0.0))


def choking_ratio(gamma: float) -> float:
    """The ratio of vessel to ambient pressure above which a gas leaves at the speed of sound."""
    return ((gamma + 1) / 2) ** (gamma / (gamma - 1))


def gas_flow(
    *,
    diameter: float,
    pressure: float,
    ambient_pressure: float,
    temperature: float,
    molar_mass: float,
    gamma: float,
    cd: float,
) -> float:
    """Mass flow [kg/s] of an ideal gas expanding isentropically, choked or not.

    G = Cd A p √(2γ/(γ − 1) M/(R T) (r^(2/γ) − r^((γ+1)/γ))), where r is the pressure in the throat over
    that in the vessel: pa/p, but no less than the choking value.

    >>> round(gas_flow(diameter=0.012, pressure=630e3, ambient_pressure=1e5, temperature=291.15,
    ...                molar_mass=0.071, gamma=1.32, cd=1), 4)
    0.2589
    """
    throat = min(max(ambient_pressure / pressure, 1 / choking_ratio(gamma)), 1.0)
    expansion = 2 * gamma / (gamma - 1) * (throat ** (2 / gamma) - throat ** ((gamma + 1) / gamma))
    return cd * circle_area(diameter) * pressure * math.sqrt(expansion * molar_mass / (GAS_CONSTANT * temperature))


def fire_heat_input(*, wetted_area: float, environment_factor: float) -> float:
    """Heat [W] that a fire puts into a vessel: Q = 34500 F A^0.82 in Btu/h and ft2, as in the CCPS case.

    >>> round(fire_heat_input(wetted_area=60.387, environment_factor=0.3) / 1000)
    614
    """
    return 34500 * environment_factor * (wetted_area / _SQUARE_FOOT) ** 0.82 * _BTU_PER_HOUR


def flash_fraction(*, temperature: float, boiling_point: float, heat_capacity: float, latent_heat: float) -> float:
    """Share of a superheated liquid that boils off at once: Cp (T − Tb) / h_fg.

    >>> round(flash_fraction(temperature=291, boiling_point=239, heat_capacity=950, latent_heat=285e3), 3)
    0.173
    """
    return min(max(heat_capacity * (temperature - boiling_point) / latent_heat, 0.0), 1.0)
