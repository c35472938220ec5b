"""From a list of equipment to scenarios: each item's standard leaks, with their frequencies."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError

from isorisk.errors import BadValue, Problems, choose_from, quoted
from isorisk.frequency import failure_data
from isorisk.frequency.failure_data import StandardLeak
from isorisk.frequency.reliability import weibull_rate
from isorisk.numerals import plain
from isorisk.provenance import Ledger, data_rows
from isorisk.study.locator import Locator
from isorisk.study.people import relative_file
from isorisk.study.schema.equipment import LINES, Equipment, Kind
from isorisk.study.schema.scenarios import Scenario
from isorisk.study.schema.study_file import StudyFile
from isorisk.study.schema.values import choose
from isorisk.study.study import InputFile
from isorisk.study.yaml_reader import KeyPath
from isorisk.units.quantities import YEAR

_HOURS = YEAR / 3600
_SERVICE_YEARS = {"atmospheric_tank": 40, "floating_roof_tank": 40, "pressure_vessel": 35}  # Urbans et al.
_SHORT_LINE = 5.0  # m from the vessel to a break in a pump, hose or arm
_POINT_LIKE = 50.0  # m of pipe that one position can stand for
_UNCHECKED = 1800.0  # s for which a leak runs if nothing stops it


def derive_scenarios(
    spec: StudyFile, positions: Sequence[int], folder: Path, locator: Locator, ledger: Ledger, files: list[InputFile]
) -> dict[KeyPath, Scenario]:
    problems, scenarios = Problems(), {}
    if not spec.equipment:
        return {}
    spec.models.record_defaults(ledger, "models", "failure_data")
    try:
        data = _failure_data(spec.models.failure_data, folder, ledger, files)
    except BadValue as error:
        problems.append(locator.problem(("models", "failure_data"), BadValue(error.cause, error.remedy)))
        problems.raise_if_any()
    for position, item in zip(positions, spec.equipment, strict=True):
        place: KeyPath = ("equipment", position)
        try:
            for written in _scenarios(item, locator.data["equipment"][position], data, ledger):
                scenarios[*place, written["name"]] = Scenario.model_validate(written)
        except BadValue as error:
            problems.append(locator.problem(place, error))
        except ValidationError as error:
            problems += [locator.problem((*place, *each["loc"][-1:]), each["ctx"]["error"]) for each in error.errors()]
    problems.raise_if_any()
    return scenarios


def _failure_data(name: str, folder: Path, ledger: Ledger, files: list[InputFile]) -> list[StandardLeak]:
    if "." not in name:
        return failure_data.built_in(choose(name, failure_data.SETS))
    leaks, table = failure_data.from_table(relative_file(name, folder), get_args(Kind))
    files.append(InputFile(name, table.sha256))
    for warning in table.warnings:
        ledger.warn(warning)
    return leaks


def _scenarios(
    item: Equipment, written: Mapping[str, Any], data: list[StandardLeak], ledger: Ledger
) -> Iterator[dict[str, Any]]:
    name = quoted(item.name)
    item.record_defaults(ledger, "equipment", "at", "count", "hours", subject=name)
    leaks = [leak for leak in data if leak.equipment == item.type and leak.fits(item.bore)]
    if not leaks:
        raise BadValue(
            "the failure data have no leaks for this type or bore.", "Choose other models.failure_data.", ("type",)
        )
    if len({leak.name for leak in leaks}) < len(leaks):
        raise BadValue("the failure data give it two leaks of one name.", "Rename or remove one.", ("type",))
    if item.type == "pipe" and (item.length or 0) > _POINT_LIKE:
        ledger.warn("The whole pipe's leaks are placed at one point. List it in pieces of 50 m or less.", name)
    common = {key: written[key] for key in ("substance", "ignition", "congestion") if written.get(key) is not None}
    for leak, frequency in zip(leaks, _frequencies(item, leaks, ledger), strict=True):
        accident = _accident(item, written, leak)
        for suffix, share, duration in _stops(item, ledger) if "release" in accident else [("", 1.0, None)]:
            if frequency * share > 0:
                yield {
                    "name": f"{item.name}: {leak.name}{suffix}",
                    "at": list(item.at),
                    "frequency": f"{frequency * share!r} /yr",
                    "hazard_hours": f"{item.hours!r} h/yr",
                    **(common if "release" in accident else {"substance": item.substance}),
                    **({"release": accident["release"] | {"duration": f"{duration} s"}} if duration else accident),
                }


def _frequencies(item: Equipment, leaks: Sequence[StandardLeak], ledger: Ledger) -> list[float]:
    """Per year, for all of `count` together."""
    name, known = quoted(item.name), [leak.name for leak in leaks]
    own = item.frequencies | {leak: value * (item.length or 0) for leak, value in item.frequencies_per_metre.items()}
    for leak_name in own.keys() - set(known):
        key = "frequencies" if item.frequencies else "frequencies_per_metre"
        raise BadValue("it has no such leak.", choose_from(leak_name, known), (key, leak_name))
    full_time = []
    for leak in leaks:
        if leak.name not in own:
            ledger.cite(f"Failure frequencies: {item.type.replace('_', ' ')}", leak.source)
        if leak.per == "metre_year" and item.length is None:
            raise BadValue("this key is missing.", "The failure data are per metre.", ("length",))
        standard = leak.frequency * {"year": 1.0, "hour": _HOURS, "metre_year": item.length or 0.0}[leak.per]
        full_time.append(own.get(leak.name, standard))
    life = item.service_life if item.service_life is not None else _SERVICE_YEARS.get(item.type, 0) * YEAR
    if item.age is not None and 0 < life < item.age:
        counted = "" if item.weibull else " Its frequencies are not raised for that."
        ledger.warn(f"It is past its service life of {plain(life / YEAR)} years.{counted}", name)
    if item.age is not None and not life and not item.weibull:
        ledger.warn("Its age counts for nothing without a service_life or weibull.", name)
    worn = 1.0
    if item.weibull and item.age is not None and sum(full_time):
        worn += weibull_rate(item.age / YEAR, item.weibull.scale / YEAR, item.weibull.shape) / sum(full_time)
        ledger.cite("Wear-out is added to an item's leaks in proportion to them", "own")
    return [frequency * worn * item.count * item.hours / _HOURS for frequency in full_time]


def _stops(item: Equipment, ledger: Ledger) -> list[tuple[str, float, float | None]]:
    """For each way that a leak can end: its name's suffix, its chance and its duration."""
    if not (isolation := item.isolation):
        return [("", 1.0, None)]
    (row,) = (row for row in data_rows("isorisk.frequency", "isolation.csv") if row["type"] == isolation.type)
    ledger.cite("Isolation systems", row["source"])
    closing = isolation.closing_time or float(row["closing_time_s"])
    failing = (
        float(row["failure_probability"]) if isolation.failure_probability is None else isolation.failure_probability
    )
    if (item.bore or 0) ** 2 * (item.length or 0) > 2:
        ledger.warn("What the line itself holds, over 1.5 m3, is left out once it is isolated.", quoted(item.name))
    return [(", isolated", 1 - failing, closing), (", isolation fails", failing, max(closing, _UNCHECKED))]


