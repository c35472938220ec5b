"""Exact values of gates and sequences, with their cut sets and the importance of each basic event."""

import copy
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from oxidd.util import DDMemoryError

from isorisk.frequency.trees import diagram
from isorisk.frequency.trees.common_cause import expanded
from isorisk.frequency.trees.cut_sets import CutSets, monotone_hull
from isorisk.frequency.trees.logic import (
    EventTree,
    Gate,
    HouseSetting,
    Logic,
    Place,
    Requirement,
    Step,
    frequencies_of,
    inputs_first,
)
from isorisk.frequency.trees.nodes import Nodes

# A frequency is the chance of its event in a moment, over that moment's length. In a moment this short
# two such events never meet, so the exact probability gives the exact frequency.
_MOMENT = 2.0**-300  # years

DEFINITIONS = {
    "fussell_vesely": "(Q − Q0) / Q: the share of the result that goes if the event never occurs",
    "birnbaum": "Q1 − Q0: the change in the result per change in the event's value",
    "risk_achievement_worth": "Q1 / Q: the factor by which the result grows if the event is certain",
    "risk_reduction_worth": "Q / Q0: the factor by which the result falls if the event never occurs",
}


@dataclass(frozen=True)
class Importance:
    event: str
    value: float
    is_frequency: bool
    fussell_vesely: float | None
    birnbaum: float
    risk_achievement_worth: float | None  # none for a frequency, which cannot be certain
    risk_reduction_worth: float | None


@dataclass(frozen=True)
class CutSet:
    events: list[str]
    value: float


class Solution:
    """Several gates on one diagram. A target is a weighted sum of them, as a sequence is of its paths."""

    def __init__(self, solver: "Solver", roots: Sequence[str]) -> None:
        self._solver, self._logic = solver, solver.logic
        with solver.within_budget(roots[0]):
            self._diagram = diagram.build(solver.logic, list(dict.fromkeys(roots)), solver.budget)
        self._events = [solver.logic.events[name] for name in self._diagram.events]
        self._nodes = Nodes.of(self._diagram.manager, list(self._diagram.roots.values()))
        self._edges = dict(zip(self._diagram.roots, self._nodes.roots, strict=True))
        self._evaluate()

    def revalued(self, logic: Logic) -> "Solution":
        """For the same gates, with the events' values taken from `logic`."""
        other, events = copy.copy(self), expanded(logic).events
        other._events = [events[name] for name in self._diagram.events]
        other._evaluate()
        return other

    def _evaluate(self) -> None:
        self._chances = np.array([event.value * (_MOMENT if event.is_frequency else 1) for event in self._events])
        self._values = self._nodes.probabilities(self._chances)

    def _per_year(self, name: str) -> float:
        return 1 / _MOMENT if name in self._solver.frequencies else 1.0

    def value(self, target: Mapping[str, float]) -> float:
        return math.fsum(
            weight * self._values[self._edges[name]] * self._per_year(name) for name, weight in target.items()
        )

    def importance(self, target: Mapping[str, float]) -> list[Importance]:
        """Most important first."""
        roots: dict[int, float] = defaultdict(float)
        for name, weight in target.items():
            roots[self._edges[name]] += weight * self._per_year(name)
        total, found = self.value(target), []
        columns = (column.tolist() for column in self._nodes.conditionals(roots, self._chances, self._values))
        for name, event, certain, never, change in zip(self._diagram.events, self._events, *columns, strict=True):
            birnbaum = change * (_MOMENT if event.is_frequency else 1)
            found.append(
                Importance(
                    name,
                    event.value,
                    event.is_frequency,
                    fussell_vesely=birnbaum * event.value / total if total else None,
                    birnbaum=birnbaum,
                    risk_achievement_worth=None if event.is_frequency else _ratio(certain, total),
                    risk_reduction_worth=_ratio(total, never),
                )
            )
        return sorted(found, key=lambda each: (-round(each.fussell_vesely or 0, 12), each.event))

    def cut_sets(self, name: str, listed: int) -> tuple[int, list[CutSet]]:
        """How many minimal cut sets there are, and the likeliest. Negated events are dropped from them."""
        gates, names = self._logic.gates, self._diagram.events
        nots = [each for each in inputs_first(gates, [name]) if gates[each].operator in ("not", "xor")]
        negated = {each for gate in inputs_first(gates, nots) for each in gates[gate].inputs}
        budget, nodes = self._solver.budget, replace(self._nodes, roots=[self._edges[name]])
        with self._solver.within_budget(name):
            if levels := [level for level, event in enumerate(names) if event in negated]:
                roomy = diagram.with_room_to_spare(self._logic, name, names, budget)
                nodes = Nodes.of(roomy.manager, [monotone_hull(roomy.roots[name], levels, budget)])
            sets = CutSets(nodes, len(names), budget)
            likeliest = sets.likeliest([event.value for event in self._events], listed) if listed else []
        return sets.count(), [CutSet(sorted(names[level] for level in levels), value) for levels, value in likeliest]


