"""A study's own values for its substances."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from isorisk.errors import BadValue
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import Choice, HeatOfCombustion, LatentHeat, Quantity, Temperature, Text
from isorisk.units import quantities as units

Limit = Annotated[float, Quantity(units.NUMBER, "0.1 %", "100 %", hint='Write it like "2.1 %".')]


class ProbitValues(Section):
    a: Annotated[float, Quantity(units.NUMBER, "-1000", "1000")] = required("The a of Pr = a + b ln(C^n t).")
    b: Annotated[float, Quantity(units.NUMBER, "0.05", "20")] = required("The b of Pr = a + b ln(C^n t).")
    n: Annotated[float, Quantity(units.NUMBER, "0.1", "10")] = required("The n of Pr = a + b ln(C^n t).")
    concentration: Choice[Literal["ppm", "mg/m3", "kg/m3"]] = required("The unit of C for which the constants hold.")
    time: Choice[Literal["s", "min", "h"]] = required("The unit of t for which the constants hold.")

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
    critical_pressure: Annotated[float, Quantity(units.PRESSURE, "1 bar", "2000 bar")] | None = setting(
        None, "Needed only by `two_phase: order_404`."
    )
    probit: ProbitValues | None = setting(None, "Toxic probit of death.")
    injury_probit: ProbitValues | None = setting(
        None, "Toxic probit of injury. The default injures half of the people where 1 % die."
    )
    lower_flammable_limit: Limit | None = setting(None, 'By volume in air, such as "2.1 %". It marks a flammable.')
    upper_flammable_limit: Limit | None = setting(None, "By volume in air.")
    heat_of_combustion: HeatOfCombustion | None = setting(None, "Net heat of combustion.")
    burning_rate: Annotated[float, Quantity(units.MASS_FLUX, "0.001 kg/m2/s", "1 kg/m2/s")] | None = setting(
        None, "Of a large pool."
    )
    emissive_power: Annotated[float, Quantity(units.HEAT_FLUX, "5 kW/m2", "500 kW/m2")] | None = setting(
        None, "Mean surface emissive power of a pool fire."
    )
    autoignition_temperature: Temperature | None = setting(None, "A release this hot always ignites at once.")
    reactivity: Choice[Literal["low", "medium", "high"]] | None = setting(
        None, "It sets the chance of ignition. Unknown counts as high."
    )

    def properties(self) -> dict[str, float | str]:
        return {name: value for name, value in self if isinstance(value, float | str)}
