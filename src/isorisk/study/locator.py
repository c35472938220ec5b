"""From a path of keys to the file, line and words by which a user knows that place."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from isorisk.errors import BadValue, Problem, quoted
from isorisk.study.yaml_reader import KeyPath

_ITEM_WORDS = {"scenarios": "scenario", "receptors": "receptor", "buildings": "building", "routes": "route"}


@dataclass(frozen=True)
class Row:
    """Where an item of a list came from, once the list's files are written out in it."""

    index: int  # in the list as written
    file: str | None = None
    line: int | None = None
    shared: frozenset[str] = frozenset()  # the keys that it has from the study, and not from the file


@dataclass(frozen=True)
class Locator:
    data: Any
    file: str | None = None
    lines: Mapping[KeyPath, int] = field(default_factory=dict)
    rows: Mapping[KeyPath, Row] = field(default_factory=dict)

    def problem(self, path: KeyPath, error: BadValue) -> Problem:
        path = tuple(key for key in (*path, *error.key) if key not in ("[key]", "[name]"))  # pydantic's own marks
        if (row := self.rows.get(path[:2])) and row.file and row.shared.isdisjoint(path[2:3]):
            return Problem(error.cause, error.remedy, row.file, row.line, self.subject(path))
        return Problem(error.cause, error.remedy, self.file, self.line(path), self.subject(path))

    def line(self, path: KeyPath) -> int | None:
        if row := self.rows.get(path[:2]):
            path = (path[0], row.index, *path[2:])
        return next((self.lines[path[:n]] for n in range(len(path), -1, -1) if path[:n] in self.lines), None)

    def subject(self, path: KeyPath) -> str:
        item = ""
        if len(path) > 1 and isinstance(path[1], int) and isinstance(self.data.get(path[0]), list):
            entry = self.data[path[0]][path[1]]
            name = entry.get("name") if isinstance(entry, Mapping) else None
            item = f"{_ITEM_WORDS.get(str(path[0]), path[0])} {path[1] + 1 if name is None else quoted(name)}"
            path = path[2:]
        keys = "".join(f" (item {key + 1})" if isinstance(key, int) else f".{quoted(key)[1:-1]}" for key in path)
        return ": ".join(filter(None, [item, keys.lstrip(".")]))
