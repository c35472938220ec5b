"""Open-PSA's event trees, with their named branches, rules and links unfolded."""

from collections.abc import Sequence

from isorisk.errors import quoted
from isorisk.frequency.openpsa.elements import Element
from isorisk.frequency.openpsa.reader import Reader, truth
from isorisk.frequency.trees.logic import Branch, EventTree, HouseSetting, Logic, Requirement, Step

START_MARK = "started-by"  # an attribute of an initiating event: the gate or event that gives its frequency
_MOST_ELEMENTS = 200_000  # once unfolded
_MOST_DEPTH = 100
_ENDINGS = ("fork", "sequence", "branch", "event-tree")


def read_open_psa(files: Sequence[tuple[str, bytes]], logic: Logic, mission_hours: float) -> None:
    """Add all that the files define to `logic`."""
    reader = Reader(logic, mission_hours)
    reader.read(files)
    unfolder = _Unfolder(reader)
    for part in reader.event_tree_parts:
        if part.tag == "define-initiating-event" and (odd := part.attributes.keys() - {"name", "event-tree"}):
            raise part.refusal(f"the attribute {quoted(min(odd))} is unknown.", 'Its tree goes in "event-tree".')
    starts = [
        part
        for part in reader.event_tree_parts
        if part.tag == "define-initiating-event" and "event-tree" in part.attributes
    ]
    started = {start["event-tree"] for start in starts}
    trees = [
        (
            start["event-tree"],
            EventTree(
                start["name"], unfolder.tree(start, start["event-tree"], 0), start.annotation(START_MARK), start.place
            ),
        )
        for start in starts
    ]
    trees += [
        (name, EventTree(name, unfolder.tree(tree, name, 0), None, tree.place))
        for name, tree in unfolder.trees.items()
        if name not in started
    ]
    for name, tree in trees:
        if name not in unfolder.linked:
            logic.event_trees.append(tree)
        elif name in started:
            logic.warnings.append(
                f"The tree of {quoted(tree.name)} continues another, and is evaluated as part of that. "
                "Load its file alone to see it from its own start."
            )


def _by_name(elements: Sequence[Element], tag: str) -> dict[str, Element]:
    found: dict[str, Element] = {}
    for element in elements:
        if element.tag == tag and found.setdefault(element["name"], element) is not element:
            raise element.refusal("this name is defined twice.", "Rename or remove one.")
    return found


class _Unfolder:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self.trees = _by_name(reader.event_tree_parts, "define-event-tree")
        self.linked: set[str] = set()
        self._rules = _by_name(reader.event_tree_parts, "define-rule")
        self._sequences = _by_name([part for tree in self.trees.values() for part in tree.parts], "define-sequence")
        self._formulas: dict[int, str] = {}
        self._elements = 0

    def tree(self, reference: Element, name: str, depth: int) -> Branch:
        tree = self._look_up(self.trees, reference, name)
        for part in tree.parts:
            if part.tag not in ("define-functional-event", "define-sequence", "define-branch", "initial-state"):
                raise part.unsupported()
        states = [part for part in tree.parts if part.tag == "initial-state"]
        if len(states) != 1:
            raise tree.refusal("it needs one <initial-state>.", "Correct it.")
        return self._branch(states[0], _by_name(tree.parts, "define-branch"), depth + 1)

    def _look_up(self, known: dict[str, Element], reference: Element, name: str) -> Element:
        if name not in known:
            raise reference.refusal(f"{quoted(name)} is not defined.", "Define it, or load the file that does.")
        return known[name]

    def _count(self, element: Element, depth: int) -> None:
        self._elements += 1
        if depth > _MOST_DEPTH or self._elements > _MOST_ELEMENTS:
            raise element.refusal("the event tree is in a cycle, or unfolds to too many paths.", "Break or split it.")

    def _branch(self, holder: Element, branches: dict[str, Element], depth: int) -> Branch:
        self._count(holder, depth)
        is_sequence = holder.tag == "define-sequence"
        end = holder.parts[-1] if holder.parts and holder.parts[-1].tag in _ENDINGS else None
        steps = self._steps(holder.parts[:-1] if end else holder.parts, depth)
        if end is None:
            if not is_sequence:
                raise holder.refusal("it does not end in a fork, a branch or a sequence.", "Add one.")
            return Branch(steps, sequence=holder["name"])
        if end.tag == "fork":
            if not end.parts or any(path.tag != "path" for path in end.parts):
                raise end.refusal("it should hold only paths.", "Correct it.")
            answers = tuple((path["state"], self._branch(path, branches, depth + 1)) for path in end.parts)
            return Branch(steps, end["functional-event"], answers)
        if end.tag == "event-tree":
            self.linked.add(end["name"])
            rest = self.tree(end, end["name"], depth)
        else:
            rest = self._branch(
                self._look_up(branches if end.tag == "branch" else self._sequences, end, end["name"]),
                branches,
                depth + 1,
            )
        return Branch(steps + rest.steps, rest.question, rest.answers, rest.sequence)

    def _steps(self, instructions: Sequence[Element], depth: int) -> tuple[Step, ...]:
        steps: list[Step] = []
        for element in instructions:
            self._count(element, depth)
            match element.tag:
                case "collect-formula":
                    if id(element) not in self._formulas:
                        self._formulas[id(element)] = self._reader.formula(element.only_part(), (), "Event tree")
                    steps.append(Requirement(self._formulas[id(element)]))
                case "collect-expression":
                    steps.append(value := self._reader.number(element.only_part(), ()))
                    if not 0 <= value <= 1:
                        raise element.refusal(f"its probability is {value:g}.", "A probability is from 0 to 1.")
                case "set-house-event" if element.attributes.get("direction", "forward") == "forward":
                    steps.append(
                        HouseSetting(self._reader.find(element, (), "house-event").name, truth(element.only_part()))
                    )
                case "rule":
                    steps += self._steps(self._look_up(self._rules, element, element["name"]).parts, depth + 1)
                case "block":
                    steps += self._steps(element.parts, depth + 1)
                case _:
                    raise element.unsupported()
        return tuple(steps)
