"""A study with some of its values changed: by a measure, or by a sample of what is uncertain."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from isorisk.errors import BadValue, InputError, Problems, choose_from, quoted
from isorisk.study.reader import read_study_data
from isorisk.study.study import Study, plain_copy
from isorisk.study.yaml_reader import KeyPath

_REPLACED_WHOLE = ("frequency", "wind_rose", "at", "value_of_life")
_GROUND_RULES = ("measures", "appraisal", "uncertainty", "losses", "criteria", "risk")


def _base(study: Study) -> dict[str, Any]:
    """With its lists written out and its distributions at their point values."""
    data = plain_copy({key: value for key, value in study.locator.data.items() if key != "measures"})
    return data | {
        "uncertainty": {key: value for key, value in (data.get("uncertainty") or {}).items() if key != "shared"}
    }


def _built(data: dict[str, Any], study: Study) -> Study:
    variant = read_study_data(data, study.folder, problems := Problems())
    problems.raise_if_any()
    return variant


def with_values(study: Study, values: Mapping[KeyPath, Any]) -> Study:
    data = _base(study)
    for (*parents, key), value in values.items():
        holder: Any = data
        for parent in parents:
            holder = holder[parent]
        holder[key] = value
    return _built(data, study)


def with_measure(study: Study, index: int) -> Study:
    changes, path = study.spec.measures[index].changes, ("measures", index, "changes")
    try:
        for key in changes.keys() & set(_GROUND_RULES):
            raise BadValue("a measure changes the site, and not how it is judged.", "Remove this.", (key,))
        return _built(_changed(_base(study), changes, ()), study)
    except BadValue as error:
        raise InputError(study.locator.problem(path, error)) from None
    except InputError as error:
        raise at_measure(study, index, error) from None


def at_measure(study: Study, index: int, error: InputError) -> InputError:
    line, name = study.locator.line(("measures", index, "changes")), quoted(study.spec.measures[index].name)
    return InputError(
        *(
            replace(p, file=study.locator.file, line=line, subject=f"with the measure {name}, {p.subject}")
            for p in error.problems
        )
    )


def _changed(old: Any, new: Any, path: KeyPath) -> Any:
    if not isinstance(new, Mapping) or (path and path[-1] in _REPLACED_WHOLE):
        return plain_copy(new)
    if isinstance(old, list) and all(isinstance(item, Mapping) and "name" in item for item in old):
        named = {str(item["name"]): item for item in old}
        for name in map(str, new.keys() - named.keys()):
            if not isinstance(new.get(name), Mapping) or not new[name].get("new"):
                remedy = f'{choose_from(name, list(named)[:20])} To add one, give it "new: true".'
                raise BadValue(f"there is no {quoted(name)}.", remedy, (*path, name))
            named[name] = {"name": name}
        kept = (_changed(item, new.get(name, {}), (*path, name)) for name, item in named.items())
        return [
            {key: value for key, value in item.items() if key != "new"} if isinstance(item, dict) else item
            for item in kept
            if item != "remove"
        ]
    old = old if isinstance(old, Mapping) else {}
    merged = {**old, **{key: _changed(old.get(key), value, (*path, key)) for key, value in new.items()}}
    return {key: value for key, value in merged.items() if value != "remove"}


def differences(before: Any, after: Any, path: str = "") -> list[dict[str, str | None]]:
    """What two studies state differently. The items of a list are matched by name."""

    def keyed(value: Any) -> Any:
        is_named = isinstance(value, list) and all(isinstance(item, Mapping) and "name" in item for item in value)
        return {str(item["name"]): item for item in value} if is_named else value

    old, new = keyed(before), keyed(after)
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        keys = [key for key in {**old, **new} if path or key not in ("title", "description", "measures", "uncertainty")]
        return [
            found
            for key in keys
            for found in differences(old.get(key), new.get(key), f"{path} / {key}" if path else key)
        ]
    shown = [None if value is None else quoted(value, 100)[1:-1].replace("'", "") for value in (before, after)]
    return [] if old == new else [{"input": path, "before": shown[0], "after": shown[1]}]
