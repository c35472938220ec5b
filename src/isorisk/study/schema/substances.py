"""A study's own values for its substances."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from isorisk.errors import BadValue
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import LatentHeat, Quantity, Temperature, Text, one_of
from isorisk.units import quantities as units


class ProbitValues(Section):
    a: Annotated[float, Quantity(units.NUMBER, "-1000", "1000")] = required("The a of Pr = a + b ln(C^n t).")
    b: Annotated[float, Quantity(units.NUMBER, "0.05", "20")] = required("The b of Pr = a + b ln(C^n t).")
    n: Annotated[float, Quantity(units.NUMBER, "0.1", "10")] = required("The n of Pr = a + b ln(C^n t).")
    concentration: Annotated[Literal["ppm", "mg/m3", "kg/m3"], one_of("ppm", "mg/m3", "kg/m3")] = required(
        "The unit of C for which the constants hold."
    )
    time: Annotated[Literal["s", "min", "h"], one_of("s", "min", "h")] = required(
        "The unit of t for which the constants hold."
    )

    @model_validator(mode="after")
    def _has_a_median_dose(self) -> Self:
        if abs((5 - self.a) / (self.b * self.n)) > 60:
            raise BadValue("these constants give an impossible LC50.", "Check a, b and n against their source.")
        return self


class SubstanceValues(Section):
    based_on: Text | None = setting(None, "Name or CAS number of a substance that supplies what is left out.")
    molar_mass: Annotated[float, Quantity(units.MOLAR_MASS, "2 g/mol", "1000 g/mol")] | None = setting(
        None, "Molar mass."
    )
    liquid_density: Annotated[float, Quantity(units.DENSITY, "30 kg/m3", "14000 kg/m3")] | None = setting(
        None, "Density of the liquid as stored."
    )
    heat_capacity_ratio: Annotated[float, Quantity(units.NUMBER, "1.001", "1.7")] | None = setting(
        None, "Cp/Cv of the gas."
    )
    boiling_point: Temperature | None = setting(None, "Boiling point at 1 atm.")
    latent_heat: LatentHeat | None = setting(None, "Heat of vaporisation at the boiling point.")
    liquid_heat_capacity: Annotated[float, Quantity(units.HEAT_CAPACITY, "100 J/kg/K", "30 kJ/kg/K")] | None = setting(
        None, "Heat capacity of the liquid."
    )
    probit: ProbitValues | None = setting(None, "Toxic probit of death.")

    def properties(self) -> dict[str, float]:
        return {name: value for name, value in self if isinstance(value, float)}
