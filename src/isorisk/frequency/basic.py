"""Frequencies [1/yr] from a count of parts."""

import math
from collections.abc import Iterable


def parts_count(parts: Iterable[tuple[float, float]]) -> float:
    """Σ count × frequency: the failure of any one part is the event.

    >>> round(parts_count([(7, 1e-5), (1, 5e-4), (1, 1e-5)]), 8)
    0.00058
    """
    return math.fsum(count * frequency for count, frequency in parts)
