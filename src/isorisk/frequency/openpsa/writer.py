"""Logic as an Open-PSA file. Each basic event is written as its point value."""

import math
import re
import unicodedata
from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from isorisk.frequency.openpsa.event_trees import START_MARK
from isorisk.frequency.openpsa.reader import CCF_MODELS, FREQUENCY_MARK
from isorisk.frequency.trees.logic import Branch, EventTree, Gate, HouseSetting, Logic, Requirement, Step


class _Names:
    """Open-PSA's names have no spaces or dots. The original goes in the label."""

    def __init__(self) -> None:
        self._given: dict[tuple[str, str], str] = {}
        self._taken: set[str] = set()

    def __call__(self, name: str, space: str = "") -> str:
        if (space, name) not in self._given:
            letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
            safe = base = re.sub(r"^(?![A-Za-z])", "n", re.sub(r"\W+", "-", letters).strip("-"))
            while f"{space} {safe}".casefold() in self._taken:
                safe = f"{base}-{len(self._given) + len(safe)}"
            self._taken.add(f"{space} {safe}".casefold())
            self._given[space, name] = safe
        return self._given[space, name]


class _Writer:
    def __init__(self, logic: Logic) -> None:
        self.logic, self.names, self.root = logic, _Names(), Element("opsa-mef")
        self.as_events, self.chances = False, dict[str, float]()

    def define(self, parent: Element, kind: str, name: str, label: str = "", space: str = "") -> Element:
        element = SubElement(parent, f"define-{kind}", name=self.names(name, space))
        if label or element.get("name") != name:
            SubElement(element, "label").text = label or name
        return element

    def refer(self, parent: Element, name: str) -> None:
        kind = "gate" if name in self.logic.gates else "house-event" if name in self.logic.houses else "basic-event"
        SubElement(parent, kind, name=self.names(name))

    def gate(self, parent: Element, name: str, gate: Gate) -> None:
        holder = self.define(parent, "gate", name, gate.label)
        inputs = gate.inputs if gate.operator == "xor" else tuple(dict.fromkeys(gate.inputs))
        operator = {"inhibit": "and", "priority_and": "and"}.get(gate.operator, gate.operator)
        if operator == "at_least":
            operator = "or" if gate.least == 1 else "and" if gate.least == len(inputs) else "atleast"
        if len(inputs) > 1 or operator == "not":
            holder = SubElement(holder, operator, {"min": str(gate.least)} if operator == "atleast" else {})
        for each in inputs:
            self.refer(holder, each)

    def events(self) -> None:
        grouped = {member for group in self.logic.common_causes for member in group.members}
        for group in self.logic.common_causes:
            element = self.define(self.root, "CCF-group", group.name, space="group")
            element.set("model", next(name for name, model in CCF_MODELS.items() if model == group.model))
            members = SubElement(element, "members")
            for member in group.members:
                self.refer(members, member)
            _number(SubElement(element, "distribution"), group.probability)
            factors = SubElement(element, "factors")
            for level, factor in sorted(group.factors.items()):
                _number(
                    SubElement(factors, "factor", level=str(len(group.members) if group.model == "beta" else level)),
                    factor,
                )
        data = SubElement(self.root, "model-data")
        for name, event in self.logic.events.items():
            if name not in grouped:
                element = self.define(data, "basic-event", name, event.label)
                if event.is_frequency:
                    _annotate(element, FREQUENCY_MARK, "true")
                _number(element, event.value)
        for name, chance in self.chances.items():
            _number(SubElement(data, "define-basic-event", name=self.names(name)), chance)
        for name, value in self.logic.houses.items():
            SubElement(self.define(data, "house-event", name), "constant", value=str(value).lower())

    def event_tree(self, tree: EventTree) -> None:
        start = self.define(self.root, "initiating-event", tree.name, space="tree")
        start.set("event-tree", start.attrib["name"])
        if tree.start:
            _annotate(start, START_MARK, self.names(tree.start))
        element, state = self.define(self.root, "event-tree", tree.name, space="tree"), Element("initial-state")
        # The format does not let one tree collect both numbers and formulas.
        self.as_events = any(isinstance(step, Requirement) for _, steps in tree.root.paths() for step in steps)
        self.branch(state, tree.root)
        for question in dict.fromkeys(fork.attrib["functional-event"] for fork in state.iter("fork")):
            SubElement(element, "define-functional-event", name=question)
        defined = {each.get("name") for each in self.root.iter("define-sequence")}
        for sequence in dict.fromkeys(sequence for sequence, _ in tree.root.paths()):
            if self.names(sequence, "sequence") not in defined:
                self.define(element, "sequence", sequence, space="sequence")
        element.append(state)

    def branch(self, parent: Element, branch: Branch) -> None:
        for step in branch.steps:
            self.step(parent, step)
        if not branch.answers:
            SubElement(parent, "sequence", name=self.names(branch.sequence, "sequence"))
            return
        fork = SubElement(parent, "fork", {"functional-event": self.names(branch.question, "question")})
        answers = branch.answers
        match [following.steps[:1] for _, following in answers]:
            case [(float(yes),), (float(no),)] if self.as_events and math.isclose(yes + no, 1):
                name = self.chance(yes)  # one event for both, so that the paths exclude each other
                answers = tuple(
                    (answer, replace(following, steps=(Requirement(name, occurs), *following.steps[1:])))
                    for (answer, following), occurs in zip(answers, (True, False), strict=True)
                )
        for answer, following in answers:
            self.branch(SubElement(fork, "path", state=self.names(answer, "state")), following)

    def chance(self, value: float) -> str:
        self.chances[name := f"\0Branch chance {len(self.chances) + 1}"] = value
        return name

    def step(self, parent: Element, step: Step) -> None:
        if isinstance(step, HouseSetting):
            setting = SubElement(parent, "set-house-event", name=self.names(step.name))
            SubElement(setting, "constant", value=str(step.value).lower())
        elif isinstance(step, Requirement):
            formula = SubElement(parent, "collect-formula")
            self.refer(formula if step.occurs else SubElement(formula, "not"), step.name)
        elif self.as_events:
            self.step(parent, Requirement(self.chance(step)))
        else:
            _number(SubElement(parent, "collect-expression"), step)


def _number(parent: Element, value: float) -> None:
    SubElement(parent, "float", value=repr(float(value)))


def _annotate(element: Element, name: str, value: str) -> None:
    SubElement(SubElement(element, "attributes"), "attribute", name=name, value=value)


def to_open_psa(logic: Logic) -> bytes:
    writer = _Writer(logic)
    for tree in logic.event_trees:
        writer.event_tree(tree)
    if logic.gates:
        fault_trees = SubElement(writer.root, "define-fault-tree", name="Trees")
        for name, gate in logic.gates.items():
            writer.gate(fault_trees, name, replace(gate, label="") if gate.unnamed else gate)
    writer.events()
    indent(writer.root)
    return tostring(writer.root, encoding="utf-8", xml_declaration=True) + b"\n"
