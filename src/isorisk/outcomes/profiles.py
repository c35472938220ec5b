"""Reading distances off a quantity that is tabulated along the wind."""

import numpy as np

from isorisk.numerals import Array
from isorisk.outcomes.model import FARTHEST_REACH

DISTANCES = np.geomspace(0.02, FARTHEST_REACH, 390)


def last_crossing(distances: Array, values: Array, level: float) -> float:
    """The farthest distance at which `values` is at `level` or more, or 0 if it never is."""
    above = np.flatnonzero(values >= level)
    if not len(above):
        return 0.0
    i = above[-1]
    if i == len(values) - 1:
        return float(distances[-1])
    share = (values[i] - level) / (values[i] - values[i + 1])
    return float(distances[i] * (distances[i + 1] / distances[i]) ** share)
