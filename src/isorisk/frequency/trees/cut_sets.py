"""Minimal cut sets, held on a zero-suppressed diagram: counted without being listed."""

import heapq
import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from oxidd.bcdd import BCDDFunction
from oxidd.util import BooleanOperator
from oxidd.zbdd import ZBDDFunction, ZBDDManager

from isorisk.frequency.trees.diagram import Budget
from isorisk.frequency.trees.nodes import Indices, Nodes


def _needed(nodes: Nodes) -> Iterator[tuple[int, Indices, Indices, Indices]]:
    """From the bottom up: each level, the edges there that the root reaches, and their two children."""
    reached = np.zeros(2 * len(nodes.level), dtype=bool)
    reached[nodes.roots[0]] = True
    layers = []
    for level, members in reversed(nodes.layers):
        edges = np.concatenate([2 * members, 2 * members + 1])
        edges = edges[reached[edges]]
        high, low = nodes.high[edges // 2] ^ (edges & 1), nodes.low[edges // 2] ^ (edges & 1)
        reached[high] = reached[low] = True
        layers.append((level, edges, high, low))
    return reversed(layers)


def monotone_hull(function: BCDDFunction, negated: Iterable[int], budget: Budget) -> BCDDFunction:
    """True wherever some subset of the events that occur would make `function` true: its NOTs are dropped."""
    for level in sorted(negated, reverse=True):
        budget.check_time()
        event = function.manager.var(level)
        function |= function.apply_exists(BooleanOperator.AND, ~event, event)
    return function


class CutSets:
    def __init__(self, nodes: Nodes, levels: int, budget: Budget) -> None:
        """`nodes` holds one function, with no NOT in it."""
        size = min(budget.nodes, 40 * len(nodes.level) + 100 * levels + 1_000_000)
        self._manager = manager = ZBDDManager(size, size // 4, 1)
        manager.add_vars(levels)
        sets: dict[int, ZBDDFunction] = {0: manager.base(), 1: manager.empty()}
        for level, edges, high, low in _needed(nodes):
            budget.check_time()
            event = manager.singleton(level)
            # Rauzy: a set needs this event only if it is minimal with it and is not a cut set without it.
            for edge, one, zero in zip(edges.tolist(), high.tolist(), low.tolist(), strict=True):
                sets[edge] = event.make_node(sets[one] - sets[zero], sets[zero])
        self._root, self._levels = sets[nodes.roots[0]], levels

    def count(self) -> int:
        return self._root.sat_count(self._levels)

    def likeliest(self, chances: Sequence[float], wanted: int) -> list[tuple[list[int], float]]:
        """The levels and the product of each, by a best-first search that knows the best below every node."""
        best = {self._manager.base(): 1.0, self._manager.empty(): -1.0}
        waiting = [self._root]
        while waiting:
            node = waiting[-1]
            children = () if node in best else node.cofactors() or ()
            if unknown := [child for child in children if child not in best]:
                waiting += unknown
                continue
            if children:
                best[node] = max(chances[node.node_level() or 0] * best[children[0]], best[children[1]])
            waiting.pop()
        order = itertools.count(0, -1)
        found: list[tuple[list[int], float]] = []
        queue: list[tuple[float, int, ZBDDFunction, float, list[int]]] = [(-best[self._root], 0, self._root, 1.0, [])]
        while queue and len(found) < wanted:
            _, _, node, product, chosen = heapq.heappop(queue)
            if (pair := node.cofactors()) is None:
                found += [(chosen, product)] if best[node] > 0 else []
                continue
            level = node.node_level() or 0
            for child, weight, members in (
                (pair[1], product, chosen),
                (pair[0], product * chances[level], [*chosen, level]),
            ):
                if best[child] >= 0:  # rounded, so that equal sets are finished one by one and not all at once
                    heapq.heappush(queue, (-float(f"{weight * best[child]:.10e}"), next(order), child, weight, members))
        return found
