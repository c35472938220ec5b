"""Readers of EPW, TMY3 and NOAA ISD files, told apart by their content."""

import csv
import gzip
import io
import math
import re
import zlib
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from isorisk.errors import InputError, Problem
from isorisk.files import checksum, decode, read_bytes
from isorisk.study.climate.plain_table import read_plain_table
from isorisk.study.climate.record import MOST_SPEED, Record

MOST_BYTES = 200_000_000
_TYPICAL_YEAR = 2001  # such files join months of many years
_ISD_LINE = re.compile(r"\d{4}\w{11}\d{12}.[-+]\d{5}[-+]\d{6}")
_SUSPECT = "2367"  # ISD quality codes
_Report = tuple[datetime, float, float, float, float]


def read_record(path: Path, lat: float | None, decimal: str | None = None) -> tuple[Record, str]:
    """The record and the file's checksum. `lat` is for a plain table, which does not give its own."""
    raw, file = read_bytes(path, MOST_BYTES), str(path)
    data = _unzipped(raw, file) if raw.startswith(b"\x1f\x8b") else raw
    text = "" if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) else decode(data, file)[0]
    lines = [(number, line) for number, line in enumerate(text.split("\n"), start=1) if line.strip(" ,;\t")]
    first, second = [*(line.strip('"').upper() for _, line in lines[:2]), "", ""][:2]
    if first.startswith("LOCATION"):
        record = _epw(lines, file)
    elif second.startswith("DATE (MM/DD/YYYY)"):
        record = _tmy3(lines, file)
    elif _ISD_LINE.match(first):
        record = _isd(lines, file)
    else:
        record = read_plain_table(path, lat, decimal)
    return record, checksum(raw)


def _unzipped(raw: bytes, file: str) -> bytes:
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(Problem("the archive is damaged.", "Download it again.", file)) from None
    if len(data) > MOST_BYTES:
        raise InputError(Problem(f"it unpacks to over {MOST_BYTES / 1e6:g} MB.", "Use fewer years.", file))
    return data


def _parsed(lines: Iterable[tuple[int, str]], parse: Callable[[str], tuple], kind: str, file: str) -> list[tuple]:  # type: ignore[type-arg]
    rows = []
    for number, line in lines:
        try:
            rows.append(parse(line))
        except (ValueError, IndexError, OverflowError, csv.Error):
            remedy = "Use the file as it was downloaded: a spreadsheet changes it when saving."
            raise InputError(Problem(f"this is not a line of the {kind} format.", remedy, file, number)) from None
    if not rows:
        raise InputError(Problem("there are no reports in this file.", "Download it again.", file))
    return rows


def _cells(line: str) -> list[str]:
    return next(csv.reader([line])) if '"' in line else line.split(",")


def _known(written: str, most: float) -> float:
    """Each format marks a missing value by an impossible one."""
    value = float(written) if written.strip() else math.nan
    return value if 0 <= value <= most else math.nan


def _station(cells: list[str], name: int, lat: int, lon: int, zone: int) -> tuple[float, float, float, str]:
    north, east, ahead = float(cells[lat]), float(cells[lon]), float(cells[zone])
    if not (abs(north) <= 90 and abs(east) <= 180 and abs(ahead) <= 14):
        raise ValueError
    return north, east, east / 15 - ahead, cells[name].strip()


def _record(kind: str, reports: list[_Report], station: tuple[float, float, float, str]) -> Record:
    time, *values = zip(*reports, strict=True)
    direction, speed, cloud, ceiling = np.array(values)
    return Record(kind, np.array(time, dtype="datetime64[m]"), direction, speed, cloud, ceiling, *station)


def _hour_of(year: int, month: str, day: str, hour: str) -> datetime:
    return datetime(year, int(month), int(day)) + timedelta(hours=int(hour))


def _epw(lines: list[tuple[int, str]], file: str) -> Record:
    def report(line: str) -> _Report:
        cells = _cells(line)
        time = _hour_of(year or int(cells[0]), *cells[1:4])
        cloud = _known(cells[22], 10) / 10
        return time, _known(cells[20], 360), _known(cells[21], MOST_SPEED), cloud, _known(cells[25], 30_000)

    (station,) = _parsed(lines[:1], lambda line: _station(_cells(line), 1, 6, 7, 8), "EPW", file)
    start = next((i for i, (_, line) in enumerate(lines) if line.lstrip('"')[:1].isdigit()), len(lines))
    is_leap = any(",2,29," in line[:12] for _, line in lines[start:])
    year = None if len(lines) - start > 8784 else 2000 if is_leap else _TYPICAL_YEAR
    return _record("EPW", _parsed(lines[start:], report, "EPW", file), station)


def _tmy3(lines: list[tuple[int, str]], file: str) -> Record:
    def columns(line: str) -> tuple[int, ...]:
        names = [name.strip().casefold() for name in _cells(line)]
        return tuple(map(names.index, ("wdir (degrees)", "wspd (m/s)", "totcld (tenths)", "ceilhgt (m)")))

    def report(line: str) -> _Report:
        cells = _cells(line)
        month, day, _ = cells[0].split("/")
        direction, speed, cloud, ceiling = (
            _known(cells[i], most) for i, most in zip(where, (360, MOST_SPEED, 10, 30_000), strict=True)
        )
        return _hour_of(_TYPICAL_YEAR, month, day, cells[1].split(":")[0]), direction, speed, cloud / 10, ceiling

    (station,) = _parsed(lines[:1], lambda line: _station(_cells(line), 1, 4, 5, 3), "TMY3", file)
    (where,) = _parsed(lines[1:2], columns, "TMY3", file)
    return _record("TMY3", _parsed(lines[2:], report, "TMY3", file), station)


def _isd(lines: list[tuple[int, str]], file: str) -> Record:
    def position(line: str) -> tuple[float, float, float, str]:
        lon = int(line[34:41]) / 1000
        return _station([line[4:10], str(int(line[28:34]) / 1000), str(lon), str(round(lon / 15))], 0, 1, 2, 3)

    def report(line: str) -> _Report:
        time = datetime(*(int(line[a:b]) for a, b in ((15, 19), (19, 21), (21, 23), (23, 25), (25, 27))))  # type: ignore[arg-type]
        direction, speed = _known(line[60:63], 360), 0.0 if line[64] == "C" else _known(line[65:69], 750) / 10
        if line[69] in _SUSPECT or line[63] in _SUSPECT or (speed and math.isnan(direction) and line[64] != "V"):
            speed = math.nan
        covers = re.findall(r"G(?:F1|A[1-6])(0\d)", line[105:].partition("REM")[0])
        cloud = min(max(map(int, covers)), 8) / 8 if covers else math.nan
        return time + zone, direction, speed, cloud, _known(line[70:75], 22_000)

    (station,) = _parsed(lines[:1], position, "ISD", file)
    zone = timedelta(hours=round(station[1] / 15))  # the file is in UTC
    hourly = [(number, line) for number, line in lines if line[41:44] not in ("SOD", "SOM")]
    return _record("NOAA ISD", _parsed(hourly, report, "ISD", file), station)
