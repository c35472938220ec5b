"""Cutting a fault tree into sheets that can be read, joined by transfers."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from isorisk.frequency.trees.logic import Logic

MOST_SHEETS = 25
_MOST_LEAVES = 8  # side by side, unless one gate alone has more
_MOST_DEPTH = 4


@dataclass
class Sheet:
    """A gate with no `below` is a transfer: it is drawn in full elsewhere."""

    name: str
    below: list["Sheet"] = field(default_factory=list)

    def names(self) -> Iterator[str]:
        yield self.name
        for part in self.below:
            yield from part.names()


def sheets_of(logic: Logic, top: str) -> list[Sheet]:
    sheets: list[Sheet] = []
    opened, pending = set[str](), deque([top])
    while pending and len(sheets) < MOST_SHEETS:
        if (name := pending.popleft()) in opened:
            continue
        sheets.append(Sheet(name))
        leaves, waiting = 1, deque([(sheets[-1], 0)])
        while waiting:
            part, depth = waiting.popleft()
            if part.name not in logic.gates or part.name in opened:
                continue
            inputs = logic.gates[part.name].inputs
            if depth and (leaves + len(inputs) - 1 > _MOST_LEAVES or depth >= _MOST_DEPTH):
                pending.append(part.name)
                continue
            opened.add(part.name)
            part.below, leaves = [Sheet(each) for each in inputs], leaves + len(inputs) - 1
            waiting += [(each, depth + 1) for each in part.below]
    return sheets
