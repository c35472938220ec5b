"""Blast waves: side-on overpressure [Pa] and positive impulse [Pa s] against distance [m]."""

import functools
import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from isorisk.numerals import Array
from isorisk.physics.atmosphere import Air
from isorisk.physics.constants import AIR_MOLAR_MASS, GAS_CONSTANT
from isorisk.provenance import data_rows

TNT_ENERGY = 4.52e6  # J/kg
MIXTURE_ENERGY = 3.5e6  # J per m3 of a hydrocarbon's stoichiometric mixture with air


class Wave(NamedTuple):
    overpressure: Array
    impulse: Array


Blast = Callable[[Array], Wave]


@functools.cache
def _pieces(file: str, quantity: str, strength: str | None, *columns: str) -> tuple[Array, Array]:
    """Where each piece of a fitted curve ends, the last never, and its coefficients."""
    rows = [r for r in data_rows(__package__, file) if r["quantity"] == quantity and r.get("strength") == strength]
    return np.array([float(r["up_to"]) for r in rows[:-1]]), np.array([[float(r[c]) for c in columns] for r in rows])


def kingery_bulmash(tnt_mass: float) -> Blast:
    """TNT on the ground. The fit is held inside 0.2 m/kg^(1/3), and its last power law runs on beyond 198."""

    def curve(quantity: str, scaled: Array) -> Array:
        ends, terms = _pieces("kingery_bulmash.csv", quantity, None, *"abcde")
        powers = np.log(scaled)[..., None] ** np.arange(5)
        return np.exp((terms[np.searchsorted(ends, scaled)] * powers).sum(axis=-1))

    def wave(distance: Array) -> Wave:
        scaled = np.maximum(distance / tnt_mass ** (1 / 3), 0.2)
        return Wave(1000 * curve("incident_pressure", scaled), curve("incident_impulse", scaled) * tnt_mass ** (1 / 3))

    return wave


def multi_energy(energy: float, strength: int, air: Air) -> Blast:
    """The TNO multi-energy method. Strength 10's fit has no plateau, so it is held inside the cloud."""
    length = (energy / air.pressure) ** (1 / 3)
    sound = math.sqrt(1.4 * GAS_CONSTANT * air.temperature / AIR_MOLAR_MASS)

    def curve(quantity: str, scaled: Array) -> Array:
        ends, terms = _pieces("multi_energy.csv", quantity, str(strength), "coefficient", "exponent")
        piece = terms[np.searchsorted(ends, scaled)]
        return piece[..., 0] * scaled ** piece[..., 1]

    def wave(distance: Array) -> Wave:
        scaled = np.maximum(distance / length, 0.23 if strength == 10 else 0.1)
        overpressure = air.pressure * curve("scaled_overpressure", scaled)
        return Wave(overpressure, overpressure * curve("scaled_duration", scaled) * length / sound / 2)

    return wave


def sadovsky(tnt_mass: float) -> Blast:
    """As in Urbans et al., with the exponents 0.33 and 0.66 as printed. Held inside 1 m/kg^(1/3)."""

    def wave(distance: Array) -> Wave:
        r = np.maximum(distance, tnt_mass ** (1 / 3))
        ratio = 0.8 * tnt_mass**0.33 / r + 3 * tnt_mass**0.66 / r**2 + 5 * tnt_mass / r**3
        return Wave(101e3 * ratio, 123 * tnt_mass**0.66 / r)

    return wave


def kandrac(tnt_mass: float) -> Blast:
    """Δp = 93.2/Z + 383/Z² + 1275/Z³ kPa, held inside Z = 2. It has no impulse, so that is Kingery's."""

    def wave(distance: Array) -> Wave:
        z = np.maximum(distance / tnt_mass ** (1 / 3), 2)
        return Wave(1000 * (93.2 / z + 383 / z**2 + 1275 / z**3), kingery_bulmash(tnt_mass)(distance).impulse)

    return wave


TNT_CURVES: Mapping[str, Callable[[float], Blast]] = {
    "kingery_bulmash": kingery_bulmash,
    "sadovsky": sadovsky,
    "kandrac": kandrac,
}


def detonation_radius(fuel_mass: float) -> float:
    return 17.5 * (fuel_mass / 1000) ** (1 / 3)


def detonation(fuel_mass: float, heat_of_combustion: float, air: Air) -> Blast:
    """The three zones of the civil protection method, valid to 12 radii. The impulse is multi-energy's."""
    radius = detonation_radius(fuel_mass)

    def wave(distance: Array) -> Wave:
        ratio = np.maximum(distance / radius, 1)
        zones = [1700.0, 1300 / ratio**3 + 50, 233 / (np.sqrt(1 + 0.41 * ratio**3) - 1)]
        kilopascals = np.select([distance <= radius, ratio <= 1.7, ratio > 1.7], zones)
        return Wave(1000 * kilopascals, multi_energy(fuel_mass * heat_of_combustion, 10, air)(distance).impulse)

    return wave


def held_below(blast: Blast, highest: float) -> Blast:
    """A burst's wave cannot exceed the pressure that drives it, as one from TNT would."""

    def wave(distance: Array) -> Wave:
        free = blast(distance)
        return Wave(np.minimum(free.overpressure, highest), free.impulse)

    return wave


def gas_burst_energy(*, overpressure: float, volume: float, gamma: float) -> float:
    """Brode: (p − pa) V / (γ − 1) [J]."""
    return overpressure * volume / (gamma - 1)


def flash_burst_energy(
    *, vapour_mass: float, molar_mass: float, temperature: float, pressure_ratio: float, gamma: float
) -> float:
    """Prugh: the work [J] of the vapour that flashes, expanding ideally from the burst pressure."""
    stored = vapour_mass / molar_mass * GAS_CONSTANT * temperature
    return stored / (gamma - 1) * (1 - pressure_ratio ** ((1 - gamma) / gamma))


MOST_ROOM_OVERPRESSURE = 900e3 - 101e3  # Pa, in a closed room full of the best mixture
_LEAKINESS = 3.0
FREE_SHARE = 0.8  # of a room's volume


def room_overpressure(
    *, burning_mass: float, molar_mass: float, oxygen: float, volume: float, temperature: float
) -> float:
    """Pa in a room where `burning_mass` [kg] explodes, needing `oxygen` moles of O2 per mole (civil protection)."""
    vapour_density = 12150 * molar_mass / (temperature - 0.15)
    stoichiometric = 1 / (1 + 4.84 * oxygen)
    return MOST_ROOM_OVERPRESSURE * burning_mass / (stoichiometric * FREE_SHARE * volume * vapour_density * _LEAKINESS)


def room_overpressure_from_heat(
    *, burning_mass: float, heat_of_combustion: float, volume: float, temperature: float
) -> float:
    """The same method's quick form, which heats the room's air."""
    return burning_mass * heat_of_combustion * 101e3 / (_LEAKINESS * 1.2 * FREE_SHARE * volume * temperature * 1010)
