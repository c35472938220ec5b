"""How one accident may set off another."""

from typing import Annotated

from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import Quantity, Share, Temperature
from isorisk.units import quantities as units


class Domino(Section):
    """Write `domino: {}` to list which items of `equipment` each accident can set off."""

    escalate: bool = setting(False, "Add the failures that are set off to the risk.")
    heat: Share = setting(1, "The chance that an item fails once heat passes its threshold.")
    overpressure: Share = setting(1, "Likewise for a blast.")
    fragments: Share = setting(1, "Likewise within range of fragments.")
    boil_over: Share = setting(1, "Likewise within range of a burning tank that can boil over.")


class BoilOver(Section):
    boiling_point: Temperature = required("The liquid's mean boiling temperature.")
    boiling_range: Annotated[float, Quantity(units.NUMBER, "0", "1000")] = required(
        "Its width above 393 K, in kelvins."
    )
    viscosity_cst: Annotated[float, Quantity(units.NUMBER, "0.01", "1e5")] = required("At 393 K, in centistokes.")
