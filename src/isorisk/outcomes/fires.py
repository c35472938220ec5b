"""Choosing and sizing the fire models."""

import math
from dataclasses import dataclass

from isorisk.outcomes.context import Context
from isorisk.outcomes.hazards.hazard import Fact
from isorisk.outcomes.hazards.heat import BODY_HEIGHT, Heat, fireball_heat, steady_fire
from isorisk.outcomes.sources.term import SourceTerm
from isorisk.physics import fireball as fireballs
from isorisk.physics import jet_fire as jets
from isorisk.physics.atmosphere import Atmosphere
from isorisk.physics.constants import AIR_MOLAR_MASS, gas_density
from isorisk.physics.pool import Spill, burning_time
from isorisk.physics.pool_fire import Fuel, pool_flame
from isorisk.physics.radiation import Fire, SolidFlame, Transmissivity
from isorisk.substances import Substance

_SLOWEST_JET = 10.0  # m/s: below this a flame is a buoyant plume, whichever way it is aimed
_UNKNOWN_RADIATED = 0.3


@dataclass(frozen=True)
class Flammability:
    lower_limit: float
    upper_limit: float | None
    heat_of_combustion: float
    reactivity: str
    stoichiometric_fraction: float  # by mass

    @classmethod
    def of(cls, substance: Substance) -> "Flammability":
        lower = substance.hazard("lower_flammable_limit")
        upper = substance.hazard("upper_flammable_limit") if substance.has("upper_flammable_limit") else None
        air = substance.oxygen_demand / 0.2095 * AIR_MOLAR_MASS / substance.molar_mass
        return cls(
            lower, upper, substance.hazard("heat_of_combustion"), substance.label("reactivity") or "high", 1 / (1 + air)
        )


def pool_fuel(substance: Substance, context: Context) -> Fuel:
    return Fuel(
        substance.burning_rate(context.air.temperature),
        substance.hazard("heat_of_combustion"),
        gas_density(substance.molar_mass, substance.boiling_point, context.air.pressure),
        None if substance.has("emissive_power") else substance.label("flame"),
        substance.hazard("emissive_power") if substance.has("emissive_power") else None,
    )


def _flame_facts(fire: Fire) -> list[Fact]:
    if not isinstance(fire, SolidFlame):
        return []
    run, rise = math.dist(fire.tip[:2], fire.base[:2]), fire.tip[2] - fire.base[2]
    return [
        Fact("flame length", math.hypot(run, rise), "m"),
        Fact("tilt from the vertical", math.atan2(run, rise), "rad"),
        Fact("surface emissive power", fire.emissive_power, "W/m2"),
    ]


def pool_fire_flame(fuel: Fuel, diameter: float, height: float, atmosphere: Atmosphere, context: Context) -> Fire:
    model, air = context.model("pool_fire"), context.air
    context.cite("Pool fire", "civil-safety" if model == "civil_protection" else "thomas")
    if diameter > 100:
        context.warn("The pool fire is over 100 m across, larger than any that has been measured.")
    return pool_flame(fuel, diameter, height, atmosphere.wind(10.0), air.density, air.water_pressure, model)


def pool_fire(
    name: str, fuel: Fuel, area: float, height: float, lasting: float, atmosphere: Atmosphere, context: Context
) -> Heat:
    diameter = max(math.sqrt(4 * area / math.pi), 0.1)
    flame = pool_fire_flame(fuel, diameter, height, atmosphere, context)
    facts = [Fact("pool diameter", diameter, "m"), *_flame_facts(flame)]
    facts += [Fact("burning time", lasting, "s")] if math.isfinite(lasting) else []
    return steady_fire(name, flame, lasting, facts, context)


