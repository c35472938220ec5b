"""What the risk engine knows of an accident: how often, where, and a footprint of lethality."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol

import shapely

from isorisk.numerals import Array

if TYPE_CHECKING:
    from isorisk.outcomes.hazards.hazard import Hazard
    from isorisk.study.weather import WeatherCase

NEGLIGIBLE = 1e-9  # chance of death below which a footprint ends
FARTHEST_REACH = 100_000.0  # m


class Lethality(NamedTuple):
    """Chance of death. Individual risk uses `unprotected`; societal risk uses the other two."""

    unprotected: Array
    outdoors: Array
    indoors: Array


class Footprint(Protocol):
    """Lethality around a source at the origin, with the wind along +x. It is symmetric about that axis."""

    @property
    def reach(self) -> float:
        """Distance [m] beyond which lethality is negligible."""

    @property
    def finest_angle(self) -> float:
        """Angular width [rad] of the narrowest feature that matters; infinite for a circular footprint."""

    def half_angle(self, radii: Array) -> Array:
        """Angle from the axis [rad], at each distance, beyond which lethality is negligible."""

    def lethality(self, radii: Array, angles: Array) -> Lethality:
        """Arrays [radius, angle], with angles from the axis."""

    def distance_to(self, chance: float) -> float:
        """The farthest distance [m] at which an unprotected person has this chance of death, or 0."""


@dataclass(frozen=True)
class Outcome:
    """One way in which a scenario ends, in one weather class, for every direction of the wind."""

    scenario: int  # index into the prepared scenarios
    effect: str
    weather: str
    frequency: float
    at: tuple[float, float]
    rose: tuple[float, ...]
    footprint: Footprint
    elsewhere: tuple[tuple[float, float], Footprint] | None = None  # a circular effect at a place of its own
    route: shapely.LineString | None = None  # along which it is spread evenly
    injury_distance: float = 0.0  # worked out only for emergency zones
    case: "WeatherCase | None" = None
    hazards: Sequence["Hazard"] = ()  # kept only for losses; one that is elsewhere comes last

    @property
    def period(self) -> str | None:
        """Day or night, if its weather is."""
        return self.case.spec.period if self.case else None

    @cached_property
    def parts(self) -> list["Outcome"]:
        """One for each place, to be read without `elsewhere`."""
        if not self.elsewhere:
            return [self]
        at, footprint = self.elsewhere
        return [
            replace(self, hazards=self.hazards[:-1]),
            replace(
                self,
                at=at,
                footprint=footprint,
                rose=(1.0,),
                elsewhere=None,
                injury_distance=0.0,
                hazards=self.hazards[-1:],
            ),
        ]
