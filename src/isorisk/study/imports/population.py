"""People from a table of points, from shapes such as buildings, or from a raster."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from isorisk.errors import BadValue, InputError, Problem, choose_from, quoted
from isorisk.files import checksum, read_bytes
from isorisk.numerals import Array, plain
from isorisk.shapes import lattice
from isorisk.study.earth import convert
from isorisk.study.imports.columns import POSITION
from isorisk.study.imports.features import VECTOR_ENDINGS, Features, gis_library, is_vulnerable, on_earth, read_features
from isorisk.study.imports.lists import Importer
from isorisk.study.imports.positions import table_points
from isorisk.study.people import People, people_at, relative_file
from isorisk.study.schema.people import PopulationGroup
from isorisk.tables import Column, read_table
from isorisk.units.quantities import NUMBER, split_quantity

_COUNTS = ("people", "persons", "population", "occupants", "inhabitants", "pop")
_STOREY = 3.0  # m
_SPACING = 10.0  # m between the points that stand for an area
_MOST_POINTS = 200_000
_RASTER_REACH = 20_000.0  # m around the origin
_DENSEST = 1.0  # people per m2
_MOST_CELLS = 25_000_000


def people_from_file(group: PopulationGroup, importer: Importer, by_period: bool) -> list[People]:
    assert group.file
    path = relative_file(group.file, importer.folder)
    if path.suffix.lower() in VECTOR_ENDINGS:
        return _from_shapes(group, path, importer, by_period)
    for key in (key for key in ("people", "area_per_person", "levels") if group.given(key)):
        raise BadValue("the file already says how many people there are.", "Remove this key.", (key,))
    if path.suffix.lower() in (".tif", ".tiff"):
        return [people_at(group, *_from_raster(group, path, importer), by_period)]
    count = Column(group.column or "people", NUMBER, () if group.column else _COUNTS[1:], least=0, most=1e8)
    indoors = Column("indoors", NUMBER, required=False, blank_allowed=True, least=0, most=1)
    refusals = []
    for pair in (POSITION[:2], POSITION[2:]):
        try:
            columns = (*(replace(column, required=True, blank_allowed=False) for column in pair), count, indoors)
            table = read_table(path, columns, sheet=group.sheet, decimal=group.decimal)
            break
        except InputError as error:
            if not error.problems[0].cause.startswith("no column is headed"):
                raise
            refusals.append(error)
    else:
        raise min(refusals, key=lambda error: error.problems[0].cause.count(","))
    importer.note(group.file, table.sha256, table.warnings)
    points = table_points(table, importer.earth, group.crs)
    assert points is not None
    return [people_at(group, points, table.numbers[count.name], by_period, table.numbers.get("indoors"))]


def _number(features: Features, index: int, keys: tuple[str, ...], most: float) -> float | None:
    properties: Mapping[str, Any] = features.properties[index]
    for key, value in properties.items():
        if key.casefold() in keys and value not in (None, ""):
            try:
                number, unit = split_quantity(value, NUMBER)
            except BadValue:
                number, unit = math.nan, ""
            if not 0 <= number <= most or unit not in ("", "m"):
                raise InputError(
                    features.problem(index, f"its {key} is {quoted(value)}.", f"Give a number from 0 to {plain(most)}.")
                )
            return number
    return None


def _from_shapes(group: PopulationGroup, path: Path, importer: Importer, by_period: bool) -> list[People]:
    features = read_features(path, importer.earth, group.crs, group.sheet)
    importer.note(str(group.file), features.sha256, features.warnings)
    areas, indices = shapely.area(features.shapes), range(len(features.shapes))
    keys = (group.column.casefold(),) if group.column else _COUNTS
    counts = np.array([_number(features, i, keys, 1e8) for i in indices], dtype=float)
    if (unknown := np.isnan(counts)).all() and group.column:
        known = {key for each in features.properties for key in each}
        raise BadValue("no feature has this property.", choose_from(group.column, sorted(known)[:30]), ("column",))
    floors = np.zeros(len(areas))
    for i in np.flatnonzero(unknown).tolist():
        if not areas[i]:
            raise InputError(
                features.problem(i, "it has no count of people, and no area.", 'Give it "people", or remove it.')
            )
        levels = _number(features, i, ("levels", "building:levels"), 200)
        if not levels and (height := _number(features, i, ("height",), 1000)):
            levels = max(round(height / _STOREY), 1)
        floors[i] = areas[i] * (levels or group.levels)
    name = quoted(group.name)
    if group.people is not None:
        if not unknown.all():
            raise BadValue("the file already says how many people there are.", "Remove this key.", ("people",))
        counts = group.people * floors / floors.sum()
    elif unknown.any():
        counts[unknown] = floors[unknown] / group.area_per_person
        group.record_defaults(importer.ledger, "population", "area_per_person", "levels", subject=name)
        importer.ledger.warn(
            f"{plain(counts[unknown].sum())} people are estimated from the floor area of {unknown.sum():,} shapes, "
            "each taken to be an occupied building. Check that against a census.",
            name,
        )
    vulnerable = np.array([is_vulnerable(each) for each in features.properties])
    present = {key.casefold() for each in features.properties for key in each}
    if ignored := sorted(present & {"use", "role", "indoors", "occupancy", "presence", "escape_factor"}):
        importer.ledger.warn(
            f"These properties are not read: {', '.join(ignored)}. Give them as keys of a group.", name
        )
    spacing, found = max(_SPACING, math.sqrt(areas.sum() / _MOST_POINTS)), []
    for chosen, changes in (
        (~vulnerable, {}),
        (vulnerable, {"name": f"{group.name}: schools and care", "use": "vulnerable"}),
    ):
        if shapes := [features.shapes[i] for i in np.flatnonzero(chosen)]:
            parts, owner = shapely.get_parts(shapes, return_index=True)
            weights = np.where(areas[chosen][owner] > 0, shapely.area(parts), 1)
            samples = [_sample(part, spacing) for part in parts]
            sizes = np.array([len(sample) for sample in samples])
            each = counts[chosen][owner] * weights / np.bincount(owner, weights)[owner] / sizes
            people = people_at(group, np.concatenate(samples), np.repeat(each, sizes), by_period)
            found.append(replace(people, outlines=[part for part in parts if part.area], **changes))  # type: ignore[arg-type]
    return found


def _sample(shape: shapely.Geometry, spacing: float) -> Array:
    if not shape.area:
        return shapely.get_coordinates(shape)
    wanted = math.ceil(shape.area / spacing**2)
    return lattice(shape, wanted) if wanted > 2 else shapely.get_coordinates(shape.centroid)


def _from_raster(group: PopulationGroup, path: Path, importer: Importer) -> tuple[Array, Array]:
    rasterio, earth, data = gis_library("rasterio"), on_earth(importer.earth), read_bytes(path, 2_000_000_000)
    try:
        # From memory, so that GDAL opens no file beside it.
        with rasterio.MemoryFile(data) as memory, memory.open(driver="GTiff") as raster:
            if not (crs := group.crs or (raster.crs and raster.crs.to_wkt())):
                raise BadValue("the raster does not say its coordinate system.", 'Add it, like "crs: EPSG:32633".')
            if raster.count != 1:
                raise BadValue(f"the raster has {raster.count} bands.", "Export the one that counts people.", ("file",))
            around = shapely.get_coordinates(shapely.Point(0, 0).buffer(_RASTER_REACH))
            steps, start = np.hsplit(np.reshape(raster.transform[:6], (2, 3)), [2])
            corners = np.linalg.solve(steps, convert(earth.to_degrees(around), "EPSG:4326", crs).T - start)
            size = np.array([raster.width, raster.height])
            low, high = (
                np.clip(np.nan_to_num(edge), 0, size).astype(int)
                for edge in (corners.min(axis=1), corners.max(axis=1) + 1)
            )
            if not 0 < np.prod(high - low) <= _MOST_CELLS:
                raise BadValue(
                    "the raster is nowhere near the site, or has over 25 million cells there.",
                    "Check it, and site.origin.",
                    ("file",),
                )
            cells = raster.read(1, window=((low[1], high[1]), (low[0], high[0])), masked=True).astype(float).filled(0)
    except (rasterio.errors.RasterioError, np.linalg.LinAlgError):
        raise InputError(Problem("this is not a readable GeoTIFF.", "Export it again.", str(path))) from None
    if (cells < 0).any() or not (cells > 0).any():
        raise BadValue(
            "its cells near the site are empty, or are not counts of people.", "Set its no-data value.", ("file",)
        )
    cut = [f"{path.name}: only the people within about 20 km of the origin are read."] * bool((high - low < size).any())
    importer.note(str(group.file), checksum(data), cut)

    def placed(columns: Array, rows: Array) -> Array:
        return earth.to_metres((steps @ np.array([columns + low[0], rows + low[1]]) + start).T, crs)

    rows, columns = np.nonzero(cells > 0)
    cell = math.dist(*placed(np.zeros(2), np.arange(2.0)))
    if cells.max() > _DENSEST * cell**2:
        cause = f"a cell of {plain(cell)} m holds {plain(cells.max(), 6)} people, more than any city."
        raise BadValue(cause, "Give people per cell, and set the raster's no-data value.", ("file",))
    # Far from the origin, where only broad clouds reach, a cell needs fewer points.
    spacing = np.maximum(_SPACING, np.hypot(*placed(columns.astype(float), rows.astype(float)).T) / 100)
    splits, points, counts = np.clip(np.rint(cell / spacing), 1, 100).astype(int), [], []
    for split in np.unique(splits):
        own, (across, down) = splits == split, np.meshgrid(*[(np.arange(split) + 0.5) / split] * 2)
        points.append(placed(np.add.outer(columns[own], across).ravel(), np.add.outer(rows[own], down).ravel()))
        counts.append(np.repeat(cells[rows[own], columns[own]] / split**2, split**2))
    return np.concatenate(points), np.concatenate(counts)
