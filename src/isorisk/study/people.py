"""People as the risk engine takes them: weighted points, or an even spread over a polygon."""

from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

import numpy as np
import shapely

from isorisk.errors import BadValue
from isorisk.numerals import Array
from isorisk.study.schema.people import Building, PopulationGroup
from isorisk.study.schema.site import Origin
from isorisk.study.schema.values import FARTHEST
from isorisk.tables import Column, Table, read_table
from isorisk.units.quantities import LENGTH, NUMBER

_COLUMNS = (
    Column("x", LENGTH, ("east", "easting"), unit="m", least=-FARTHEST, most=FARTHEST),
    Column("y", LENGTH, ("north", "northing"), unit="m", least=-FARTHEST, most=FARTHEST),
    Column("people", NUMBER, ("persons", "population", "occupants", "inhabitants"), least=0, most=1e8),
    Column("indoors", NUMBER, required=False, blank_allowed=True, least=0, most=1),
)


@dataclass(frozen=True)
class People:
    """One named group. With a `polygon`, `counts` and `indoors` hold one value and `points` is empty."""

    name: str
    counts: Array
    indoors: Array  # share of each count
    points: Array = field(default_factory=lambda: np.empty((0, 2)))
    polygon: shapely.Polygon | None = None
    is_building: bool = False

    @property
    def total(self) -> float:
        return float(self.counts.sum())

    @property
    def share_indoors(self) -> float | None:
        return float(self.counts @ self.indoors) / self.total if self.total else None


def placed_people(group: PopulationGroup | Building) -> People:
    counts, indoors = np.array([group.people], dtype=float), np.array([group.indoors])
    is_building = isinstance(group, Building)
    if group.polygon:
        polygon = shapely.orient_polygons(shapely.Polygon(group.polygon))
        return People(group.name, counts, indoors, polygon=polygon, is_building=is_building)
    return People(group.name, counts, indoors, np.array([group.at], dtype=float), is_building=is_building)


def looks_like_degrees(people: People, origin: Origin | None) -> bool:
    points = shapely.get_coordinates(people.polygon) if people.polygon else people.points
    if origin and any(
        (np.abs(points - pair) < 0.5).all() for pair in ([origin.lon, origin.lat], [origin.lat, origin.lon])
    ):
        return True
    return bool(0 < np.ptp(points, axis=0).max() < 1 and np.abs(points).max() <= 180)


def relative_file(written: str, folder: Path) -> Path:
    """The file that a study names, with either kind of slash."""
    if "://" in written or PureWindowsPath(written).drive.startswith("\\\\"):
        raise BadValue("files are not read over a network.", "Copy it beside the study.", ("file",))
    return folder / written.replace("\\", "/")


def people_from_table(group: PopulationGroup, path: Path) -> tuple[People, Table]:
    table = read_table(path, _COLUMNS, sheet=group.sheet, decimal=group.decimal)
    counts = table.numbers["people"]
    indoors = np.nan_to_num(table.numbers.get("indoors", np.full(len(counts), np.nan)), nan=group.indoors)
    return People(group.name, counts, indoors, np.column_stack([table.numbers["x"], table.numbers["y"]])), table
