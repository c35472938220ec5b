"""From a study's release to what enters the air."""

from dataclasses import dataclass

from isorisk.errors import BadValue
from isorisk.numbers import plain
from isorisk.physics import discharge
from isorisk.provenance import Ledger
from isorisk.study.schema.releases import AnyRelease, ContinuousRelease, FireRelief, GasRelease, LiquidRelease
from isorisk.study.schema.site import Site
from isorisk.substances import Substance


@dataclass(frozen=True)
class SourceTerm:
    flow: str  # the regime, in words
    rate: float  # kg/s out of the hole
    airborne_rate: float
    duration: float
    height: float
    flash_fraction: float | None = None


def source_term(release: AnyRelease, substance: Substance, site: Site, ledger: Ledger, name: str) -> SourceTerm:
    release.record_defaults(ledger, "release", "duration", "height", subject=name)
    flash, airborne = None, 1.0
    match release:
        case ContinuousRelease():
            flow, rate = "stated rate", release.rate
        case FireRelief():
            release.record_defaults(ledger, "release", "environment_factor", subject=name)
            ledger.cite("Relief in a fire", "ccps-case")
            heat = discharge.fire_heat_input(wetted_area=release.area, environment_factor=release.environment_factor)
            flow, rate = (
                "relief in a fire",
                heat / (release.latent_heat or substance.latent_heat(site.temperature)),
            )
        case GasRelease():
            pressure, temperature = (
                release.pressure.absolute(site.pressure),
                release.temperature or site.temperature,
            )
            gamma = substance.heat_capacity_ratio(temperature)
            rate = discharge.gas_flow(
                diameter=release.hole,
                pressure=pressure,
                ambient_pressure=site.pressure,
                temperature=temperature,
                molar_mass=substance.molar_mass,
                gamma=gamma,
                cd=release.discharge_coefficient,
            )
            flow = "gas, choked" if pressure / site.pressure > discharge.choking_ratio(gamma) else "gas, not choked"
        case LiquidRelease():
            temperature = release.temperature or site.temperature
            pressure = (
                release.pressure.absolute(site.pressure)
                if release.pressure
                else max(substance.vapour_pressure(temperature), site.pressure)
            )
            flow, rate = (
                "liquid",
                discharge.liquid_flow(
                    diameter=release.hole,
                    density=substance.liquid_density(temperature),
                    pressure=pressure,
                    ambient_pressure=site.pressure,
                    head=release.head,
                    cd=release.discharge_coefficient,
                ),
            )
            boiling_point = substance.boiling_point
            flash = discharge.flash_fraction(
                temperature=temperature,
                boiling_point=boiling_point,
                heat_capacity=substance.liquid_heat_capacity(min((temperature + boiling_point) / 2, temperature)),
                latent_heat=substance.latent_heat(boiling_point),
            )
            airborne = min(2 * flash, 1) if release.airborne_fraction is None else release.airborne_fraction
            if airborne < 1:
                ledger.warn("Evaporation from the pool of spilt liquid is not counted.", name)
    if rate * airborne <= 0:
        raise BadValue(
            f"nothing enters the air against its pressure of {plain(site.pressure / 1e5)} bara.",
            "Check the pressure, the head and the airborne fraction.",
            ("release",),
        )
    duration = min(release.duration, release.inventory / rate) if release.inventory else release.duration
    return SourceTerm(flow, rate, rate * airborne, duration, release.height, flash)
