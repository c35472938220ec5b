"""The main causes of risk at each place of the map."""

import numpy as np
from numpy.typing import NDArray

from isorisk.numerals import Array

_KEPT = 3
_MOST_ACROSS = 220


class Causes:
    """The largest few contributions, on every `stride`-th line of a grid whose points come first among others."""

    def __init__(self, rows: int, columns: int) -> None:
        self.stride = -(-max(rows, columns) // _MOST_ACROSS)
        watched = np.arange(rows * columns).reshape(rows, columns)[:: self.stride, :: self.stride]
        self.shape, self.watched = watched.shape, watched.ravel()
        self.groups: list[list[int]] = []  # of scenarios
        self.group: NDArray[np.intp] = np.zeros((_KEPT, watched.size), dtype=np.intp)
        self.risk = np.zeros((_KEPT, watched.size))

    def add(self, scenarios: list[int], risk: Array) -> None:
        """`risk` is at the watched points."""
        entering = np.flatnonzero(risk > self.risk[-1])
        values = np.vstack([self.risk[:, entering], risk[entering]])
        groups = np.vstack([self.group[:, entering], np.full(len(entering), len(self.groups))])
        order = np.argsort(-values, axis=0)[:_KEPT]
        self.risk[:, entering], self.group[:, entering] = (
            np.take_along_axis(each, order, 0) for each in (values, groups)
        )
        self.groups.append(scenarios)
