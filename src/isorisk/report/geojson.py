"""Shapes for a GIS: in WGS 84 where the site has an origin, otherwise in the study's own metres."""

import json
from collections.abc import Iterable, Mapping

import shapely
from shapely.geometry import mapping

from isorisk.study.earth import Earth


def feature_collection(shapes: Iterable[tuple[shapely.Geometry, Mapping[str, object]]], origin: Earth | None) -> bytes:
    features = []
    for shape, properties in shapes:
        if not shape.is_empty:
            placed = shapely.set_precision(
                shapely.transform(shape, origin.to_degrees) if origin else shape, 1e-8 if origin else 1e-3
            )
            geometry = mapping(shapely.orient_polygons(placed))
            features.append({"type": "Feature", "properties": dict(properties), "geometry": geometry})
    where = "longitude and latitude, WGS 84" if origin else "metres east and north of the site's origin"
    return json.dumps({"type": "FeatureCollection", "coordinates_are": where, "features": features}).encode()
