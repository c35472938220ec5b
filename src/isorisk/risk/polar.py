"""Footprints on a polar grid around their source."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from isorisk.numerals import Array
from isorisk.outcomes.model import Footprint, Lethality, Outcome
from isorisk.risk.rose import TURN

# Nearer than this [m], a place has no bearing from the source: it gets the mean over all bearings.
INNERMOST = 0.1
FEWEST_ANGLES = 360

Position = tuple[float, float]


def by_source(outcomes: Iterable[Outcome]) -> dict[Position, list[Outcome]]:
    """The outcomes that can happen and can harm, by where they happen."""
    sources = defaultdict(list)
    for outcome in (part for whole in outcomes for part in whole.parts):
        if outcome.frequency > 0 and outcome.footprint.reach > INNERMOST:
            sources[outcome.at].append(outcome)
    return sources


def around(source: Position, points: Array) -> tuple[Array, Array]:
    """Distance and bearing of each point from a source."""
    east, north = points[:, 0] - source[0], points[:, 1] - source[1]
    return np.sqrt(east * east + north * north), np.arctan2(east, north)


def angle_count(footprint: Footprint, steps_per_feature: float, most: int) -> int:
    """How many angles a full turn needs. Counts are doublings of one number, so that grids nest."""
    needed = max(TURN * steps_per_feature / footprint.finest_angle / FEWEST_ANGLES, 1.0)
    return min(FEWEST_ANGLES * 2 ** math.ceil(math.log2(needed)), most)


def ladder(nearest: float, farthest: float, step: float) -> Array:
    """Radii in steps of `step` in their logarithm that enclose a range. The rungs never move."""
    first = math.floor(math.log(max(nearest, INNERMOST) / INNERMOST) / step)
    last = math.ceil(math.log(max(farthest, INNERMOST) / INNERMOST) / step)
    return INNERMOST * np.exp(step * np.arange(first, max(last, first + 1) + 1))


def sample(footprint: Footprint, radii: Array, count: int) -> Iterator[tuple[slice, Lethality]]:
    """Lethality at rising `radii` (rows) and at angles 0, 1, 2, … steps from the axis (columns).

    Only where it is not negligible: up to two blocks of rings, since a cloud may surround its source
    and yet be narrow far away.
    """
    radii = radii[: np.searchsorted(radii, footprint.reach)]
    if not len(radii):
        return
    widths = np.minimum(footprint.half_angle(radii) * (count / TURN) + 2, count // 2 + 1).astype(int)
    outward = np.maximum.accumulate(widths[::-1])[::-1]
    savings = (outward[0] - outward) * np.arange(len(radii), 0, -1)
    split = int(np.argmax(savings)) if savings.max() > 2000 else 0
    for rings in (slice(0, split), slice(split, len(radii))):
        if rings.stop > rings.start:
            yield rings, footprint.lethality(radii[rings], np.arange(outward[rings.start]) * (TURN / count))


def on_axis(footprint: Footprint, radii: Array) -> Lethality:
    """Lethality straight downwind."""
    return Lethality(*(chance[:, 0] for chance in footprint.lethality(radii, np.zeros(1))))
