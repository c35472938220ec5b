"""Fires and explosions that a study states directly."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from isorisk.study.schema.section import Section, by_type, required, setting
from isorisk.study.schema.values import (
    Area,
    Duration,
    HeatOfCombustion,
    Height,
    Mass,
    Quantity,
    StoragePressure,
    Volume,
)
from isorisk.units import quantities as units

Size = Annotated[float, Quantity(units.LENGTH, "0.1 m", "2 km")]
Portion = Annotated[float, Quantity(units.NUMBER, "0.001", "1")]


class PoolFire(Section):
    """A burning pool or bund."""

    type: Literal["pool_fire"]
    diameter: Size | None = setting(None, "Give this or `area`.")
    area: Area | None = setting(None, "Area of the pool.")
    mass: Mass | None = setting(None, "Fuel in the pool, which limits how long it burns.")

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        self.exactly_one_of("diameter", "area")
        return self


class TankFire(Section):
    """A tank burning over its whole surface."""

    type: Literal["tank_fire"]
    diameter: Size = required('Of the tank, such as "20 m".')
    height: Height = required('Of its rim, such as "15 m".')


class FireballEvent(Section):
    """A fireball alone. For a BLEVE with its blast, use a catastrophic release."""

    type: Literal["fireball"]
    mass: Mass = required('Fuel in the ball, such as "20 t".')
    pressure: StoragePressure | None = setting(None, "At the burst. Without it, 30 % of the heat is radiated.")


class SolidFire(Section):
    """A burning stock of solids, as a point source of heat. It needs no substance."""

    type: Literal["solid_fire"]
    mass: Mass = required('What burns, such as "30 t".')
    heat_of_combustion: HeatOfCombustion = required('Such as "19 MJ/kg" for wood.')
    duration: Duration = required("The time in which it burns out.")
    diameter: Size = required("Across the burning area.")
    radiated_fraction: Portion = setting(0.4, "0.4 for wood, 0.6 for oil products.")


class CloudExplosion(Section):
    """The blast of a vapour cloud centred on the scenario's position."""

    type: Literal["vapour_cloud_explosion"]
    mass: Mass = required('Fuel in the flammable cloud, such as "2 t".')


class VesselBurst(Section):
    """The blast of a bursting vessel of gas. With no substance, the gas is air."""

    type: Literal["vessel_burst"]
    volume: Volume = required('Of the gas, such as "10 m3".')
    pressure: StoragePressure = required('At the burst, such as "25 barg".')


class Explosive(Section):
    """A charge on the ground. It needs no substance."""

    type: Literal["explosive"]
    mass: Mass = required('Such as "500 kg".')
    tnt_equivalence: Annotated[float, Quantity(units.NUMBER, "0.01", "3")] = setting(
        1, "Mass of TNT per mass of charge."
    )


class IndoorExplosion(Section):
    """Gas or vapour exploding in a room."""

    type: Literal["indoor_explosion"]
    mass: Mass = required('Released into the room, such as "50 kg".')
    room_volume: Volume = required('Such as "2000 m3". 80 % of it is taken as free.')
    participation: Portion = setting(0.5, "Share that takes part: 0.5 for a gas, 0.3 for a liquid's vapour.")


AnyEvent = PoolFire | TankFire | FireballEvent | SolidFire | CloudExplosion | VesselBurst | Explosive | IndoorExplosion
Event = Annotated[AnyEvent, by_type(AnyEvent)]
WITHOUT_SUBSTANCE = (SolidFire, VesselBurst, Explosive)
