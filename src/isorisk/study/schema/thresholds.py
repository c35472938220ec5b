"""A study's own levels of effect."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import PlainValidator, WithJsonSchema, model_validator

from isorisk.errors import BadValue, quoted
from isorisk.study.schema.section import Section, setting
from isorisk.study.schema.values import Quantity, Text
from isorisk.substances.catalogue import identity
from isorisk.units import quantities as units
from isorisk.units.registry import conversion


@dataclass(frozen=True)
class Concentration:
    value: float
    by_mass: bool  # kg/m3; otherwise a mole fraction


def _concentration(written: object) -> Concentration:
    kind = units.Kind("concentration", "kg/m3", "20 ppm")
    _, unit = units.split_quantity(written, kind)
    by_mass = not unit or conversion(unit, "") is None
    value = units.parse_quantity(written, kind if by_mass else units.NUMBER)
    if not 1e-8 <= value <= (100 if by_mass else 1):
        raise BadValue(f"{quoted(written)} is not between 0.01 ppm and the pure substance.", "Check its unit.")
    return Concentration(value, by_mass)


class Threshold(Section):
    name: Text = setting("the study's own level", 'What the level means, such as "AEGL-2".')
    substance: Text | None = setting(None, "The one substance for which it holds. The default is all.")
    concentration: (
        Annotated[Concentration, PlainValidator(_concentration), WithJsonSchema({"type": "string"})] | None
    ) = setting(None, "In ppm, % or mg/m3.")
    heat_flux: Annotated[float, Quantity(units.HEAT_FLUX, "0.3 kW/m2", "400 kW/m2")] | None = setting(
        None, 'Such as "5 kW/m2".'
    )
    overpressure: (
        Annotated[
            float, Quantity(units.PRESSURE, "0.2 kPa", "20 bar", parse=lambda text: units.split_pressure(text)[0])
        ]
        | None
    ) = setting(None, 'Such as "14 kPa".')

    @model_validator(mode="after")
    def _is_one_level(self) -> Self:
        self.exactly_one_of("concentration", "heat_flux", "overpressure")
        return self

    def holds_for(self, substance: str | None) -> bool:
        return self.substance is None or identity(self.substance) == identity(substance or "")
