"""Shapes and their properties from GeoJSON, a Shapefile or a GeoPackage, in the study's metres."""

import importlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from isorisk.errors import BadValue, InputError, Problem, choose_from
from isorisk.files import checksum, decode, read_bytes
from isorisk.study.earth import Earth

MOST_BYTES = 300_000_000
MOST_FEATURES = 500_000
_SIGNATURES = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3"}
_VULNERABLE = ("school", "kindergarten", "childcare", "hospital", "nursing_home")
VECTOR_ENDINGS = (".geojson", ".json", *_SIGNATURES)


@dataclass(frozen=True)
class Features:
    file: str
    sha256: str
    numbers: list[int]  # in the file, from 1
    shapes: list[shapely.Geometry]
    properties: list[dict[str, Any]]
    warnings: list[str]

    def problem(self, index: int, cause: str, remedy: str) -> Problem:
        return Problem(cause, remedy, self.file, subject=f"feature {self.numbers[index]}")


def gis_library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise BadValue("this kind of file needs the gis extra.", 'Install "isorisk[gis]".', ("file",)) from None


def is_vulnerable(properties: dict[str, Any]) -> bool:
    """By OpenStreetMap's tags."""
    return any(str(properties.get(key)) in _VULNERABLE for key in ("amenity", "building"))


def on_earth(earth: Earth | None) -> Earth:
    if not earth:
        raise BadValue("these positions are on Earth, and the site is not.", "Add site.origin.")
    return earth


def read_features(path: Path, earth: Earth | None, crs: str | None, layer: str | None) -> Features:
    data = read_bytes(path, MOST_BYTES)
    encoding_warning = None
    if signature := _SIGNATURES.get(path.suffix.lower()):
        # GDAL goes by content, and some formats that it knows fetch from the network.
        if not data.startswith(signature):
            raise InputError(Problem(f"this is not a {path.suffix} file.", "Export it again.", str(path)))
        shapes, properties, own_crs = _through_gdal(path, layer)
        if path.suffix.lower() == ".shp" and (table := path.with_suffix(".dbf")).is_file():
            data += read_bytes(table, MOST_BYTES)
    else:
        text, encoding_warning = decode(data, str(path))
        shapes, properties, own_crs = _geojson(text, str(path))
    if not (crs := crs or own_crs):
        raise BadValue("the file does not say its coordinate system.", 'Add it, like "crs: EPSG:32633".')
    kept = [i for i, each in enumerate(shapes) if each is not None and not each.is_empty]
    if not 0 < len(kept) <= MOST_FEATURES:
        raise InputError(Problem(f"it must hold 1 to {MOST_FEATURES:,} shapes.", "Export the site's area.", str(path)))
    placed = shapely.transform([shapes[i] for i in kept], lambda points: on_earth(earth).placed(points, crs))
    warnings = [f"{path.name}: {len(shapes) - len(kept)} features have no shape, and are left out."] * (
        len(kept) < len(shapes)
    )
    warnings += filter(None, [encoding_warning])
    if (crossed := ~shapely.is_valid(placed)).any():
        placed[crossed] = shapely.make_valid(placed[crossed], method="structure")
        warnings.append(f"{path.name}: {crossed.sum()} shapes cross themselves, and were repaired.")
    return Features(
        str(path), checksum(data), [i + 1 for i in kept], list(placed), [properties[i] for i in kept], warnings
    )


_Read = tuple[list[shapely.Geometry | None], list[dict[str, Any]], str | None]


def _geojson(text: str, file: str) -> _Read:
    try:
        whole = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            Problem("this is not valid JSON.", "Export it again.", file, getattr(error, "lineno", None))
        ) from None
    shapes, properties = [], []
    try:
        features = whole.get("features", [whole if "geometry" in whole else {"geometry": whole}])
        for feature in features[: MOST_FEATURES + 1]:
            properties.append(dict(feature.get("properties") or {}))
            shapes.append(shapely.force_2d(shape(feature["geometry"])) if feature["geometry"] else None)
        named = str(whole["crs"]["properties"]["name"]) if whole.get("crs") else "CRS84"
    except (AttributeError, LookupError, TypeError, ValueError, RecursionError, shapely.errors.ShapelyError):
        raise InputError(
            Problem("this is not GeoJSON.", "Export it again.", file, subject=f"feature {len(shapes) + 1}")
        ) from None
    return shapes, properties, "EPSG:4326" if named.endswith("CRS84") else f"EPSG:{named.rpartition(':')[2]}"


def _through_gdal(path: Path, layer: str | None) -> _Read:
    pyogrio = gis_library("pyogrio")
    try:
        layers = [name for name, kind in pyogrio.list_layers(path.absolute()) if kind]
        if layer not in layers and (layer or len(layers) != 1):
            raise BadValue("say which layer to read.", choose_from(layer, layers), ("sheet",))
        about, _, geometries, columns = pyogrio.raw.read(
            path.absolute(), layer or layers[0], force_2d=True, max_features=MOST_FEATURES + 1
        )
    except RuntimeError as error:
        raise InputError(Problem(f"it cannot be read ({error}).", "Export it again.", str(path))) from None
    values = dict(zip(about["fields"], (np.asarray(column).tolist() for column in columns), strict=True))
    properties = [
        {key: column[i] for key, column in values.items() if column[i] == column[i]} for i in range(len(geometries))
    ]
    return list(shapely.from_wkb(geometries, on_invalid="ignore")), properties, about["crs"]
