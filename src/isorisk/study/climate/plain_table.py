"""A user's own table of hourly weather."""

import math
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from typing import TypeVar

import numpy as np

from isorisk.errors import MOST_PROBLEMS_SHOWN, BadValue, InputError, Problem, Problems, quoted
from isorisk.numerals import parse_number
from isorisk.study.climate.record import MOST_SPEED, Record
from isorisk.study.schema.site import COMPASS
from isorisk.tables import Column, Table, read_table
from isorisk.units.quantities import ANGLE, LENGTH, NUMBER, SPEED

_COLUMNS = (
    Column("date", required=False),
    Column("time", aliases=("datetime", "date time", "timestamp", "hour"), required=False),
    Column("wind direction", ANGLE, ("direction", "wind dir", "wdir", "wd"), as_written=True),
    Column("wind speed", SPEED, ("speed", "wspd", "ws"), blank_allowed=True, least=0, most=MOST_SPEED),
    Column("stability", aliases=("stability class", "pasquill", "pasquill class", "class"), required=False),
    Column("cloud", NUMBER, ("cloud cover", "clouds", "total cloud"), required=False, as_written=True),
    Column("ceiling", LENGTH, required=False, blank_allowed=True, least=0),
)
_MOMENT = re.compile(
    r"(\d{1,4})([-./]) ?(\d{1,2})\2 ?(\d{1,4})\.?(?:[ T]+(\d{1,2})(?:[:.](\d\d)(?::\d\d(?:\.\d+)?)?)? ?([AP]M)?)?"
)
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_WITH_MONTH = re.compile(rf"^(\d\d?)[- .]+({'|'.join(_MONTHS)})[A-Z]*[- .]+")
_OVERCAST = {"okta": 8, "oktas": 8, "octas": 8, "eighths": 8, "tenths": 10, "%": 100}
_Value = TypeVar("_Value")


def read_plain_table(path: Path, lat: float | None, decimal: str | None) -> Record:
    table = read_table(path, _COLUMNS, decimal=decimal)
    texts, unknown = table.texts, np.full(len(table.lines), np.nan)
    if not texts.keys() & {"date", "time"}:
        raise InputError(Problem('no column is headed "time".', "Add the local date and time of each row.", table.file))
    if "stability" not in texts and (lat is None or "cloud" not in texts):
        remedy = 'Add a "stability" column; or a "cloud (oktas)" column, and give site.origin or --lat.'
        raise InputError(Problem("the stability cannot be worked out.", remedy, table.file))
    return Record(
        "table",
        np.array(_times(table), dtype="datetime64[m]"),
        np.array(directions := _each(table, "wind direction", _direction)),
        np.where(
            [text == "" for text in texts["wind direction"]] & (table.numbers["wind speed"] >= 0.5),
            np.nan,
            table.numbers["wind speed"],
        ),
        np.array(_each(table, "cloud", _cloud)) if "cloud" in texts else unknown,
        table.numbers.get("ceiling", unknown),
        lat,
        stability=np.array(_each(table, "stability", _stability)) if "stability" in texts else None,
        warnings=table.warnings + _doubts(directions, path.name),
    )


def _doubts(directions: list[float], name: str) -> list[str]:
    if len(directions) > 200 and max((each for each in directions if each == each), default=360) <= 36:
        return [f"{name}: no direction is above 36. They are read as degrees, not as tens of degrees or radians."]
    return []


def _each(table: Table, name: str, read: Callable[[str], _Value], cells: list[str] | None = None) -> list[_Value]:
    values, problems = [], Problems()
    for line, cell in zip(table.lines, cells or table.texts[name], strict=True):
        try:
            values.append(read(cell))
        except BadValue as error:
            problems.append(Problem(error.cause, error.remedy, table.file, line, f"column {quoted(name)}"))
            if len(problems) > MOST_PROBLEMS_SHOWN:
                break
    problems.raise_if_any()
    return values


def _direction(cell: str) -> float:
    if cell.upper() in COMPASS:
        return 22.5 * COMPASS.index(cell.upper())
    if cell.upper() in ("", "VRB", "VAR", "VARIABLE", "CALM"):
        return math.nan
    number, _, unit = cell.partition(" ")
    degrees = parse_number(number, ".") * (math.degrees(ANGLE.conversion_from(unit)[0]) if unit else 1)
    if not 0 <= degrees <= 360.001:
        raise BadValue(f"{quoted(cell)} is not from 0 to 360 degrees.", "Leave a missing value blank.")
    return degrees


def _cloud(cell: str) -> float:
    if not cell:
        return math.nan
    number, _, unit = cell.partition(" ")
    if not (whole := _OVERCAST.get(unit.casefold())):
        raise BadValue("the unit is not known.", 'Head the column "cloud (oktas)", "cloud (tenths)" or "cloud (%)".')
    if not 0 <= (value := parse_number(number, ".")) <= whole + (whole == 8):  # 9 oktas is a hidden sky
        raise BadValue(f"{quoted(cell)} is more than the whole sky, or negative.", "Leave a missing value blank.")
    return min(value / whole, 1.0)


def _stability(cell: str) -> str:
    if not re.fullmatch(r"([A-G]([-/]?[A-G])?)?", cell.upper()):
        raise BadValue(f"{quoted(cell)} is not a Pasquill class.", "Write a letter from A to F, or leave it blank.")
    return cell[-1:].upper().replace("G", "F")


def _times(table: Table) -> list[datetime]:
    columns = [table.texts[name] for name in ("date", "time") if name in table.texts]
    cells = [
        " ".join([*(each.removesuffix(" 00:00:00") for each in row[:-1]), row[-1]]).upper()
        for row in zip(*columns, strict=True)
    ]
    cells = [_WITH_MONTH.sub(lambda m: f"{m[1]}.{_MONTHS.index(m[2]) + 1}.", cell) for cell in cells]
    found = [match for cell in cells if (match := _MOMENT.fullmatch(cell)) and len(match[1]) < 4]
    month_first = any(int(match[3]) > 12 for match in found)
    if any(match[2] == "/" for match in found) and not month_first and all(int(match[1]) <= 12 for match in found):
        raise InputError(
            Problem(
                "the dates could start with the day or the month.",
                "Write them like 2024-01-31.",
                table.file,
                table.lines[0],
            )
        )

    def moment(cell: str) -> datetime:
        try:
            if not (match := _MOMENT.fullmatch(cell)):
                raise ValueError
            first, second, third, hour, minute = (int(match[i] or 0) for i in (1, 3, 4, 5, 6))
            parts = (
                (first, second, third)
                if len(match[1]) == 4
                else (third, first, second)
                if month_first
                else (third, second, first)
            )
            if hour > 24 or minute > 59 or (parts[0] < 100 and len(match[4]) != 2):
                raise ValueError
            hour = hour % 12 + 12 * (match[7] == "PM") if match[7] else hour
            return datetime(parts[0] + 2000 * (parts[0] < 100), *parts[1:]) + timedelta(hours=hour, minutes=minute)
        except (ValueError, OverflowError):
            raise BadValue(
                f"{quoted(cell)} is not a local date and time.", "Write it like 2024-01-31 13:00, with no time zone."
            ) from None

    return _each(table, "time", moment, cells)
