"""The chance that each item of equipment is put past a threshold by one branch of an accident."""

import math
from collections.abc import Sequence

import numpy as np

from isorisk.numerals import Array
from isorisk.outcomes.branches import Branch
from isorisk.outcomes.domino import preconditions
from isorisk.outcomes.domino.preconditions import LIMITS
from isorisk.outcomes.fields import Field
from isorisk.outcomes.hazards.hazard import Hazard
from isorisk.outcomes.scenarios import PreparedScenario
from isorisk.outcomes.surroundings import fine_rose
from isorisk.study.schema.equipment import Equipment
from isorisk.study.schema.study_file import StudyFile
from isorisk.substances import Substance

VECTORS = ("heat", "boil_over", "overpressure", "fragments")
_ANGLES = np.linspace(0, math.pi, 181)


class Exposure:
    """Of the targets to one scenario."""

    def __init__(
        self, scenario: PreparedScenario, substance: Substance | None, targets: Sequence[Equipment], study: StudyFile
    ) -> None:
        self._at, self._points = scenario.spec.at, np.array([item.at for item in targets])
        self._heat = np.log([preconditions.heat_threshold(item) for item in targets])
        self._radii = np.array([(item.diameter or 0) / 2 for item in targets])
        self._can_explode = preconditions.can_explode(scenario, substance, study)
        self._reaches = {
            "fragments": preconditions.fragment_range(scenario, scenario.equipment, substance),
            "boil_over": preconditions.boil_over_reach(scenario, scenario.equipment, substance),
        }
        self.distances = self._distances(self._at)

    def _distances(self, at: tuple[float, float]) -> Array:
        """To the near side of a tank, where its diameter is known."""
        return np.maximum(np.hypot(*(self._points - at).T) - self._radii, 0)

    def by_wind(self, branch: Branch, rose: tuple[float, ...]) -> tuple[Array, Array]:
        """1 where a threshold is passed, [vector, target, sector]; and the wind's share in each sector."""
        winds = np.array(branch.rose) if branch.rose else fine_rose(rose)
        passed = np.zeros((len(VECTORS), len(self._points), len(winds)))
        for vector, reach in self._reaches.items():
            passed[VECTORS.index(vector), self.distances < reach] = 1
        for at, hazard in branch.placed(self._at):
            if found := self._effect(hazard, at, len(winds)):
                layer = passed[VECTORS.index(found[0])]
                np.maximum(layer, found[1], out=layer)
        return passed, winds

    def _effect(self, hazard: Hazard, at: tuple[float, float], sectors: int) -> tuple[str, Array] | None:
        facts = {fact.name: fact.value for fact in hazard.facts}
        if hazard.name == "fireball":  # too brief to heat steel, except where it engulfs it
            return "heat", (self._distances(at) < facts["diameter"] / 2)[:, None].astype(float)
        if (
            hazard.name in ("toxic cloud", "flash fire")
            or facts.get("burning time", math.inf) < LIMITS["shortest_fire"]
        ):
            return None
        if "heat_flux" in (measures := hazard.measures()):
            return "heat", self._passes(measures["heat_flux"], at, self._heat, sectors)
        if hazard.name.startswith("explosion") and not self._can_explode:
            return None
        levels = np.full(len(self._points), math.log(LIMITS["overpressure"]))
        return "overpressure", self._passes(measures["overpressure"], at, levels, sectors)

    def _passes(self, field: Field, at: tuple[float, float], levels: Array, sectors: int) -> Array:
        distances, passed = self._distances(at), np.zeros((len(levels), sectors))
        if (near := distances <= field.distance_to(levels.min())).any() and field.values.max() >= levels.min():
            bearing = np.arctan2(*(self._points[near] - at).T)
            off_axis = np.abs((bearing[:, None] - np.arange(sectors) * math.tau / sectors) % math.tau - math.pi)
            above = field.at(distances[near], _ANGLES) >= levels[near, None]
            passed[near] = np.take_along_axis(above, np.rint(off_axis / _ANGLES[1]).astype(int), axis=1)
        return passed
