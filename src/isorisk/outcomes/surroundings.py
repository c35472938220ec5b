"""What a flammable cloud meets as the wind turns: ignition sources, people and congested areas."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from isorisk.numerals import Array
from isorisk.outcomes.model import Footprint
from isorisk.provenance import coefficients
from isorisk.shapes import lattice
from isorisk.study import Study
from isorisk.study.schema.surroundings import CongestedArea

_PER_MINUTE = coefficients("isorisk.frequency", "ignition_sources.csv")
_FEWEST_SECTORS = 240
_ANGLES = np.linspace(0, math.pi, 721)
_PEOPLE_CELL = 15.0  # m: people this close are one source
_LEAST_COVER = 0.02  # of an area, for the cloud to count as being in it


def _parts(rose: tuple[float, ...]) -> int:
    return math.ceil(_FEWEST_SECTORS / len(rose)) | 1  # an odd number keeps one centred on north


def fine_rose(rose: tuple[float, ...]) -> Array:
    """The same wind, in sectors narrow enough to tell where a cloud goes."""
    parts = _parts(rose)
    return np.roll(np.repeat(rose, parts), -(parts // 2)) / parts


@dataclass(frozen=True)
class Drift:
    """The flammable zone of one release, for the wind in each sector of the fine rose."""

    zone: Footprint
    at: tuple[float, float]
    rose: tuple[float, ...]

    @cached_property
    def bearings(self) -> Array:
        count = len(self.rose) * _parts(self.rose)
        return math.pi + np.arange(count) * math.tau / count

    def within_reach(self, points: Array) -> NDArray[np.intp]:
        return np.flatnonzero(np.hypot(*(points - self.at).T) < self.zone.reach)

    def covers(self, points: Array) -> Array:
        """From 0 to 1, [point, sector]."""
        east, north = (points - self.at).T
        off_axis = np.abs((np.arctan2(east, north)[:, None] - self.bearings + math.pi) % math.tau - math.pi)
        inside = self.zone.lethality(np.maximum(np.hypot(east, north), 0.1), _ANGLES).unprotected
        covered = np.take_along_axis(inside, np.rint(off_axis / _ANGLES[1]).astype(int), axis=1)
        return np.where(covered > 1e-4, covered, 0.0)


@dataclass(frozen=True)
class Area:
    spec: CongestedArea
    centre: tuple[float, float]
    volume: float
    sample: Array


@dataclass(frozen=True)
class Surroundings:
    points: Array
    quiet: Array  # each source's chance of lighting nothing in a minute
    present: Array
    areas: list[Area]

    @classmethod
    def of(cls, study: Study) -> "Surroundings":
        rows = [
            (
                *source.at,
                (1 - (source.probability or _PER_MINUTE.get(str(source.type), 0.0))) ** source.count,
                source.present,
            )
            for source in study.spec.ignition_sources
        ]
        for group in study.people if rows else ():
            points = (
                lattice(group.polygon, int(np.clip(group.polygon.area / _PEOPLE_CELL**2, 4, 400)))
                if group.polygon
                else group.points
            )
            counts = np.full(len(points), group.total / len(points)) if group.polygon else group.counts
            _, first, cell = np.unique(np.floor(points / _PEOPLE_CELL), axis=0, return_index=True, return_inverse=True)
            quiet = (1 - _PER_MINUTE["person"]) ** np.bincount(cell.ravel(), counts)
            rows += [(x, y, each, 1.0) for (x, y), each in zip(points[first].tolist(), quiet.tolist(), strict=True)]
        table, areas = np.array(rows).reshape(-1, 4), []
        for spec in study.spec.congested_areas:
            polygon = shapely.Polygon(spec.polygon)
            areas.append(Area(spec, polygon.centroid.coords[0], polygon.area * spec.height, lattice(polygon, 40)))
        return cls(table[:, :2], table[:, 2], table[:, 3], areas)

    def ignition(self, drift: Drift, lasting: float) -> Array:
        """By sector, the chance that some source lights the cloud. It lies over each for 1 to 30 minutes."""
        near = drift.within_reach(self.points)
        each = self.present[near] * (1 - self.quiet[near] ** min(max(lasting / 60, 1), 30))
        return 1 - np.prod(1 - each[:, None] * drift.covers(self.points[near]), axis=0)

    def congestion(self, drift: Drift) -> Iterator[tuple[Area, Array, float]]:
        """Each area that the cloud can enter: 1 in the sectors where it is the worst, and the most it is filled."""
        areas = [area for area in self.areas if len(drift.within_reach(area.sample))]
        if not areas:
            return
        cover = np.array([drift.covers(area.sample).mean(axis=0) for area in areas])
        filled = cover * (cover >= _LEAST_COVER) * [[area.volume] for area in areas]
        worst = np.argmax(filled * [[area.spec.strength] for area in areas], axis=0)
        for index, area in enumerate(areas):
            if (winds := (worst == index) & (filled[index] > 0)).any():
                yield area, winds.astype(float), float(filled[index, winds].max())
