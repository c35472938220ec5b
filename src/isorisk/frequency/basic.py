"""Frequencies [1/yr] from a count of parts or from a lognormal estimate."""

import math
from collections.abc import Iterable
from statistics import NormalDist


def parts_count(parts: Iterable[tuple[float, float]]) -> float:
    """Σ count × frequency: the failure of any one part is the event.

    >>> round(parts_count([(7, 1e-5), (1, 5e-4), (1, 1e-5)]), 8)
    0.00058
    """
    return math.fsum(count * frequency for count, frequency in parts)


def lognormal_mean(median: float, error_factor: float) -> float:
    """The mean of a lognormal whose 95th percentile is `error_factor` times its median.

    >>> round(lognormal_mean(1, 3), 2)
    1.25
    """
    sigma = math.log(error_factor) / NormalDist().inv_cdf(0.95)
    return median * math.exp(sigma**2 / 2)
