"""Contours as polygons, and polygons as points."""

import math
from collections.abc import Sequence
from itertools import pairwise

import contourpy
import numpy as np
import shapely

from isorisk.numerals import Array


def filled_contour(x: Array, y: Array, height: Array) -> shapely.MultiPolygon:
    """Where `height` is 0 or more, on a rectangular or curved grid."""
    tracer = contourpy.contour_generator(x, y, height, fill_type=contourpy.FillType.OuterOffset)
    polygons = []
    for corners, offsets in zip(*tracer.filled(-1e-12, np.inf), strict=False):
        shell, *holes = (corners[start:end] for start, end in pairwise(offsets))
        polygons.append(shapely.Polygon(shell, holes))
    shape = shapely.make_valid(shapely.MultiPolygon(polygons), method="structure", keep_collapsed=False)
    return shapely.MultiPolygon([part for part in shapely.get_parts(shape) if part.area > 1e-12])


def lattice(polygon: shapely.Polygon, wanted: int) -> Array:
    """About so many points, spread evenly inside a polygon."""
    west, south, east, north = polygon.bounds
    box = (east - west) * (north - south)
    spacing = math.sqrt(max(polygon.area, box / 25) / wanted)
    counts = [min(math.ceil(span / spacing), wanted) for span in (east - west, north - south)]
    x, y = np.meshgrid(*((np.arange(count) + 0.5) / count for count in counts))
    points = np.column_stack([west + (east - west) * x.ravel(), south + (north - south) * y.ravel()])
    shapely.prepare(polygon)
    inside = points[shapely.contains_xy(polygon, points)]
    return inside if len(inside) else shapely.get_coordinates(polygon.representative_point())


def grid_points(x: Array, y: Array) -> Array:
    """Row by row, from the south."""
    return np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)


def distances_to(shapes: Sequence[shapely.Geometry], points: Array) -> Array:
    """From each point to the nearest shape."""
    return shapely.STRtree(shapes).query_nearest(shapely.points(points), return_distance=True, all_matches=False)[1]
