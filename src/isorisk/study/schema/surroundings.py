"""What a drifting flammable cloud can meet."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from isorisk.study.schema.people import Polygon
from isorisk.study.schema.scenarios import Strength
from isorisk.study.schema.section import Section, required, setting
from isorisk.study.schema.values import Choice, Count, Pair, Quantity, Share, Text
from isorisk.units import quantities as units

SourceKind = Literal[
    "flare", "furnace", "furnace_indoors", "boiler", "boiler_indoors", "vehicle", "power_line", "plant"
]


class IgnitionSource(Section):
    name: Text = required("A name of its own.")
    at: Pair = required("Metres east and north of the origin.")
    type: Choice[SourceKind] | None = setting(None, "Give this or `probability`. A power line counts per 100 m.")
    probability: Share | None = setting(None, "That it lights a cloud within one minute.")
    count: Count = setting(1, "How many there are.")
    present: Share = setting(1, "Share of the time that it is there and active.")

    @model_validator(mode="after")
    def _has_a_strength(self) -> Self:
        self.exactly_one_of("type", "probability")
        return self


class CongestedArea(Section):
    name: Text = required("A name of its own.")
    polygon: Polygon = required("Its corners.")
    height: Annotated[float, Quantity(units.LENGTH, "0.5 m", "100 m")] = setting(
        "6 m", "Up to which a cloud can fill it."
    )
    strength: Strength = setting(10, "Multi-energy blast strength, from 1 to 10.")
