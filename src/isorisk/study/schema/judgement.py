"""What risk is judged against, and the zones to plan for."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from isorisk.errors import BadValue
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import Choice, Frequency, Quantity
from isorisk.units import quantities as units

Limit = Annotated[float, Quantity(units.FREQUENCY, "1e-12 /yr", "1 /yr")]
Deaths = Annotated[float, Quantity(units.NUMBER, "1", "1e8")]
Subject = Literal[
    "public", "workers", "boundary", "vulnerable", "residential", "commercial", "open_space", "industrial"
]


class _Limits(Section):
    intolerable: Limit = required("Above this, risk is intolerable.")
    acceptable: Frequency | None = setting(None, "Above this, it must be made ALARP. The default leaves no such band.")

    @model_validator(mode="after")
    def _are_in_order(self) -> Self:
        if (self.acceptable or 0) > self.intolerable:
            raise BadValue("this is above the intolerable level.", "Swap the two.", ("acceptable",))
        return self

    @property
    def lower(self) -> float:
        return self.intolerable if self.acceptable is None else self.acceptable


class IndividualLimit(_Limits):
    subject: Choice[Subject] = required("A role, the site's boundary, or a use of land.", alias="for")


class SocietalLimit(_Limits):
    """The lines F = level / N^slope, so each level is that for one death."""

    slope: Annotated[float, Quantity(units.NUMBER, "0", "4")] = required("1, or 2 for aversion to large accidents.")
    fewest: Deaths = setting(1, "The N at which the lines start.", alias="from")
    most: Deaths | None = setting(None, "The N at which they end.", alias="to")
    most_deaths: Deaths | None = setting(None, "A larger accident is intolerable, if likelier than 1e-9 per year.")
    per_scenario: bool = setting(False, "Judge each outcome by itself, and not the F-N curve.")

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.most and self.most < self.fewest:
            raise BadValue("the lines end before they start.", "Swap from and to.")
        return self


class Criteria(Section):
    set: Choice[Literal["uk", "netherlands", "hong_kong", "czech", "flanders", "nsw", "ashby"]] | None = setting(
        None, "A published set."
    )
    individual: list[IndividualLimit] = setting([], "Your own limits. Each replaces the set's for the same subject.")
    societal: SocietalLimit | None = setting(None, "Your own lines for the public, in place of the set's.")

    @model_validator(mode="after")
    def _names_each_subject_once(self) -> Self:
        if len({limit.subject for limit in self.individual}) < len(self.individual):
            raise BadValue("a subject has two limits.", "Keep one.", ("individual",))
        return self


class EmergencyZones(Section):
    """Write `emergency_zones: {}` for the defaults."""

    least_frequency: Frequency = setting("0 /yr", "Rarer outcomes, summed over the weather, are left out.")
    heat_flux: Annotated[float, Quantity(units.HEAT_FLUX, "1 kW/m2", "50 kW/m2")] = setting(
        "3 kW/m2", "At the edge of the injury zone."
    )
    overpressure: Annotated[float, Quantity(units.PRESSURE, "0.5 kPa", "100 kPa")] = setting("5 kPa", "Likewise.")
