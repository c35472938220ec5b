"""Gates, basic events and event trees, wherever they were written."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from isorisk.errors import InputError, Problem, Problems, did_you_mean, quoted

Operator = Literal["and", "or", "at_least", "not", "xor", "inhibit", "priority_and"]


@dataclass(frozen=True)
class Place:
    file: str | None = None
    line: int | None = None

    def problem(self, subject: str, cause: str, remedy: str) -> Problem:
        return Problem(cause, remedy, self.file, self.line, subject)


@dataclass(frozen=True)
class Gate:
    """An inhibit gate's last input is its condition. A priority AND's is the chance of the right order."""

    operator: Operator
    inputs: tuple[str, ...]
    least: int = 0
    label: str = ""
    place: Place = Place()
    unnamed: bool = False  # a part of a formula, which its author gave no name


@dataclass(frozen=True)
class BasicEvent:
    value: float  # a probability, or a frequency per year
    is_frequency: bool = False
    label: str = ""
    place: Place = Place()


@dataclass(frozen=True)
class CommonCause:
    """`factors[k]` is the model's factor for k members failing together."""

    name: str
    members: tuple[str, ...]
    model: str
    probability: float
    factors: Mapping[int, float]
    place: Place = Place()


@dataclass(frozen=True)
class Requirement:
    """On a path of an event tree: a gate or event occurs, or does not."""

    name: str
    occurs: bool = True


@dataclass(frozen=True)
class HouseSetting:
    name: str
    value: bool


Step = Requirement | HouseSetting | float  # a number is a branch's own probability


@dataclass(frozen=True)
class Branch:
    """Steps, and then either a question with a branch for each answer, or the name of the sequence."""

    steps: tuple[Step, ...]
    question: str = ""
    answers: tuple[tuple[str, "Branch"], ...] = ()
    sequence: str = ""

    def paths(self, before: tuple[Step, ...] = ()) -> Iterator[tuple[str, tuple[Step, ...]]]:
        if not self.answers:
            yield self.sequence, before + self.steps
        for _, branch in self.answers:
            yield from branch.paths(before + self.steps)


@dataclass(frozen=True)
class EventTree:
    name: str
    root: Branch
    start: str | None = None  # the gate or event that starts it; with none, sequences are conditional
    place: Place = Place()


@dataclass
class Logic:
    gates: dict[str, Gate] = field(default_factory=dict)
    events: dict[str, BasicEvent] = field(default_factory=dict)
    houses: dict[str, bool] = field(default_factory=dict)
    common_causes: list[CommonCause] = field(default_factory=list)
    event_trees: list[EventTree] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __contains__(self, name: str) -> bool:
        return name in self.gates or name in self.events or name in self.houses

    def define(self, name: str, thing: Gate | BasicEvent | bool, place: Place) -> None:
        if name in self:
            raise InputError(place.problem(quoted(name), "this name is defined twice.", "Rename or remove one."))
        if isinstance(thing, Gate):
            self.gates[name] = thing
        elif isinstance(thing, BasicEvent):
            self.events[name] = thing
        else:
            self.houses[name] = thing

    def tops(self) -> list[str]:
        """The gates that no other uses. Being asked in an event tree is no such use."""
        inputs: set[str] = set()
        waiting = [name for gate in self.gates.values() if not gate.unnamed for name in gate.inputs]
        while waiting:
            if (name := waiting.pop()) not in inputs and name in self.gates:
                inputs.add(name)
                waiting += self.gates[name].inputs if self.gates[name].unnamed else ()
        return [name for name, gate in self.gates.items() if name not in inputs and not gate.unnamed]

    def undefined(self, name: str, subject: str, place: Place) -> Problem:
        hint = did_you_mean(name, [*self.gates, *self.events, *self.houses][:5000])
        return place.problem(subject, f"{quoted(name)} is not defined.", hint or "Define it as a gate or an event.")


def inputs_first(gates: Mapping[str, Gate], roots: Iterable[str]) -> list[str]:
    """The gates under `roots`, each after its inputs. Raises on a cycle."""
    order: dict[str, None] = {}
    trail: dict[str, Iterator[str]] = {"": iter(roots)}
    while trail:
        name = next(next(reversed(trail.values())), None)
        if name is None:
            order[trail.popitem()[0]] = None
        elif name in trail:
            loop = [*list(trail)[list(trail).index(name) :], name]
            shown = " -> ".join(loop if len(loop) < 12 else [*loop[:5], "...", *loop[-5:]])
            raise InputError(
                gates[name].place.problem(f"gate {quoted(name)}", f"it is in a cycle: {shown}.", "Break it.")
            )
        elif name in gates and name not in order:
            trail[name] = iter(gates[name].inputs)
    return list(order)[:-1]


def frequencies_of(logic: Logic) -> set[str]:
    """Check the logic, and give the names of the gates and events that are frequencies and not probabilities."""
    problems = Problems()
    for name, gate in logic.gates.items():
        missing = [each for each in gate.inputs if each not in logic][: max(100 - len(problems), 0)]
        problems += [logic.undefined(each, f"gate {quoted(name)}", gate.place) for each in missing]
    with problems.gathering():
        order = inputs_first(logic.gates, logic.gates)
    problems.raise_if_any()
    found = {name for name, event in logic.events.items() if event.is_frequency}
    for name in order:
        gate = logic.gates[name]
        if rates := [each for each in gate.inputs if each in found]:
            found.add(name)
            if wrong := _mixing(gate, rates):
                problems.append(gate.place.problem(f"gate {quoted(name)}", *wrong))
    for tree in logic.event_trees:
        subject = f"event tree {quoted(tree.name)}"
        asked = {step.name for _, steps in tree.root.paths() for step in steps if isinstance(step, Requirement)}
        problems += [
            logic.undefined(name, subject, tree.place)
            for name in asked | {tree.start or ""}
            if name and name not in logic
        ]
        for name in asked & found:
            problems.append(
                tree.place.problem(subject, f"{quoted(name)} is a frequency.", "A branch needs a probability.")
            )
    problems.raise_if_any()
    return found


def _mixing(gate: Gate, rates: list[str]) -> tuple[str, str] | None:
    named = " and ".join(map(quoted, rates[:3]))
    if gate.operator == "or":
        others = [name for name in gate.inputs if name not in rates]
        cause = f"it adds the frequency {named} to the probability {quoted(others[0])}." if others else ""
        return (cause, "Give every input as a frequency, or every one as a probability.") if others else None
    if gate.operator not in ("and", "inhibit"):
        return f"this kind of gate cannot take the frequency {named}.", "Give it probabilities."
    if len(rates) > 1:
        return (
            f"it multiplies the frequencies {named}.",
            "Keep one, and give the others as the chance of being in that state.",
        )
    if gate.operator == "inhibit" and gate.inputs[-1] in rates:
        return f"its condition {named} is a frequency.", "A condition is a probability."
    return None
