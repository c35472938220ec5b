"""Contours as polygons."""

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
