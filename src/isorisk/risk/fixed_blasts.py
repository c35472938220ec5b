"""An accident with a blast that stays in its congested area while its cloud turns with the wind. Nobody dies twice."""

import numpy as np
import shapely

from isorisk.numerals import Array
from isorisk.outcomes.model import Outcome
from isorisk.risk.crowd import Crowd
from isorisk.risk.deaths import deaths_by_direction, resampled
from isorisk.risk.polar import around, on_axis
from isorisk.shapes import lattice

_SAMPLE = 1500  # points for the part of a polygon that a blast reaches


def with_blast(outcome: Outcome, cloud_risk: Array, points: Array) -> Array:
    """Individual risk from the whole accident, given that from its cloud."""
    blast = outcome.parts[1]
    distance, _ = around(blast.at, points)
    near, risk = distance < blast.footprint.reach, cloud_risk.copy()
    risk[near] += (outcome.frequency - risk[near]) * on_axis(blast.footprint, distance[near]).unprotected
    return risk


def deaths_with_blast(outcome: Outcome, crowd: Crowd) -> Array:
    """By direction of the wind: the blast's dead, and the cloud's among the rest."""
    victims = _victims(outcome.parts[1], crowd)
    everyone, again = (
        next((deaths for _, deaths in deaths_by_direction([outcome], people)), np.zeros(1))
        for people in (crowd, victims)
    )
    count = max(len(everyone), len(again))
    return victims.at_points.sum() + np.maximum(resampled(everyone, count) - resampled(again, count), 0)


def _victims(blast: Outcome, crowd: Crowd) -> Crowd:
    points, people = [crowd.points], [crowd.at_points]
    disc = shapely.Point(blast.at).buffer(blast.footprint.reach)
    for index in np.flatnonzero(shapely.intersects(disc, crowd.polygons)) if crowd.polygons else ():
        if (part := crowd.polygons[index] & disc).area:
            points.append(sample := lattice(part, _SAMPLE))
            share = part.area / crowd.polygons[index].area / len(sample)
            people.append(np.repeat(share * crowd.in_polygons[:, [index]], len(sample), axis=1))
    distance, _ = around(blast.at, placed := np.concatenate(points))
    near = distance < blast.footprint.reach
    dead = np.concatenate(people, axis=1)[:, near] * np.array(on_axis(blast.footprint, distance[near])[1:])
    return Crowd(placed[near], dead, [], np.empty((2, 0)), np.empty((0, 4)), np.empty(0, dtype=int))
