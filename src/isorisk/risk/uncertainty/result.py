"""Bands on the results."""

from dataclasses import dataclass, field

import shapely

from isorisk.records import NOT_IN_JSON


@dataclass(frozen=True)
class Band:
    mean: float
    p5: float
    p50: float
    p95: float


@dataclass(frozen=True)
class ContourBand:
    individual_risk: float
    percentile: int
    area: float
    max_distance: float
    cut_off: bool
    shape: shapely.Geometry = field(repr=False, metadata=NOT_IN_JSON)


@dataclass(frozen=True)
class Breach:
    measure: str
    subject: str
    chance_intolerable: float
    chance_not_acceptable: float


@dataclass(frozen=True)
class Influence:
    input: str
    share: float  # of the variance of the PLL's ranks


@dataclass(frozen=True)
class UncertaintyResult:
    samples: int
    seed: int
    runs: int  # of the physics
    pll: Band
    convergence: Band  # the relative standard error of each figure of `pll`
    fn: list[tuple[float, Band]]
    receptors: dict[str, Band]
    contours: list[ContourBand]
    criteria: list[Breach]
    ranking: list[Influence]
