"""The result of `effects`. Its attributes are the fields of effects.json, in SI units."""

from dataclasses import dataclass, field
from typing import Any

import shapely

from isorisk.outcomes.hazards.hazard import Fact
from isorisk.records import NOT_IN_JSON, plain_data
from isorisk.study import Study
from isorisk.study.study import InputFile

EFFECTS_FORMAT = 1
UNITS = {
    "mole_fraction": "mol/mol",
    "concentration": "kg/m3",
    "heat_flux": "W/m2",
    "overpressure": "Pa",
    "impulse": "Pa s",
    "chance": "share",
}


@dataclass(frozen=True)
class Zone:
    name: str
    quantity: str  # a key of UNITS
    value: float
    distance: float  # its farthest point from the source; 0 if the level is never reached
    half_width: float
    area: float
    cut_off: bool  # it reaches the end of the model's range
    shape: shapely.Geometry = field(repr=False, metadata=NOT_IN_JSON)  # source at the origin, wind along +x

    @property
    def unit(self) -> str:
        return UNITS[self.quantity]


@dataclass(frozen=True)
class Reading:
    """At a receptor, with the wind blowing straight at it."""

    receptor: str
    distance: float
    values: dict[str, float]
    chances: dict[str, float]


@dataclass(frozen=True)
class Effect:
    effect: str
    weather: str
    at: tuple[float, float]  # from where its distances count: the scenario, or a congested area
    facts: list[Fact]
    zones: list[Zone]
    receptors: list[Reading]


@dataclass(frozen=True)
class Ending:
    """One way in which the scenario can end, with all its effects together."""

    name: str
    weather: str
    probability: float
    effects: list[str]
    lc50_distance: float
    effect_distance: float


@dataclass(frozen=True)
class ScenarioEffects:
    name: str
    at: tuple[float, float]
    substance: str | None
    flow: str
    release_rate: float | None
    airborne_fraction: float
    flash_fraction: float | None
    duration: float
    released_mass: float
    effects: list[Effect]
    outcomes: list[Ending]


@dataclass(frozen=True, repr=False)
class Effects:
    format: int
    isorisk_version: str
    title: str
    inputs: list[InputFile]
    wind_from_deg: float
    scenarios: list[ScenarioEffects]
    warnings: list[str]
    substances: list[dict[str, Any]]
    defaults: list[dict[str, str]]
    sources: list[dict[str, str]]
    study: Study = field(metadata=NOT_IN_JSON)

    def to_dict(self) -> dict[str, Any]:
        """What effects.json holds."""
        return plain_data(self)

    def __repr__(self) -> str:
        return f"<Effects {self.title!r}: {len(self.scenarios)} scenarios>"
