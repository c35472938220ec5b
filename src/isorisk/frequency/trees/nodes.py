"""A decision diagram as arrays, on which probabilities are computed a level at a time."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from oxidd.bcdd import BCDDFunction, BCDDManager

from isorisk.numerals import Array

Indices = NDArray[np.int64]


@dataclass(frozen=True)
class Nodes:
    """Each node stands for a function and for its negation: the *edges* 2i and 2i + 1. Edge 0 is true.

    Carrying both probabilities, and never taking one from 1, keeps a result of 1e-15 exact.
    """

    level: Indices  # by node; children come before their parents, and the constant is below every level
    high: Indices  # by node: the edge to follow if its event occurs
    low: Indices
    roots: list[int]
    layers: list[tuple[int, Indices]]  # each level with its nodes, from the bottom up

    @classmethod
    def of(cls, manager: BCDDManager, functions: Sequence[BCDDFunction]) -> "Nodes":
        # OxiDD's text export is a hundred times quicker than visiting its nodes from Python.
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch) / "diagram"
            manager.export_dddmp(path, functions, ascii=True)
            head, _, body = path.read_bytes().partition(b".nodes\n")
        header = {line.split()[0]: line.split()[1:] for line in head.decode().splitlines()}
        table = np.fromstring(body.removesuffix(b".end\n").replace(b"T", b"-1"), dtype=np.int64, sep=" ").reshape(-1, 4)
        level = np.array([*header[".ids"], manager.num_vars()], dtype=np.int64)[table[:, 1]]

        def edges(numbers: Indices) -> Indices:
            return np.maximum(2 * (np.abs(numbers) - 1) + (numbers < 0), 0)

        order = np.argsort(-level, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(level[order])) + 1)[1:]
        roots = edges(np.array(header[".rootids"], dtype=np.int64)).tolist()
        return cls(level, edges(table[:, 2]), edges(table[:, 3]), roots, [(int(level[g[0]]), g) for g in groups])

    def probabilities(self, chances: Array) -> Array:
        """By edge, given each level's chance."""
        value = np.zeros(2 * len(self.level))
        value[0] = 1
        for level, nodes in self.layers:
            p, high, low = chances[level], self.high[nodes], self.low[nodes]
            value[2 * nodes] = p * value[high] + (1 - p) * value[low]
            value[2 * nodes + 1] = p * value[high ^ 1] + (1 - p) * value[low ^ 1]
        return value

    def conditionals(self, roots: dict[int, float], chances: Array, value: Array) -> tuple[Array, Array, Array]:
        """By level, the weighted sum of `roots` if its event occurs, if it does not, and their difference.

        One pass from the top finds the chance of reaching each edge. A path either tests a level or passes it.
        """
        reach, count = np.zeros(len(value)), len(chances)
        tested, change = np.zeros((2, count)), np.zeros(count)
        landing, passed = np.zeros(count + 1), np.zeros(count)  # what the edges so far carry to each level

        def descend(edges: Indices, weights: Array) -> None:
            np.add.at(reach, edges, weights)
            np.add.at(landing, self.level[edges // 2], weights * value[edges])

        descend(np.array(list(roots)), np.array(list(roots.values())))
        layers = dict(self.layers)
        for level in range(count):
            passed[level] = landing[level + 1 :].sum()  # a sum alone, so that an exact zero stays zero
            if (nodes := layers.get(level)) is None:
                continue
            edges = np.concatenate([2 * nodes, 2 * nodes + 1])
            edges = edges[reach[edges] > 0]
            weights, high, low = reach[edges], self.high[edges // 2] ^ (edges & 1), self.low[edges // 2] ^ (edges & 1)
            tested[:, level] = weights @ value[high], weights @ value[low]
            change[level] = weights @ (value[high] - value[low])
            descend(high, weights * chances[level])
            descend(low, weights * (1 - chances[level]))
        return tested[0] + passed, tested[1] + passed, change
