"""From Open-PSA files to logic. Anything that is not understood is refused, never skipped."""

from collections.abc import Sequence
from dataclasses import dataclass

from isorisk.errors import InputError, Problems, did_you_mean, quoted
from isorisk.frequency.openpsa.elements import Element, parse_xml
from isorisk.frequency.openpsa.expressions import check_unit, evaluate
from isorisk.frequency.trees.common_cause import FIRST_LEVEL
from isorisk.frequency.trees.logic import BasicEvent, CommonCause, Gate, Logic, Operator

MOST_BYTES = 50_000_000
FREQUENCY_MARK = "frequency-per-year"  # an attribute of a basic event whose value is no probability
CCF_MODELS = {"beta-factor": "beta", "MGL": "mgl", "alpha-factor": "alpha", "phi-factor": "phi"}
_MOST_CHAINED = 60  # parameters defined by parameters
_REFERENCES = ("gate", "basic-event", "house-event", "event")
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_EVENT_TREE_PARTS = ("define-initiating-event", "define-event-tree", "define-rule")


@dataclass(frozen=True)
class Definition:
    element: Element
    scope: tuple[str, ...]  # the fault tree and components around it
    name: str  # its own if public; with its scope in front if private


class Reader:
    def __init__(self, logic: Logic, mission_hours: float) -> None:
        self.logic, self._mission_hours = logic, mission_hours
        self.event_tree_parts: list[Element] = []
        self._definitions: list[Definition] = []
        self._names: dict[tuple[bool, str], Definition] = {}  # parameters have names of their own
        self._values: dict[str, float] = {}
        self._evaluating: list[str] = []
        self._parts = 0

    def read(self, files: Sequence[tuple[str, bytes]]) -> None:
        problems = Problems()
        for file, data in files:
            with problems.gathering():
                root = parse_xml(data, file)
                if root.tag != "opsa-mef":
                    raise root.refusal("this is not an Open-PSA file.", "Its root should be <opsa-mef>.")
                self._collect(root, (), False, problems)
        problems.raise_if_any()
        for definition in self._definitions:
            with problems.gathering():
                self._define(definition)
            if len(problems) > 100:
                break
        problems.raise_if_any()

    def _collect(self, container: Element, scope: tuple[str, ...], private: bool, problems: Problems) -> None:
        for element in container.parts:
            with problems.gathering():
                hidden = element.attributes.get("role", "private" if private else "public") == "private"
                if element.tag in _CONTAINERS:
                    self._collect(
                        element, scope if element.tag == "model-data" else (*scope, element["name"]), hidden, problems
                    )
                elif element.tag in _EVENT_TREE_PARTS and not scope:
                    self.event_tree_parts.append(element)
                elif element.tag == "define-CCF-group":
                    self._definitions.append(Definition(element, scope, element["name"]))
                    for member in (each for part in element.parts if part.tag == "members" for each in part.parts):
                        self._name(member, scope, hidden)
                elif element.tag in ("define-gate", "define-basic-event", "define-house-event", "define-parameter"):
                    self._definitions.append(self._name(element, scope, hidden))
                else:
                    raise element.unsupported()

    def _name(self, element: Element, scope: tuple[str, ...], private: bool) -> Definition:
        path = ".".join((*scope, element["name"]))
        definition = Definition(element, scope, path if private else element["name"])
        for name in {path, definition.name}:
            if self._names.setdefault((element.tag == "define-parameter", name), definition) is not definition:
                raise element.refusal("this name is defined twice.", "Rename or remove one.")
        return definition

    def find(self, reference: Element, scope: tuple[str, ...], kind: str | None = None) -> Definition:
        kind, name = kind or reference.attributes.get("type", reference.tag), reference["name"]
        is_parameter = kind == "parameter"
        found = self._names.get((is_parameter, ".".join((*scope, name)))) or self._names.get((is_parameter, name))
        if found is None:
            hint = did_you_mean(name, [name for _, name in self._names][:5000])
            raise reference.refusal("it is not defined.", hint or "Define it, or load the file that does.")
        if kind != "event" and found.element.tag.removeprefix("define-") != kind:
            raise reference.refusal(
                f"it is defined as a {found.element.tag.removeprefix('define-')}.", "Refer to it as that."
            )
        return found

    def number(self, element: Element, scope: tuple[str, ...]) -> float:
        return evaluate(element, lambda reference: self._parameter(self.find(reference, scope)), self._mission_hours)

    def _parameter(self, definition: Definition) -> float:
        if definition.name not in self._values:
            if definition.name in self._evaluating or len(self._evaluating) > _MOST_CHAINED:
                raise definition.element.refusal("it is in a cycle, or too long a chain, of parameters.", "Break it.")
            check_unit(definition.element)
            self._evaluating.append(definition.name)
            try:
                self._values[definition.name] = self.number(definition.element.only_part(), definition.scope)
            finally:
                self._evaluating.pop()
        return self._values[definition.name]

    def _define(self, definition: Definition) -> None:
        element, scope, name = definition.element, definition.scope, definition.name
        check_unit(element)
        match element.tag:
            case "define-gate":
                operator, inputs, least = self._connective(element.only_part(), scope, name)
                self.logic.define(name, Gate(operator, inputs, least, element.label, element.place), element.place)
            case "define-house-event":
                self.logic.define(name, bool(element.parts) and truth(element.only_part()), element.place)
            case "define-parameter":
                self._parameter(definition)
            case "define-CCF-group":
                self._common_cause(element, scope)
            case _:
                if not element.parts:
                    raise element.refusal("it has no probability.", 'Add one, like <float value="0.01"/>.')
                value, is_frequency = (
                    self.number(element.only_part(), scope),
                    element.annotation(FREQUENCY_MARK) == "true",
                )
                if not 0 <= value <= (1e9 if is_frequency else 1):
                    raise element.refusal(f"its probability is {value:g}.", "A probability is from 0 to 1.")
                self.logic.define(name, BasicEvent(value, is_frequency, element.label, element.place), element.place)

    def formula(self, element: Element, scope: tuple[str, ...], owner: str) -> str:
        """The name of a gate or event that stands for the formula."""
        if element.tag in _REFERENCES:
            return self.find(element, scope).name
        if element.tag == "constant":
            self.logic.houses[name := f"(always {truth(element)})".lower()] = truth(element)
            return name
        return self._part(owner, element, *self._connective(element, scope, owner))

    def _part(self, owner: str, element: Element, operator: Operator, inputs: tuple[str, ...], least: int = 0) -> str:
        self._parts += 1
        self.logic.gates[name := f"{owner} (part {self._parts})"] = Gate(
            operator, inputs, least, owner, element.place, True
        )
        return name

    def _connective(
        self, element: Element, scope: tuple[str, ...], owner: str
    ) -> tuple[Operator, tuple[str, ...], int]:
        if element.tag in (*_REFERENCES, "constant"):
            return "or", (self.formula(element, scope, owner),), 0
        needed = {"not": 1, "xor": 2, "iff": 2, "imply": 2}.get(element.tag)
        if not needed and element.tag not in ("and", "or", "nand", "nor", "atleast"):
            raise element.unsupported()
        inputs = tuple(self.formula(part, scope, owner) for part in element.parts)
        if len(inputs) != (needed or max(len(inputs), 1)):
            raise element.refusal(f"it has {len(inputs)} inputs.", f"Give it {needed or 'some'}.")
        match element.tag:
            case "atleast":
                if not (element["min"].isdecimal() and 1 <= int(element["min"]) <= len(set(inputs)) == len(inputs)):
                    raise element.refusal("its inputs must differ, and min be from 1 to their number.", "Correct it.")
                return "at_least", inputs, int(element["min"])
            case "imply":
                return "or", (self._part(owner, element, "not", inputs[:1]), inputs[1]), 0
        operators: dict[str, Operator] = {"nand": "and", "nor": "or", "iff": "xor"}
        if element.tag in operators:
            return "not", (self._part(owner, element, operators[element.tag], inputs),), 0
        operators = {"and": "and", "or": "or", "not": "not", "xor": "xor"}
        return operators[element.tag], inputs, 0

    def _common_cause(self, element: Element, scope: tuple[str, ...]) -> None:
        if (model := CCF_MODELS.get(element["model"])) is None:
            raise element.refusal(f"the model {quoted(element['model'])} is unknown.", f"Use: {', '.join(CCF_MODELS)}.")
        members, probability, factors = [], None, {}
        level = FIRST_LEVEL[model] - 1
        for part in (each for child in element.parts for each in (child.parts if child.tag == "factors" else [child])):
            if part.tag == "members":
                members += [self.find(member, scope).name for member in part.parts]
            elif part.tag == "distribution":
                probability = self.number(part.only_part(), scope)
            elif part.tag == "factor" and (written := part.attributes.get("level", str(level + 1))).isdecimal():
                if (level := int(written)) in factors:
                    raise part.refusal(f"level {level} is repeated.", "Keep one.")
                factors[level] = self.number(part.only_part(), scope)
            else:
                raise part.unsupported()
        if probability is None:
            raise element.refusal("it has no <distribution>.", "Add the members' probability.")
        for member in members:
            self.logic.define(member, BasicEvent(probability, place=element.place), element.place)
        self.logic.common_causes.append(
            CommonCause(element["name"], tuple(members), model, probability, factors, element.place)
        )


def truth(element: Element) -> bool:
    if element.tag != "constant" or element["value"] not in ("true", "false"):
        raise InputError(
            element.place.problem(f"<{element.tag}>", "a constant is needed.", 'Write <constant value="true"/>.')
        )
    return element["value"] == "true"
