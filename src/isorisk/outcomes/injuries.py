"""Footprints of injury, and what an accident does to things."""

import math
from collections.abc import Sequence

import numpy as np

from isorisk.harm.blast import HARMFUL_OVERPRESSURE, INDOOR_DEATHS
from isorisk.harm.heat import CLOTHED_SHARE
from isorisk.numerals import Array
from isorisk.outcomes.footprints import CombinedFootprint, ScoredFootprint
from isorisk.outcomes.hazards.hazard import Hazard
from isorisk.outcomes.model import Footprint, Lethality

INJURIES = ("severe_burn", "fracture", "poisoning", "light_burn", "eardrum")  # worst first
_INJURED_IN_DAMAGED_HOUSE = 0.05  # Urbans et al., annex 8, from 10 to 30 kPa


class _WorstOf(CombinedFootprint):
    """Degrees of harm are nested, not independent."""

    def lethality(self, radii: Array, angles: Array) -> Lethality:
        return Lethality(*np.max([part.lethality(radii, angles) for part in self._parts], axis=0))


def _injuries(hazard: Hazard, toxic_indoors: float) -> dict[str, Footprint]:
    def shared(harm: str, outdoors: float, indoors: float) -> Footprint:
        return ScoredFootprint([harms[harm]], lambda p: Lethality(p, outdoors * p, indoors * p))

    harms = hazard.harms()
    if "injury" in harms:
        return {"poisoning": shared("injury", 1, toxic_indoors)}
    if "pain" in harms:
        return {
            "severe_burn": shared("second-degree burns", CLOTHED_SHARE, 0),
            "light_burn": shared("first-degree burns", 1, 0),
        }
    if "eardrum rupture" not in harms:
        return {}
    harms["house"] = hazard.measures()["overpressure"].edge(math.log(HARMFUL_OVERPRESSURE))
    return {
        "fracture": shared("house", 0, INDOOR_DEATHS + _INJURED_IN_DAMAGED_HOUSE),
        "eardrum": shared("eardrum rupture", 1, 0),
    }


class Harms:
    """Works each hazard out once, since many outcomes share it."""

    def __init__(self, toxic_indoors: float) -> None:
        self._toxic_indoors = toxic_indoors
        self._injuries: dict[Hazard, dict[str, Footprint]] = {}

    def this_or_worse(self, death: Footprint, hazards: Sequence[Hazard]) -> dict[str, Footprint]:
        """For each injury that can happen, worst first. So each person is counted for the worst harm alone."""
        self._injuries |= {h: _injuries(h, self._toxic_indoors) for h in hazards if h not in self._injuries}
        so_far, found = [death], dict[str, Footprint]()
        for kind in INJURIES:
            if own := [self._injuries[hazard][kind] for hazard in hazards if kind in self._injuries[hazard]]:
                found[kind] = _WorstOf(so_far := [*so_far, *own])
        return found


def loads(hazard: Hazard, distances: Array, angles: Array) -> tuple[Array, Array]:
    """Overpressure [Pa], and the chance of catching fire: [distance, angle]. What kills indoors also ignites."""
    nothing = np.zeros((len(distances), len(angles)))
    if hazard.name == "toxic cloud":
        return nothing, nothing
    if hazard.name == "flash fire" or "overpressure" not in (measures := hazard.measures()):
        return nothing, hazard.footprint.lethality(np.maximum(distances, 0.1), angles).indoors
    return np.exp(measures["overpressure"].at(distances, angles)), nothing
