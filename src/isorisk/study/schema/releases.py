"""The ways in which a substance escapes."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from isorisk.errors import BadValue
from isorisk.study.schema.section import Section, by_type, required, setting
from isorisk.study.schema.values import (
    Area,
    Choice,
    Duration,
    Height,
    LatentHeat,
    Mass,
    MassRate,
    Quantity,
    Share,
    StoragePressure,
    Temperature,
)
from isorisk.units import quantities as units

Diameter = Annotated[float, Quantity(units.LENGTH, "0.1 mm", "3 m")]
PipeLength = Annotated[float, Quantity(units.LENGTH, "0 m", "200 km")]
Coefficient = Annotated[float, Quantity(units.NUMBER, "0.01", "1")]
Direction = Choice[Literal["horizontal", "up", "down"]]
_DIRECTION = "Of the jet. A horizontal one points downwind; `down` is any that strikes the ground or an obstacle."


class Outflow(Section):
    duration: Duration = setting("30 min", "How long the release lasts, unless the inventory runs out first.")
    height: Height = setting("0 m", "Height of the release above the ground.")
    inventory: Mass | None = setting(None, "The most that can escape. With it, the vessel empties.")
    direction: Direction = setting("horizontal", _DIRECTION)


class Stored(Section):
    pressure: StoragePressure | None = setting(
        None,
        "In the vessel, above any liquid. For a liquid the default is its vapour pressure, or the air's if higher.",
    )
    temperature: Temperature | None = setting(
        None, "In the vessel. The default is the air's, or the boiling point of a liquid that must be kept cold."
    )


class Spilling(Section):
    airborne_fraction: Share | None = setting(None, "Share of a liquid that stays in the air. The rest makes a pool.")
    surface: Choice[Literal["concrete", "soil", "heavy_soil", "sandy_humus", "dry_sand", "water"]] = setting(
        "concrete", "What a pool lies on."
    )
    bund: Area | None = setting(None, "Floor area of a bund that holds the pool.")


class Hole(Outflow, Stored):
    hole: Diameter | None = setting(None, 'Diameter of the hole, such as "12 mm". Give this, or `rate`.')
    discharge_coefficient: Coefficient | None = setting(None, "The default is 0.61 for a liquid and 1 for a gas.")
    rate: MassRate | None = setting(None, "A known steady rate, in place of the computed one.")

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if self.hole is None and self.rate is None:
            raise BadValue("this key is missing.", 'Add the diameter of the hole, such as "12 mm".', ("hole",))
        return self


class WetHole(Hole, Spilling):
    head: Height | None = setting(
        None, "Height of liquid above the hole. The default is that of the inventory in a tank as tall as it is wide."
    )


class Leak(WetHole):
    """A hole in a vessel, below any liquid. isorisk finds the phase. `type` may be left out."""

    type: Literal["leak"] = setting("leak", "")


class LiquidRelease(WetHole):
    """Liquid through a hole in a vessel's wall."""

    type: Literal["liquid"]


class TwoPhaseRelease(WetHole):
    """A liquefied gas that boils in a nozzle or short pipe."""

    type: Literal["two_phase"]
    length: PipeLength = setting("0.1 m", "From the vessel to the opening.")


class PipeRupture(WetHole):
    """A pipe cut through and fed from a vessel. `hole` is its bore, and isorisk finds the phase."""

    type: Literal["pipe_rupture"]
    length: PipeLength = required('From the vessel to the break, such as "10 m".')
    ends: Annotated[float, Quantity(units.NUMBER, "1", "2")] = setting(1, "2 if the break is fed from both sides.")
    phase: Choice[Literal["liquid", "gas"]] | None = setting(None, "Say `gas` for a line from the vapour space.")


class GasRelease(Hole):
    """Gas through a hole, choked or not. It needs a `pressure`."""

    type: Literal["gas"]


class Catastrophic(Stored, Spilling):
    """A vessel that fails whole."""

    type: Literal["catastrophic"]
    inventory: Mass = required('What the vessel holds, such as "50 t".')
    phase: Choice[Literal["liquid", "gas"]] | None = setting(None, "isorisk finds it if it is left out.")


class FireRelief(Outflow):
    """Vapour from the relief valve of a vessel in a fire."""

    type: Literal["fire_relief"]
    area: Area = required('Wetted area of the vessel that the fire heats, such as "60 m2".')
    environment_factor: Annotated[float, Quantity(units.NUMBER, "0.001", "1")] = setting(
        1, "1 for a bare vessel, less with insulation."
    )
    latent_heat: LatentHeat | None = setting(
        None, "Heat of vaporisation at the relief pressure. The default is that of the liquid as stored."
    )
    speed: Annotated[float, Quantity(units.SPEED, "0 m/s", "3000 m/s")] = setting("0 m/s", "Of the jet from the vent.")


class ContinuousRelease(Outflow):
    """Vapour entering the air at a stated rate."""

    type: Literal["continuous"]
    rate: MassRate = required('Mass flow into the air, such as "2.5 kg/s".')
    temperature: Temperature | None = setting(None, "Of the vapour. The default is the air's.")
    speed: Annotated[float, Quantity(units.SPEED, "0 m/s", "3000 m/s")] = setting(
        "0 m/s", "Of the jet, if there is one."
    )
    area: Area | None = setting(None, "Of a source spread over the ground.")


class InstantaneousRelease(Section):
    """A stated mass of vapour entering the air at once."""

    type: Literal["instantaneous"]
    mass: Mass = required('Such as "500 kg".')
    temperature: Temperature | None = setting(None, "Of the vapour. The default is the air's.")
    height: Height = setting("0 m", "Height of the release above the ground.")


AnyRelease = (
    Leak
    | LiquidRelease
    | TwoPhaseRelease
    | PipeRupture
    | GasRelease
    | Catastrophic
    | FireRelief
    | ContinuousRelease
    | InstantaneousRelease
)
Release = Annotated[AnyRelease, by_type(AnyRelease, default="leak")]
