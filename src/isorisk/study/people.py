"""People as the risk engine takes them: weighted points, or an even spread over a polygon."""

from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath

import numpy as np
import shapely

from isorisk.errors import BadValue
from isorisk.numerals import Array
from isorisk.study.earth import Earth
from isorisk.study.schema.people import Building, DayAndNight, PopulationGroup

PERIODS = {"day": 0.44, "night": 0.56}  # shares of the year, in the Purple Book
_INDOORS = DayAndNight.model_construct(day=0.93, night=0.99)


@dataclass(frozen=True)
class People:
    """One named group. With a `polygon`, `counts` and `indoors` hold one value and `points` is empty."""

    name: str
    counts: Array
    indoors: Array  # share of each count
    points: Array = field(default_factory=lambda: np.empty((0, 2)))
    polygon: shapely.Polygon | None = None
    is_building: bool = False
    role: str = "public"
    use: str | None = None
    presence: float = 1.0
    escape_factor: float = 1.0
    periods: dict[str, tuple[Array, Array]] | None = None  # counts and shares indoors, where day and night differ
    outlines: list[shapely.Geometry] = field(default_factory=list)  # that the points stand for

    def at_risk(self, period: str | None) -> "People":
        """Those who are there in a period, or on average, and do not escape."""
        counts, indoors = self.periods[period] if period and self.periods else (self.counts, self.indoors)
        return replace(self, counts=counts * self.escape_factor, indoors=indoors)

    @property
    def total(self) -> float:
        return float(self.counts.sum())

    @property
    def share_indoors(self) -> float | None:
        return float(self.counts @ self.indoors) / self.total if self.total else None


def _during(period: str, share: float | DayAndNight) -> float:
    return getattr(share, period) if isinstance(share, DayAndNight) else share


def people_at(
    group: PopulationGroup | Building, points: Array, counts: Array, by_period: bool, indoors: Array | None = None
) -> People:
    """`by_period` says that the weather tells day from night. `indoors` may override the group's, point by point."""
    differs = by_period or isinstance(group.occupancy, DayAndNight)
    shares = (
        _INDOORS if differs and isinstance(group, PopulationGroup) and not group.given("indoors") else group.indoors
    )
    own = np.full(len(counts), np.nan) if indoors is None else indoors
    periods = {
        period: (
            counts * _during(period, group.occupancy),
            np.nan_to_num(own, nan=_during(period, shares)),
        )
        for period in PERIODS
    }
    mean, inside = periods["day"]
    if varies := isinstance(group.occupancy, DayAndNight) or isinstance(shares, DayAndNight):
        mean = np.sum([PERIODS[period] * there for period, (there, _) in periods.items()], axis=0)
        inside = sum(PERIODS[period] * there * share for period, (there, share) in periods.items()) / (mean + 1e-300)
    use = group.use or ("residential" if group.role == "public" else None)
    judged = group.role, use, group.presence, group.escape_factor
    return People(
        group.name, mean, inside, points, None, isinstance(group, Building), *judged, periods if varies else None
    )


def placed_people(group: PopulationGroup | Building, by_period: bool) -> People:
    if not group.polygon:
        return people_at(group, np.array([group.at], dtype=float), np.array([group.people], dtype=float), by_period)
    polygon = shapely.orient_polygons(shapely.Polygon(group.polygon))
    count = polygon.area * group.levels / group.area_per_person if group.people is None else group.people
    return replace(people_at(group, np.empty((0, 2)), np.array([count], dtype=float), by_period), polygon=polygon)


def looks_like_degrees(points: Array, origin: Earth | None) -> bool:
    if (
        origin
        and points.any()
        and any((np.abs(points - pair) < 1).all() for pair in ([origin.lon, origin.lat], [origin.lat, origin.lon]))
    ):
        return True
    return bool(0 < np.ptp(points, axis=0).max() < 1 and np.abs(points).max() <= 180)


def relative_file(written: str, folder: Path) -> Path:
    """The file that a study names, with either kind of slash."""
    if "://" in written or PureWindowsPath(written).drive.startswith("\\\\"):
        raise BadValue("files are not read over a network.", "Copy it beside the study.", ("file",))
    return folder / written.replace("\\", "/")
