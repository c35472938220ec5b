"""YAML 1.2 to plain data, keeping the line of every value.

LibYAML does the parsing, which is quick. Values are built here, from its events, so that scalars follow
YAML 1.2 (`1e-5` is a number, `NO` is text), no tag can run code, and size is bounded.
"""

import re
from collections.abc import Iterator
from typing import Any, Self

import yaml

from isorisk.errors import InputError, Problem, Problems, quoted

MOST_DEPTH = 50
MOST_VALUES = 3_000_000  # counting each use of an anchor in full

KeyPath = tuple[str | int, ...]

_INTEGER = re.compile(r"[-+]?[0-9]{1,300}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_WORDS: dict[str, object] = {
    spelling: value
    for words, value in [
        (("", "~", "null", "Null", "NULL"), None),
        (("true", "True", "TRUE"), True),
        (("false", "False", "FALSE"), False),
        ((".nan", ".NaN", ".NAN"), float("nan")),
        ((".inf", ".Inf", ".INF", "+.inf"), float("inf")),
        (("-.inf", "-.Inf", "-.INF"), float("-inf")),
    ]
    for spelling in words
}


class WrittenNumber(float):
    """A number that remembers its spelling, for where it is really a name ("007", "1.10")."""

    text: str

    def __new__(cls, text: str) -> Self:
        number = super().__new__(cls, text)
        number.text = text
        return number

    def __getnewargs__(self) -> tuple[Any]:
        return (self.text,)

    def __str__(self) -> str:
        return self.text


def parse_yaml(text: str, file: str, problems: Problems) -> tuple[Any, dict[KeyPath, int]]:
    """The data and each value's line. Repeated keys join `problems`; broken syntax is raised."""
    builder = _Builder(yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)), file, problems)
    try:
        return builder.document(), builder.lines
    except yaml.YAMLError as error:
        raise InputError(*problems, _syntax_problem(error, text, file)) from None


def _syntax_problem(error: yaml.YAMLError, text: str, file: str) -> Problem:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        odd = re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, odd.start()) + 1 if odd else None
        return Problem("there is a control character here.", "Retype the line.", file, line)
    line = error.problem_mark.line + 1
    written = "".join(text.split("\n")[line - 1 : line])
    remedy = 'Check the indentation and brackets, and put text that holds ": " or " #" in quotes.'
    if "\t" in written:
        remedy = "Indent with spaces, not tabs."
    elif "\\" in written:
        remedy = "Write paths with / or put them in 'single quotes'."
    elif error.context_mark and error.context_mark.line + 1 != line:
        remedy += f" The part being read starts on line {error.context_mark.line + 1}."
    return Problem(f"this is not valid YAML: {error.problem}.", remedy, file, line)


def _scalar(event: Any) -> object:
    text: str = event.value
    if event.style or event.tag:
        return text
    if text in _WORDS:
        return _WORDS[text]
    if _INTEGER.fullmatch(text) and str(int(text)) == text:
        return int(text)
    return WrittenNumber(text) if _FLOAT.fullmatch(text) else text


class _Builder:
    def __init__(self, events: Iterator[Any], file: str, problems: Problems) -> None:
        self.lines: dict[KeyPath, int] = {}
        self._events = events
        self._file = file
        self._problems = problems
        self._anchors: dict[str, tuple[object, int]] = {}
        self._values = 0

    def document(self) -> object:
        data = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                following = self._node(next(self._events), ())
                if data is not None and following is not None:
                    raise self._refusal(event, "a second document starts here.", 'Remove the "---" line.')
                data = following if data is None else data
        return data

    def _refusal(self, event: Any, cause: str, remedy: str) -> InputError:
        return InputError(*self._problems, Problem(cause, remedy, self._file, event.start_mark.line + 1))

    def _node(self, event: Any, path: KeyPath) -> object:
        self.lines.setdefault(path, event.start_mark.line + 1)
        before = self._values
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._refusal(event, f"*{event.anchor} is not defined above.", "Define it with & first.")
            value, size = self._anchors[event.anchor]
            self._count(event, size)
            return value
        self._count(event, 1)
        if len(path) > MOST_DEPTH:
            raise self._refusal(event, f"nesting is over the limit of {MOST_DEPTH} levels.", "Flatten it.")
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self._refusal(event, f"the tag {quoted(event.tag)} is not allowed.", "Remove it.")
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._node(item, (*path, i)) for i, item in enumerate(self._until(yaml.SequenceEndEvent))]
        else:
            value = self._mapping(path)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - before
        return value

    def _count(self, event: Any, values: int) -> None:
        self._values += values
        if self._values > MOST_VALUES:
            raise self._refusal(event, f"the study is over the limit of {MOST_VALUES:,} values.", "Split it.")

    def _until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self._events), end):
            yield event

    def _mapping(self, path: KeyPath) -> dict[str, object]:
        own: dict[str, object] = {}
        merged: dict[str, object] = {}
        for event in self._until(yaml.MappingEndEvent):
            line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise self._refusal(event, "a key must be plain text.", "Check the brackets on this line.")
            key = event.value.strip()
            first_line = self.lines.setdefault((*path, key), line)
            value = self._node(next(self._events), (*path, key))
            if key == "<<":
                for parent in value if isinstance(value, list) else [value]:
                    if not isinstance(parent, dict):
                        raise self._refusal(event, "only keys can be merged with <<.", "Write <<: *name.")
                    merged = parent | merged
            elif key in own:
                cause = f"the key {quoted(key)} is repeated: it is also on line {first_line}."
                self._problems.append(Problem(cause, "Keep one of the two.", self._file, line))
            else:
                own[key] = value
        return merged | own
