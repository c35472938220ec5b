"""Shapes for a GIS: in WGS 84 where the site has an origin, otherwise in the study's own metres."""

import json
from collections.abc import Iterable, Mapping

import numpy as np
import shapely
from shapely.geometry import mapping

from isorisk.numerals import Array
from isorisk.study.schema.site import Origin


def _to_earth(shape: shapely.Geometry, origin: Origin) -> shapely.Geometry:
    from pyproj import Geod

    def convert(points: Array) -> Array:
        east, north = points.T
        start = np.full(len(points), origin.lon), np.full(len(points), origin.lat)
        lon, lat, _ = Geod(ellps="WGS84").fwd(*start, np.degrees(np.arctan2(east, north)), np.hypot(east, north))
        # Kept on the origin's side of the date line, so that no shape wraps round the world.
        return np.column_stack([origin.lon + (lon - origin.lon + 180) % 360 - 180, lat])

    return shapely.transform(shape, convert)


def feature_collection(shapes: Iterable[tuple[shapely.Geometry, Mapping[str, object]]], origin: Origin | None) -> bytes:
    features = []
    for shape, properties in shapes:
        if not shape.is_empty:
            placed = shapely.set_precision(_to_earth(shape, origin) if origin else shape, 1e-8 if origin else 1e-3)
            geometry = mapping(shapely.orient_polygons(placed))
            features.append({"type": "Feature", "properties": dict(properties), "geometry": geometry})
    where = "longitude and latitude, WGS 84" if origin else "metres east and north of the site's origin"
    return json.dumps({"type": "FeatureCollection", "coordinates_are": where, "features": features}).encode()