def spill_fire(spill: Spill, fuel: Fuel, unlit_area: float | None, atmosphere: Atmosphere, context: Context) -> Heat:
    """Lit at once, a pool grows until it burns as fast as it is fed. Lit late, it has spread to `unlit_area`."""
    area = min(spill.inflow.peak_rate() / fuel.burning_rate, spill.widest)
    area = max(area, unlit_area or 0.0)
    lasting = burning_time(
        mass=spill.inflow.mass,
        area=area,
        burning_rate=fuel.burning_rate,
        density=spill.liquid.density,
        least_depth=spill.surface.least_depth,
    )
    return pool_fire(
        "pool fire" if unlit_area is None else "late pool fire", fuel, area, 0.0, lasting, atmosphere, context
    )


def jet_flame(
    source: SourceTerm, fuel: Flammability, wind_speed: float, context: Context, wind_angle: float = 0.0
) -> SolidFlame:
    """`wind_angle` [rad] is from the jet's direction to the wind's. In a study the two are the same."""
    emission, air = source.emission, context.air
    assert emission and source.outflow
    density = gas_density(emission.vapour.molar_mass, emission.temperature, air.pressure)
    jet = jets.Jet(
        source.outflow.peak_rate() * source.airborne_share,
        max(source.flame_speed, _SLOWEST_JET),
        density / max(1 - emission.liquid_fraction, 0.01),
        max(emission.height, BODY_HEIGHT),  # the ground holds a flame up
        fuel.heat_of_combustion,
        fuel.stoichiometric_fraction,
        emission.liquid_fraction > 0,
    )
    if emission.liquid_fraction:
        context.warn("The jet fire's correlations are for gas. They are applied here to a spray.")
    through = Transmissivity(air.water_pressure)
    if emission.upward or source.flame_speed < _SLOWEST_JET:
        context.cite("Upward jet fire", "chamberlain")
        return jets.upward_flame(jet, wind_speed, air.density, through)
    context.cite("Horizontal jet fire", "johnson")
    return jets.level_flame(
        jet, wind_speed * math.cos(wind_angle), air.density, through, wind_speed * math.sin(wind_angle)
    )


def jet_fire(source: SourceTerm, fuel: Flammability, atmosphere: Atmosphere, context: Context) -> Heat:
    assert source.outflow
    flame = jet_flame(source, fuel, atmosphere.wind(10.0), context)
    facts = [Fact("reach of the flame", flame.tip[0], "m"), *_flame_facts(flame)]
    return steady_fire("jet fire", flame, source.mass / source.outflow.peak_rate(), facts, context)


def fireball_of(mass: float, heat_of_combustion: float, pressure: float | None, context: Context) -> fireballs.Fireball:
    model = context.model("fireball")
    row = fireballs.CORRELATIONS[model]
    context.cite("Fireball", row["source"])
    context.site("humidity")
    if row["doubtful"]:
        context.warn(f"The fireball correlation {model} gives an implausible heat or duration for a large ball.")
    if pressure is None:
        context.assume("event.pressure", "unknown, so 30 % of the heat is radiated")
    radiated = fireballs.radiated_fraction(pressure) if pressure else _UNKNOWN_RADIATED
    return fireballs.fireball(model, mass, radiated * heat_of_combustion, context.air.water_pressure)


def fireball(mass: float, heat_of_combustion: float, pressure: float | None, context: Context) -> Heat:
    ball = fireball_of(mass, heat_of_combustion, pressure, context)
    facts = [
        Fact("fuel in the ball", mass, "kg"),
        Fact("diameter", ball.diameter, "m"),
        Fact("duration", ball.duration, "s"),
        Fact("surface emissive power", ball.emissive_power, "W/m2"),
    ]
    if 50e3 <= mass <= 300e3:  # the LPG in vessels of 120 to 500 m3
        lethal, burns = fireballs.kandrac_distances(mass)
        facts += [
            Fact("cross-check (Kandráč, LPG): 1 % lethal", lethal, "m"),
            Fact("likewise, serious burns", burns, "m"),
        ]
    return fireball_heat(ball, facts, context)