def _accident(item: Equipment, written: Mapping[str, Any], leak: StandardLeak) -> dict[str, Any]:
    def stated(*keys: str) -> dict[str, Any]:
        return {key: written[key] for key in keys if written.get(key) is not None}

    def needed(key: str) -> float:
        if getattr(item, key) is None:
            raise BadValue("this key is missing.", f"The leak {quoted(leak.name)} needs it.", (key,))
        return getattr(item, key)

    if leak.form == "surface_fire":
        return {
            "event": {"type": "tank_fire", "diameter": f"{needed('diameter')} m", "height": f"{needed('height')} m"}
        }
    contents = stated("inventory", "pressure", "temperature", "surface", "bund")
    if item.is_vented:
        contents = {"pressure": "0 barg", **contents}  # vented, so a volatile liquid in it must be chilled
    phase = item.phase or ("liquid" if contents.get("pressure") == "0 barg" else None)
    if leak.form == "whole":
        return {
            "release": {"type": "catastrophic", "phase": phase, **contents, "inventory": f"{needed('inventory')} kg"}
        }
    flow = contents | stated("head", *(() if item.type == "floating_roof_tank" else ("height",)))
    if leak.form == "bore" and item.type in LINES:
        length = (
            item.length / 2 if item.type == "pipe" and item.length else min(item.length or _SHORT_LINE, _SHORT_LINE)
        )
        opening = {"hole": f"{needed('bore')} m", "length": f"{length} m", **stated("rate")}
        return {"release": {"type": "pipe_rupture", "phase": phase, **flow, **opening}}
    if phase == "gas":
        flow = {key: value for key, value in flow.items() if key not in ("surface", "bund", "head")}
    if leak.form == "ten_minutes":
        return {
            "release": {
                "type": phase or "leak",
                **flow,
                "rate": f"{needed('inventory') / 600} kg/s",
                "duration": "10 min",
            }
        }
    hole = (
        leak.hole if leak.form == "hole" else needed("bore") if leak.form == "bore" else min(needed("bore") / 10, 0.05)
    )
    return {"release": {"type": phase or "leak", **flow, "hole": f"{min(hole, item.bore or hole)} m"}}
