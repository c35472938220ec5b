"""A quantity around a source, tabulated on a polar grid so that the engine can read it cheaply."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import contourpy
import numpy as np
import shapely
from numpy.typing import NDArray

from isorisk.numerals import Array
from isorisk.outcomes.profiles import last_crossing

ALL_ROUND = np.zeros(1)
# A model's sharp edge is spread over this share of the distance, as a standard deviation. That keeps its
# area, and lets the engine's grids resolve it.
EDGE_WIDTH = 0.012
_FAR_FROM_EDGE = 0.25  # more than a cell of any table


def graded_angles(finest: float, count: int) -> Array:
    """From the axis to straight upwind, `finest` apart at first and never more than about 10 degrees."""
    dense = np.linspace(0, math.pi, 4000)
    steps = np.cumsum(1 / np.minimum(finest + 0.12 * dense, 0.17))
    return np.interp(np.linspace(steps[0], steps[-1], count), steps, dense)


def graded_radii(nearest: float, farthest: float, step: float) -> Array:
    return np.geomspace(nearest, farthest, max(math.ceil(math.log(farthest / nearest) / step), 2) + 1)


def _bracket(nodes: Array, wanted: Array) -> tuple[NDArray[np.intp], Array]:
    place = np.interp(wanted, nodes, np.arange(len(nodes), dtype=float))
    index = np.minimum(place.astype(int), len(nodes) - 2)
    return index, place - index


@dataclass(frozen=True)
class Field:
    """`values[ring, angle]` is a logarithm or a probit's score, which interpolates well. Edge rings are held."""

    radii: Array
    angles: Array  # from the downwind axis; `ALL_ROUND` for a field that is the same in every direction
    values: Array

    @classmethod
    def of(cls, radii: Array, angles: Array, function: Callable[[Array, Array], Array]) -> "Field":
        return cls(radii, angles, function(*positions(radii, angles)))

    def holding(self, values: Array) -> "Field":
        return Field(self.radii, self.angles, values)

    def at(self, radii: Array, angles: Array) -> Array:
        """Values [radius, angle]."""
        ring, outward = _bracket(np.log(self.radii), np.log(np.maximum(radii, 1e-9)))
        rows = self.values[ring] + outward[:, None] * (self.values[ring + 1] - self.values[ring])
        if len(self.angles) == 1:
            return np.repeat(rows, len(angles), axis=1)
        column, across = _bracket(self.angles, angles)
        return rows[:, column] + across * np.diff(rows, axis=1)[:, column]

    def downwind(self, distance: float) -> float:
        return float(self.at(np.array([distance]), ALL_ROUND)[0, 0])

    def distance_to(self, level: float) -> float:
        """The farthest that `level` reaches in any direction."""
        return last_crossing(self.radii, self.values.max(axis=1), level)

    def edge(self, level: float) -> "Field":
        """A score whose Φ is 1 where the field is above `level`, and 0 where it is below.

        It is the distance to the level's contour, measured in ln r and angle, where both are shares of r.
        """
        angles = self.angles if len(self.angles) > 1 else np.array([0.0, 1.0])
        log_radii, excess = np.log(self.radii), np.broadcast_to(self.values - level, (len(self.radii), len(angles)))
        lines = contourpy.contour_generator(angles, log_radii, excess, line_type=contourpy.LineType.Separate).lines(0.0)
        distance = np.full(excess.shape, _FAR_FROM_EDGE)
        if lines:
            contour = shapely.MultiLineString(lines).simplify(EDGE_WIDTH / 30)
            _, inner, widest, outer = contour.bounds
            rings = (log_radii > inner - _FAR_FROM_EDGE) & (log_radii < outer + _FAR_FROM_EDGE)
            near = rings[:, None] & (angles < widest + _FAR_FROM_EDGE)
            nodes = shapely.points(*(axis[near] for axis in np.meshgrid(angles, log_radii)))
            distance[near] = np.minimum(shapely.distance(nodes, contour), _FAR_FROM_EDGE)
        return self.holding((np.where(excess >= 0, distance, -distance) / EDGE_WIDTH)[:, : len(self.angles)])


def positions(radii: Array, angles: Array) -> tuple[Array, Array]:
    """Downwind and across, [ring, angle]."""
    return np.outer(radii, np.cos(angles)), np.outer(radii, np.sin(angles))
