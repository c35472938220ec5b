"""The site on Earth. A study's metres are east and true north of its origin, on an azimuthal equidistant plane."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from isorisk.errors import BadValue, quoted
from isorisk.numerals import Array, plain

NEAR = 100_000.0  # m: what lies wholly beyond this from the origin is taken to be misplaced


def system(name: str) -> Any:
    """A coordinate system, from a code such as EPSG:32633 or from a file's own description."""
    import pyproj

    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        return pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError:
        raise BadValue(
            f"{quoted(name)} is not a known coordinate system.", 'Give its code, like "EPSG:32633".'
        ) from None


def convert(points: Array, source: str, target: str = "EPSG:4326") -> Array:
    """Points go in and come out as a GIS has them: east or longitude first."""
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(system(source), system(target), always_xy=True)
    except pyproj.exceptions.ProjError:
        raise BadValue("this coordinate system is not tied to the Earth.", 'Give another, like "EPSG:32633".') from None
    return np.column_stack(transformer.transform(points[:, 0], points[:, 1]))


def _geodesics() -> Any:
    from pyproj import Geod

    return Geod(ellps="WGS84")


@dataclass(frozen=True)
class Earth:
    lon: float
    lat: float
    crs: str | None = None  # in which the origin was given

    @property
    def projection(self) -> str:
        return f"+proj=aeqd +lat_0={self.lat!r} +lon_0={self.lon!r} +datum=WGS84 +units=m"

    def _origins(self, count: int) -> tuple[Array, Array]:
        return np.full(count, self.lon), np.full(count, self.lat)

    def to_degrees(self, points: Array) -> Array:
        east, north = points.T
        bearing = np.degrees(np.arctan2(east, north))
        lon, lat, _ = _geodesics().fwd(*self._origins(len(points)), bearing, np.hypot(east, north))
        # Kept on the origin's side of the date line, so that no shape wraps round the world.
        return np.column_stack([self.lon + (lon - self.lon + 180) % 360 - 180, lat])

    def to_metres(self, points: Array, crs: str = "EPSG:4326") -> Array:
        """NaN where a point is not on Earth."""
        degrees = points if crs == "EPSG:4326" else convert(points, crs)
        degrees = np.where(np.abs(degrees) <= [360, 90], degrees, np.nan)
        bearing, _, distance = _geodesics().inv(*self._origins(len(points)), degrees[:, 0], degrees[:, 1])
        return distance[:, None] * np.column_stack([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])

    def placed(self, points: Array, crs: str = "EPSG:4326") -> Array:
        """As `to_metres`, but refusing points that are nowhere near the site."""
        metres = self.to_metres(points, crs)
        distances = np.hypot(*metres.T)
        if np.isfinite(distances).all() and distances.min() <= NEAR:
            return metres
        if (np.hypot(*self.to_metres(points[:, ::-1], crs).T) <= NEAR).any():
            names = "latitude and longitude" if system(crs).is_geographic else "east and north"
            raise BadValue(f"{names} look swapped, here or in site.origin.", "Swap one of the two back.")
        if not np.isfinite(distances).all():
            raise BadValue("some positions are not on Earth.", 'If they are not in degrees, give their "crs".')
        cause = f"the nearest position is {plain(distances.min() / 1000)} km from the site."
        raise BadValue(cause, "Check site.origin, and the coordinate system of these positions.")

    @property
    def grid_north_deg(self) -> float:
        """The true bearing of north on the grid in which the origin was given."""
        if not self.crs:
            return 0.0
        start, ahead = convert(self.to_degrees(np.array([[0.0, 0.0], [0.0, 100.0]])), "EPSG:4326", self.crs)
        return -math.degrees(math.atan2(*(ahead - start)))
