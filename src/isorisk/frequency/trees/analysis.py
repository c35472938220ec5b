"""Everything that `isorisk tree` reports of a set of trees."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from isorisk._version import __version__
from isorisk.errors import quoted
from isorisk.frequency.trees.diagram import Budget
from isorisk.frequency.trees.logic import EventTree, Logic
from isorisk.frequency.trees.sheets import Sheet, sheets_of
from isorisk.frequency.trees.solver import DEFINITIONS, CutSet, Importance, Solution, Solver, sequence_targets
from isorisk.records import NOT_IN_JSON, plain_data


@dataclass(frozen=True)
class Wanted:
    count: bool = False
    listed: int = 0
    importance: bool = False
    drawings: bool = False


@dataclass(frozen=True)
class TreeResult:
    """One of `probability` and `frequency` is None."""

    top: str
    probability: float | None
    frequency: float | None
    cut_sets: int | None
    likeliest: list[CutSet]
    importance: list[Importance]
    sheets: list[Sheet] = field(metadata=NOT_IN_JSON)
    values: dict[str, float] = field(metadata=NOT_IN_JSON)  # of the gates on the sheets


@dataclass(frozen=True)
class SequenceResult:
    """`probability` is given the start; `frequency` is known if the start has one."""

    name: str
    event_tree: str
    probability: float | None
    frequency: float | None


@dataclass(frozen=True)
class DrawnEventTree:
    tree: EventTree
    start: float
    path_values: list[float]
    is_frequency: bool


@dataclass(frozen=True)
class TreeAnalysis:
    isorisk_version: str
    trees: list[TreeResult]
    sequences: list[SequenceResult]
    definitions: dict[str, str]
    warnings: list[str]
    event_trees: list[DrawnEventTree] = field(metadata=NOT_IN_JSON)
    solver: Solver = field(metadata=NOT_IN_JSON)

    def to_dict(self) -> dict[str, Any]:
        data = plain_data(self)
        for row in (row for tree in data["trees"] for row in tree["importance"]):
            row |= {key: "infinite" for key, value in row.items() if value == math.inf}  # JSON has no infinity
        return data


def analyse(logic: Logic, wanted: Wanted, budget: Budget, progress: Callable[[str, int, int], None]) -> TreeAnalysis:
    solver, warnings = Solver(logic, budget), list(logic.warnings)
    tops = logic.tops()
    trees: list[TreeResult] = []
    for top in tops:
        progress("Fault trees", len(trees), len(tops))
        trees.append(_fault_tree(solver, top, wanted))
    sequences, drawn = [], []
    for tree in logic.event_trees:
        paths = solver.paths(tree)
        solution = Solution(solver, [*(gate for _, gate, _ in paths), *([tree.start] if tree.start else [])])
        start, is_frequency = solution.value({tree.start: 1}) if tree.start else 1.0, tree.start in solver.frequencies
        values = {name: solution.value(target) for name, target in sequence_targets(paths).items()}
        sequences += [
            SequenceResult(name, tree.name, value / start if start else None, value if is_frequency else None)
            for name, value in values.items()
        ]
        if not math.isclose(total := math.fsum(values.values()), start, rel_tol=1e-6):
            warnings.append(
                f"The sequences of {quoted(tree.name)} sum to {total:.4g}, and not to its start of {start:.4g}."
            )
        drawn.append(
            DrawnEventTree(tree, start, [solution.value({gate: factor}) for _, gate, factor in paths], is_frequency)
        )
    return TreeAnalysis(
        __version__, trees, sequences, DEFINITIONS if wanted.importance else {}, warnings, drawn, solver
    )


def _fault_tree(solver: Solver, top: str, wanted: Wanted) -> TreeResult:
    sheets = sheets_of(solver.logic, top) if wanted.drawings else []
    gates = [name for sheet in sheets for name in sheet.names() if name in solver.logic.gates]
    solution = Solution(solver, [top, *gates])
    value, is_frequency = solution.value({top: 1}), top in solver.frequencies
    count, likeliest = solution.cut_sets(top, wanted.listed) if wanted.count or wanted.listed else (None, [])
    return TreeResult(
        top,
        None if is_frequency else value,
        value if is_frequency else None,
        count,
        likeliest,
        solution.importance({top: 1}) if wanted.importance else [],
        sheets,
        {name: solution.value({name: 1}) for name in gates},
    )
