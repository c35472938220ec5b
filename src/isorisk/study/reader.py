"""From a file or a dictionary to a `Study`, finding as many problems as possible in one go."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from isorisk.errors import BadValue, InputError, Problems, quoted
from isorisk.files import checksum, decode, read_bytes
from isorisk.provenance import Ledger
from isorisk.study.equipment import derive_scenarios
from isorisk.study.locator import Locator
from isorisk.study.people import People, looks_like_degrees, people_from_table, placed_people, relative_file
from isorisk.study.schema.equipment import Equipment
from isorisk.study.schema.people import PopulationGroup
from isorisk.study.schema.scenarios import Scenario
from isorisk.study.schema.study_file import FORMAT, StudyFile
from isorisk.study.study import InputFile, Study, plain_copy
from isorisk.study.trees import study_logic
from isorisk.study.weather import weather_cases
from isorisk.study.yaml_reader import KeyPath, parse_yaml
from isorisk.substances.catalogue import identity

MOST_BYTES = 50_000_000
_NAMED_LISTS = ("scenarios", "equipment", "population", "buildings", "receptors", "ignition_sources", "congested_areas")


def read_study_file(path: Path, problems: Problems) -> Study:
    """Where `problems` gains any, the study holds only its sound parts and is good for further checks alone."""
    raw = read_bytes(path, MOST_BYTES)
    text, encoding_warning = decode(raw, str(path))
    # Text pasted from a document holds no-break spaces, which look like spaces and break YAML.
    data, lines = parse_yaml(text.replace("\u00a0", " "), str(path), problems)
    study = _assemble(Locator(data, str(path), lines), path.parent, InputFile(path.name, checksum(raw)), text, problems)
    if encoding_warning:
        study.ledger.warn(encoding_warning)
    return study


def read_study_data(data: Mapping[str, Any], folder: Path, problems: Problems) -> Study:
    own = plain_copy(dict(data))
    text = json.dumps(own, indent=1, default=str, ensure_ascii=False, skipkeys=True)
    return _assemble(Locator(own), folder, InputFile("(built in Python)", checksum(text.encode())), text, problems)


def _assemble(locator: Locator, folder: Path, origin: InputFile, text: str, problems: Problems) -> Study:
    _check_format(locator)
    _check_names(locator, problems)
    spec, positions = _validate(locator, problems)
    ledger, files, people = Ledger(), [origin], []
    for key in ("population", "buildings"):
        for position, group in zip(positions[key], getattr(spec, key), strict=True):
            if isinstance(group, PopulationGroup) and group.file:
                with problems.gathering():
                    people.append(_read_people(group, folder, locator, (key, position), ledger, files))
            else:
                people.append(placed_people(group))
    for placed in people:
        if looks_like_degrees(placed, spec.site.origin):
            ledger.warn("The positions look like longitude and latitude, and are read as metres.", quoted(placed.name))
    scenarios: dict[KeyPath, Scenario] = {
        ("scenarios", i): s for i, s in zip(positions["scenarios"], spec.scenarios, strict=True)
    }
    with problems.gathering():
        scenarios |= derive_scenarios(spec, positions["equipment"], folder, locator, ledger, files)
    items: dict[KeyPath, Equipment] = {
        ("equipment", i): e for i, e in zip(positions["equipment"], spec.equipment, strict=True)
    }
    written = {scenario.name for scenario in spec.scenarios}
    for place, scenario in scenarios.items():
        if place[0] == "equipment" and scenario.name in written:
            problems.append(
                locator.problem(
                    place[:2], BadValue(f"a scenario is also named {quoted(scenario.name)}.", "Rename one.")
                )
            )
    before = len(problems)
    logic = study_logic(spec.trees, folder, locator, files, problems)
    is_sound = len(problems) == before and (spec.given("trees") or not locator.data.get("trees"))
    weather = weather_cases(spec.weather, ledger)
    return Study(
        spec, scenarios, items, logic if is_sound else None, weather, tuple(people), tuple(files), text, locator, ledger
    )


def _read_people(
    group: PopulationGroup,
    folder: Path,
    locator: Locator,
    key: KeyPath,
    ledger: Ledger,
    files: list[InputFile],
) -> People:
    assert group.file
    try:
        people, table = people_from_table(group, relative_file(group.file, folder))
    except BadValue as error:
        raise InputError(locator.problem(key, error)) from None
    except InputError as error:
        if (first := error.problems[0]).line:
            raise
        # Nothing in the table to point at, so point at the line that names it.
        whole = BadValue(f"{first.file}: {first.cause}", first.remedy, ("file",))
        raise InputError(locator.problem(key, whole)) from None
    for warning in table.warnings:
        ledger.warn(warning)
    files.append(InputFile(group.file, table.sha256))
    return people


def _check_format(locator: Locator) -> None:
    """A newer format may differ in any way, so nothing else is worth reporting."""
    if not isinstance(locator.data, dict):
        cause = "the file is empty." if locator.data is None else "this is not a study."
        raise InputError(locator.problem((), BadValue(cause, 'Start from one: run "isorisk example".')))
    written = locator.data.get("format", FORMAT)
    if written != FORMAT or isinstance(written, bool):
        newer = isinstance(written, int | float) and written > FORMAT
        error = (
            BadValue(f"format {written} is newer than this isorisk reads (format {FORMAT}).", "Upgrade isorisk.")
            if newer
            else BadValue(f"{quoted(written)} is not a format version.", f'Write "format: {FORMAT}".')
        )
        raise InputError(locator.problem(("format",), error))


def _check_names(locator: Locator, problems: Problems) -> None:
    for key in _NAMED_LISTS:
        items, seen = locator.data.get(key), set()
        for position, item in enumerate(items if isinstance(items, list) else []):
            if isinstance(item, dict) and isinstance(item.get("name"), str | int | float):
                if (name := str(item["name"]).strip()) in seen:
                    error = BadValue("this name is used twice.", "Give each its own, or remove the copy.")
                    problems.append(locator.problem((key, position, "name"), error))
                seen.add(name)
    described: dict[str, str] = {}
    for name in locator.data["substances"] if isinstance(locator.data.get("substances"), dict) else ():
        if (other := described.setdefault(identity(str(name)), name)) != name:
            error = BadValue(f"this is the same substance as {quoted(other)}.", "Merge the two entries.")
            problems.append(locator.problem(("substances", name), error))


def _validate(locator: Locator, problems: Problems) -> tuple[StudyFile, dict[str, list[int]]]:
    """The sound parts of the study, and the position in the file of each list item among them."""
    try:
        spec = StudyFile.model_validate(locator.data)
        return spec, {key: list(range(len(getattr(spec, key)))) for key in _NAMED_LISTS}
    except ValidationError as error:
        faults = [detail["loc"] for detail in error.errors()]
        problems.extend(locator.problem(detail["loc"], detail["ctx"]["error"]) for detail in error.errors())
    broken = {fault[:2] for fault in faults}
    broken_keys = {fault[0] for fault in faults}
    sound = {key: value for key, value in locator.data.items() if key not in broken_keys}
    positions: dict[str, list[int]] = {}
    for key in _NAMED_LISTS:
        items = [] if (key,) in broken else locator.data.get(key) or []
        positions[key] = [i for i in range(len(items)) if (key, i) not in broken]
        sound[key] = [items[i] for i in positions[key]]
    if broken_keys - set(StudyFile.allowed_keys()) or broken_keys & {"substances", "site"}:
        # The scenarios cannot be judged without what they rest on, but the people can.
        for key in ("scenarios", "equipment"):
            sound[key], positions[key] = [], []
    return StudyFile.model_validate(sound), positions