def _ratio(above: float, below: float) -> float | None:
    return above / below if below else math.inf if above else None


class Solver:
    def __init__(self, logic: Logic, budget: diagram.Budget) -> None:
        self.logic = expanded(logic)
        self.frequencies = frequencies_of(self.logic)
        self.budget = budget
        self._made = 0

    @contextmanager
    def within_budget(self, name: str) -> Iterator[None]:
        try:
            yield
        except (DDMemoryError, TimeoutError) as error:
            gate = self.logic.gates.get(name)
            raise self.budget.refusal(
                gate.label if gate and gate.unnamed else name, gate.place if gate else Place(), error
            ) from None

    def paths(self, tree: EventTree) -> list[tuple[str, str, float]]:
        """For each path from top to bottom: its sequence, a gate for all that it requires, and its own factor."""
        copies: dict[tuple[str, frozenset[tuple[str, bool]]], str] = {}
        return [(sequence, *self._path(tree, steps, copies)) for sequence, steps in tree.root.paths()]

    def _path(
        self, tree: EventTree, steps: Sequence[Step], copies: dict[tuple[str, frozenset[tuple[str, bool]]], str]
    ) -> tuple[str, float]:
        self.logic.houses = self.logic.houses | {"\0True": True, "\0False": False}
        inputs, factor, settings = [tree.start or "\0True"], 1.0, {}
        for step in steps:
            if isinstance(step, HouseSetting):
                settings[step.name] = step.value
            elif isinstance(step, Requirement):
                key = step.name, frozenset(settings.items())
                if key not in copies:
                    copies[key] = self._with_houses(step.name, settings)
                inputs.append(copies[key] if step.occurs else self._make(Gate("not", (copies[key],))))
            else:
                factor *= step
        name = self._make(Gate("and", tuple(inputs), label=tree.name, place=tree.place))
        if tree.start in self.frequencies:
            self.frequencies.add(name)
        return name, factor

    def _with_houses(self, root: str, settings: Mapping[str, bool]) -> str:
        """A copy of the gates under `root` that depend on these house events, with the events set."""
        renamed = {name: f"\0{value}" for name, value in settings.items()}
        for name in inputs_first(self.logic.gates, [root]) if settings else ():
            gate = self.logic.gates[name]
            if any(each in renamed for each in gate.inputs):
                renamed[name] = self._make(replace(gate, inputs=tuple(renamed.get(each, each) for each in gate.inputs)))
        return renamed.get(root, root)

    def _make(self, gate: Gate) -> str:
        self._made += 1
        self.logic.gates[name := f"\0{self._made}"] = replace(gate, unnamed=True)
        return name


def sequence_targets(paths: Sequence[tuple[str, str, float]]) -> dict[str, dict[str, float]]:
    targets: dict[str, dict[str, float]] = defaultdict(dict)
    for sequence, gate, factor in paths:
        targets[sequence][gate] = factor
    return targets
