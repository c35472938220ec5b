"""A study's trees, and those of the files that it names, as one body of logic."""

import math
from pathlib import Path

from isorisk.errors import BadValue, InputError, Problems, quoted
from isorisk.files import checksum, read_bytes
from isorisk.frequency import reliability
from isorisk.frequency.openpsa.event_trees import read_open_psa
from isorisk.frequency.openpsa.reader import MOST_BYTES
from isorisk.frequency.trees.common_cause import FIRST_LEVEL
from isorisk.frequency.trees.logic import (
    BasicEvent,
    Branch,
    CommonCause,
    EventTree,
    Gate,
    Logic,
    Operator,
    Place,
    Requirement,
    Step,
)
from isorisk.study.locator import Locator
from isorisk.study.people import relative_file
from isorisk.study.schema.trees import CommonCauseEntry, EventEntry, GateEntry, Question, Trees
from isorisk.study.study import InputFile
from isorisk.units.quantities import YEAR


def study_logic(trees: Trees, folder: Path, locator: Locator, files: list[InputFile], problems: Problems) -> Logic:
    def place(*path: str | int) -> Place:
        return Place(locator.file, locator.line(("trees", *path)))

    logic, contents = Logic(), []
    for position, name in enumerate(trees.files):
        try:
            path = relative_file(name, folder)
            contents.append((str(path), read_bytes(path, MOST_BYTES)))
            files.append(InputFile(name, checksum(contents[-1][1])))
        except (BadValue, InputError) as error:
            found = error.problems[0] if isinstance(error, InputError) else error
            problems.append(place("files", position).problem(quoted(name), found.cause, found.remedy))
    with problems.gathering():
        read_open_psa(contents, logic, trees.mission_time / 3600)
    for name, event in trees.events.items():
        with problems.gathering():
            logic.define(name, _event(event, place("events", name)), place("events", name))
    for name, gate in trees.gates.items():
        with problems.gathering():
            logic.define(name, _gate(name, gate, logic, place("gates", name)), place("gates", name))
    for position, group in enumerate(trees.common_causes):
        with problems.gathering():
            logic.common_causes.append(_common_cause(group, logic, place("common_causes", position)))
    for position, tree in enumerate(trees.event_trees):
        where, start = place("event_trees", position), tree.start
        with problems.gathering():
            if any(other.name == tree.name for other in logic.event_trees):
                raise InputError(where.problem(quoted(tree.name), "this name is used twice.", "Rename one."))
            if tree.frequency is not None:
                logic.define(start := f"{tree.name} starts", BasicEvent(tree.frequency, True, place=where), where)
            logic.event_trees.append(EventTree(tree.name, _branch(tree.tree, (), logic, where), start, where))
            spellings: dict[str, str] = {}
            for name, _ in logic.event_trees[-1].root.paths():
                if (other := spellings.setdefault(" ".join(name.casefold().split()), name)) != name:
                    cause = f"the sequences {quoted(other)} and {quoted(name)} are nearly alike."
                    raise InputError(where.problem(quoted(tree.name), cause, "Spell them the same, or rename one."))
    return logic


def _event(entry: EventEntry, place: Place) -> BasicEvent | bool:
    if entry.house is not None:
        return entry.house
    return BasicEvent(basic_event(entry), entry.frequency is not None, entry.description or "", place)


def basic_event(entry: EventEntry) -> float:
    """Its probability or frequency."""
    rate = (entry.failure_rate or 0.0) / YEAR
    if entry.time:
        return reliability.failed_by(rate, entry.time)
    if entry.repair_time:
        return reliability.repairable(rate, 1 / entry.repair_time)
    if entry.test_interval:
        return reliability.mean_between_tests(rate, entry.test_interval)
    return entry.probability or entry.frequency or 0.0


def _gate(name: str, entry: GateEntry, logic: Logic, place: Place) -> Gate:
    order = f"Order of {name}"
    if entry.priority_and:
        chance = (
            1 / math.factorial(len(entry.priority_and)) if entry.order_probability is None else entry.order_probability
        )
        logic.define(order, BasicEvent(chance, place=place), place)
        logic.warnings.append(f"The order in {quoted(name)} is taken as an independent event, of chance {chance:.3g}.")
    kinds: dict[Operator, list[str] | None] = {
        "and": entry.and_,
        "or": entry.or_,
        "at_least": entry.of,
        "not": [entry.not_] if entry.not_ else None,
        "xor": entry.xor,
        "inhibit": [entry.inhibit, entry.condition] if entry.inhibit and entry.condition else None,
        "priority_and": entry.priority_and and [*entry.priority_and, order],
    }
    ((operator, inputs),) = ((operator, inputs) for operator, inputs in kinds.items() if inputs)
    if len(set(inputs)) < len(inputs):
        raise InputError(
            place.problem(f"gate {quoted(name)}", "an input is repeated.", "Give each part an event of its own.")
        )
    return Gate(operator, tuple(inputs), int(entry.at_least or 0), entry.description or "", place)


def _common_cause(entry: CommonCauseEntry, logic: Logic, place: Place) -> CommonCause:
    members = [logic.events.get(name) for name in entry.members]
    values = {member.value for member in members if member and not member.is_frequency}
    if len(values) != 1 or not all(member and not member.is_frequency for member in members):
        cause = "its members must be basic events, all of the same probability."
        raise InputError(place.problem(f"common cause {quoted(entry.name)}", cause, "Check their names and values."))
    if entry.model == "alpha" and abs(sum(entry.factors) - 1) > 0.01:
        raise InputError(
            place.problem(f"common cause {quoted(entry.name)}", "its factors must sum to 1.", "Check them.")
        )
    factors = dict(enumerate(entry.factors, start=FIRST_LEVEL[entry.model]))
    return CommonCause(entry.name, tuple(entry.members), entry.model, values.pop(), factors, place)


def _branch(ending: Question | str, steps: tuple[Step, ...], logic: Logic, place: Place) -> Branch:
    if isinstance(ending, str):
        return Branch(steps, sequence=ending)
    yes: Step = Requirement(ending.ask)
    no: Step = Requirement(ending.ask, occurs=False)
    if ending.probability is not None:
        if any(ending.ask.casefold() == name.casefold() for name in (*logic.gates, *logic.events)):
            cause = f"{quoted(ending.ask)} is a gate or event, and is given a probability too."
            raise InputError(place.problem("event tree", cause, "Remove the probability, or reword the question."))
        yes, no = ending.probability, 1 - ending.probability
    answers = ("yes", _branch(ending.yes, (yes,), logic, place)), ("no", _branch(ending.no, (no,), logic, place))
    return Branch(steps, ending.ask, answers)
