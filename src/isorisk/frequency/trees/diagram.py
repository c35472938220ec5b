"""Building binary decision diagrams with OxiDD, within a budget of memory and time."""

import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import and_, or_, xor

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDMemoryError

from isorisk.errors import InputError, quoted
from isorisk.frequency.trees.logic import Gate, Logic, Place, inputs_first

MOST_EVENTS = 20_000
_BYTES_PER_NODE = 64  # with its share of the tables and caches

# The order of the events decides a diagram's size, and no one order suits every tree. So several are tried
# with few nodes before any is given them all. Each sorts a gate's inputs for a depth-first walk.
_ATTEMPTS = (("largest", 500_000), ("smallest", 500_000), ("shared", 2_000_000), ("largest", None), ("written", None))


@dataclass(frozen=True)
class Budget:
    megabytes: float = 2000.0
    seconds: float = 120.0
    started: float = field(default_factory=time.monotonic)

    @property
    def nodes(self) -> int:
        return int(self.megabytes * 1e6 / _BYTES_PER_NODE)

    def check_time(self) -> None:
        if time.monotonic() - self.started > self.seconds:
            raise TimeoutError

    def refusal(self, name: str, place: Place, error: Exception) -> InputError:
        spent = f"{self.seconds:g} s" if isinstance(error, TimeoutError) else f"{self.megabytes:g} MB"
        remedy = "Raise the time or memory limit, or split the tree into parts that share no events."
        return InputError(place.problem(quoted(name), f"the tree is too large for this in {spent}.", remedy))


@dataclass(frozen=True)
class Diagram:
    manager: BCDDManager
    events: list[str]  # by level, from the top
    roots: dict[str, BCDDFunction]


def build(logic: Logic, roots: Sequence[str], budget: Budget) -> Diagram:
    """Raises `DDMemoryError` or `TimeoutError` if the budget does not suffice."""
    order = inputs_first(logic.gates, roots)
    keys = _sort_keys(logic.gates, order)
    for attempt, (heuristic, nodes) in enumerate(_ATTEMPTS, start=1):
        events = _event_order(logic, roots, keys[heuristic])
        if len(events) > MOST_EVENTS:
            cause = f"it has {len(events):,} basic events, over the limit of {MOST_EVENTS:,}."
            raise InputError(Place().problem(quoted(roots[0]), cause, "Split the tree."))
        try:
            return _build(logic, order, roots, events, min(nodes or budget.nodes, budget.nodes), budget)
        except DDMemoryError:
            if attempt == len(_ATTEMPTS):
                raise
    raise AssertionError


def with_room_to_spare(logic: Logic, root: str, events: list[str], budget: Budget) -> Diagram:
    """One gate again, in an order that is known to work and with all the nodes of the budget."""
    return _build(logic, inputs_first(logic.gates, [root]), [root], events, budget.nodes, budget)


def _sort_keys(gates: Mapping[str, Gate], order: Sequence[str]) -> dict[str, Callable[[str], int]]:
    uses = Counter(name for gate in order for name in gates[gate].inputs)
    below = {name: 1 << bit for bit, name in enumerate(name for name in uses if name not in gates)}
    for gate in order:
        below[gate] = reduce(or_, (below[name] for name in gates[gate].inputs))
    size = {name: events.bit_count() for name, events in below.items()}
    return {
        "largest": lambda name: -size[name],
        "smallest": size.__getitem__,
        "shared": lambda name: -uses[name],
        "written": lambda _: 0,
    }


def _event_order(logic: Logic, roots: Sequence[str], key: Callable[[str], int]) -> list[str]:
    seen: dict[str, None] = {}
    waiting = list(reversed(roots))
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen[name] = None
            if name in logic.gates:
                waiting += sorted(logic.gates[name].inputs, key=key)[::-1]
    return [name for name in seen if name in logic.events]


def _build(
    logic: Logic, order: Sequence[str], roots: Sequence[str], events: list[str], nodes: int, budget: Budget
) -> Diagram:
    manager = BCDDManager(max(nodes, 2 * len(events) + 16), max(nodes // 4, 16), 1)
    manager.add_vars(len(events))
    functions = {name: manager.var(level) for level, name in enumerate(events)}
    functions |= {name: manager.true() if value else manager.false() for name, value in logic.houses.items()}
    uses = Counter([*roots, *(name for gate in order for name in logic.gates[gate].inputs)])
    for name in order:
        gate = logic.gates[name]
        functions[name] = _apply(gate, [functions[each] for each in gate.inputs], manager, budget)
        for each in gate.inputs:
            uses[each] -= 1
            if not uses[each]:
                del functions[each]  # its nodes can now be reclaimed
    return Diagram(manager, events, {name: functions[name] for name in roots})


def _apply(gate: Gate, inputs: list[BCDDFunction], manager: BCDDManager, budget: Budget) -> BCDDFunction:
    if gate.operator == "not":
        return ~inputs[0]
    inputs.sort(key=lambda function: -(function.node_level() or 0))  # from the bottom up, little is rebuilt
    if gate.operator == "at_least":
        at_least = [manager.true(), *[manager.false()] * gate.least]
        for function in inputs:
            budget.check_time()
            at_least[1:] = [function.ite(at_least[k], at_least[k + 1]) for k in range(gate.least)]
        return at_least[-1]
    operation, result = {"or": or_, "xor": xor}.get(gate.operator, and_), inputs[0]
    for function in inputs[1:]:
        budget.check_time()
        result = operation(result, function)
    return result
