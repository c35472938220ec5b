"""The positions in a table: the study's own metres, degrees, or a projected system."""

from typing import Any

import numpy as np

from isorisk.errors import InputError, Problem
from isorisk.numerals import Array
from isorisk.study.earth import Earth
from isorisk.study.imports.features import on_earth
from isorisk.study.schema.values import FARTHEST
from isorisk.tables import Table


def table_points(table: Table, earth: Earth | None, crs: str | None) -> Array | None:
    given = [name for name in ("x", "y", "lon", "lat") if name in table.numbers]
    if not given:
        return None
    if given not in (["x", "y"], ["lon", "lat"]):
        raise InputError(
            Problem("positions need x and y, or lat and lon.", "Keep one pair.", table.file, table.header_line)
        )
    points = np.column_stack([table.numbers[name] for name in given])

    def refuse(rows: Any, cause: str, remedy: str) -> None:
        if rows.any():
            raise InputError(*(Problem(cause, remedy, table.file, table.lines[i]) for i in np.flatnonzero(rows)[:20]))

    refuse(np.isnan(points).any(axis=1), "the position is missing.", "Fill it in, or delete the row.")
    if crs or "lon" in given:
        points = on_earth(earth).placed(points, crs or "EPSG:4326")
    remedy = 'Give metres from the origin. For map coordinates, add their "crs" to the study.'
    remedy = "Are its latitude and longitude swapped?" if "lon" in given else remedy
    refuse((np.abs(points) > FARTHEST).any(axis=1), "this is over 1,000 km from the origin.", remedy)
    return points
