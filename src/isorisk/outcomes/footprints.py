"""Footprints made from tabulated fields, and from other footprints."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from isorisk.harm.probit import combined
from isorisk.numerals import Array
from isorisk.outcomes.fields import ALL_ROUND, Field
from isorisk.outcomes.model import NEGLIGIBLE, Footprint, Lethality
from isorisk.outcomes.profiles import last_crossing

_FAINTEST = float(ndtri(NEGLIGIBLE))
BROAD_ANGLES = np.radians([0, 20, 40, 55, 70, 80, 90])  # a heavy cloud in light wind can reach farthest sideways


def _distance_to(footprint: Footprint, chance: float) -> float:
    if footprint.reach <= 0:
        return 0.0
    radii = footprint.reach * np.exp(-(np.linspace(3, 0, 400) ** 2))

    def farthest(angles: Array) -> float:
        worst = footprint.lethality(radii, angles).unprotected.max(axis=1)
        return last_crossing(radii, ndtri(np.clip(worst, 1e-15, 1 - 1e-15)), float(ndtri(chance)))

    downwind = farthest(ALL_ROUND)
    is_broad = math.isfinite(footprint.finest_angle) and footprint.half_angle(np.array([downwind]))[0] > 0.5
    return farthest(BROAD_ANGLES) if is_broad else downwind


class ScoredFootprint:
    """Each field of `scores` gives a chance Φ(score), and `mix` turns those chances into lethality."""

    def __init__(self, scores: Sequence[Field], mix: Callable[..., Lethality]) -> None:
        self._scores, self._mix = scores, mix
        self._radii, angles = scores[0].radii, scores[0].angles
        felt = np.max([score.values for score in scores], axis=0) > _FAINTEST
        rings = np.flatnonzero(felt.any(axis=1))
        self.reach = float(self._radii[min(rings[-1] + 1, len(self._radii) - 1)]) if len(rings) else 0.0
        if len(angles) == 1:
            self._widths, self.finest_angle = np.full(len(self._radii), math.pi), math.inf
            return
        beyond = (felt * np.arange(1, len(angles) + 1)).max(axis=1)
        self._widths = angles[np.minimum(beyond, len(angles) - 1)]
        slopes = []
        for score in scores:
            low, high = (
                np.minimum(score.values[:, 1:], score.values[:, :-1]),
                np.maximum(score.values[:, 1:], score.values[:, :-1]),
            )
            slopes.append(((high - low) / np.diff(angles))[(high > -3) & (low < 1)])
        # Twice the angle in which the score falls by one, on the flanks that matter.
        self.finest_angle = max(2 / float(np.percentile(np.concatenate([[2.0], *slopes]), 80) + 1), 0.01)

    def half_angle(self, radii: Array) -> Array:
        outer = np.minimum(np.searchsorted(self._radii, radii), len(self._radii) - 1)
        return np.maximum(self._widths[outer], self._widths[np.maximum(outer - 1, 0)])

    def lethality(self, radii: Array, angles: Array) -> Lethality:
        chances = np.zeros((len(self._scores), len(radii), len(angles)))
        near = radii <= self.reach
        for chance, score in zip(chances, self._scores, strict=True):
            chance[near] = ndtr(score.at(radii[near], angles))
        return self._mix(*chances)

    def distance_to(self, chance: float) -> float:
        return _distance_to(self, chance)


class CombinedFootprint:
    """Several harms in one accident. They act independently, and nobody dies twice."""

    def __init__(self, parts: Sequence[Footprint]) -> None:
        self._parts = [part for part in parts if part.reach > 0] or parts[:1]
        self.reach = max(part.reach for part in self._parts)
        self.finest_angle = min(part.finest_angle for part in self._parts)

    def half_angle(self, radii: Array) -> Array:
        return np.max([part.half_angle(radii) * (radii <= part.reach) for part in self._parts], axis=0)

    def lethality(self, radii: Array, angles: Array) -> Lethality:
        total = np.zeros((3, len(radii), len(angles)))
        for part in self._parts:
            if (near := radii <= part.reach).any():
                total[:, near] = combined(total[:, near], np.array(part.lethality(radii[near], angles)))
        return Lethality(*total)

    def distance_to(self, chance: float) -> float:
        return _distance_to(self, chance)
