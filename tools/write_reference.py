"""Rewrite the tables of keys in docs/study-reference.md from the schema: python tools/write_reference.py"""

import json
import typing
from pathlib import Path

from isorisk.study.schema.section import Section
from isorisk.study.schema.study_file import StudyFile

PAGE = Path(__file__).parents[1] / "docs" / "study-reference.md"
MARKER = "<!-- Below here is written by tools/write_reference.py. -->"


def _parts(annotation: object, path: str) -> list[tuple[str, type[Section]]]:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return [(path, annotation)]
    suffix = {list: "[]", dict: ".NAME"}.get(typing.get_origin(annotation), "")
    return [part for inner in typing.get_args(annotation) for part in _parts(inner, path + suffix)]


def _choices(annotation: object) -> tuple[object, ...]:
    if typing.get_origin(annotation) is typing.Literal:
        return typing.get_args(annotation)
    return tuple(choice for inner in typing.get_args(annotation) for choice in _choices(inner))


def _tables(path: str, section: type[Section], seen: set[type[Section]]) -> list[str]:
    if section in seen:
        return []
    seen.add(section)
    fields = dict(section.model_fields)
    has_forms = "type" in fields and len(_choices(fields["type"].annotation)) == 1
    kind = _choices(fields.pop("type").annotation)[0] if has_forms else None
    title = f"`{path}`" + (f" with `type: {kind}`" if kind else "") if path else "Top level"
    lines = [f"### {title}", "", *([section.__doc__, ""] if section.__doc__ else [])]
    lines += ["| Key | Default | Meaning |", "|---|---|---|"]
    below = []
    for name, field in sorted(fields.items(), key=lambda item: not item[1].is_required()):
        key, default = field.alias or name, json.dumps(field.default, default=str).replace('"', "")
        default = "" if default in ("null", "{}", "[]") or len(default) > 60 else f"`{default}`"
        choices = ", ".join(f"`{choice}`" for choice in _choices(field.annotation))
        meaning = field.description + (f" One of {choices}." if ", " in choices else "")
        lines.append(f"| `{key}` | {'**required**' if field.is_required() else default} | {meaning} |")
        for inner_path, inner in _parts(field.annotation, f"{path}.{key}".lstrip(".")):
            below += _tables(inner_path, inner, seen)
    return [*lines, "", *below]


def page_text() -> str:
    by_hand = PAGE.read_text(encoding="utf-8").partition(MARKER)[0]
    return "\n".join([by_hand + MARKER, "", *_tables("", StudyFile, set())])


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8")
