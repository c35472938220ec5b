"""Weather files, against direct counts of their own columns and against Turner's rules worked by hand."""

import gzip
from collections import Counter
from datetime import datetime, timedelta

import numpy as np
import pytest

import isorisk
from isorisk.study.climate.record import Record
from isorisk.study.climate.stability import sun_elevation, turner_classes


def winds_in(path):
    """Direction, speed and hour of every report, read with no help from isorisk."""
    if path.suffix == ".gz":
        lines = gzip.decompress(path.read_bytes()).decode("latin-1").splitlines()
        return [(int(line[60:63]), int(line[65:69]) / 10, line[15:25]) for line in lines if line[65:69] != "9999"]
    skipped, direction, speed = (8, 20, 21) if path.suffix == ".epw" else (2, 43, 46)
    rows = [line.split(",") for line in path.read_text("latin-1").splitlines()[skipped:]]
    return [(float(row[direction]), float(row[speed]), i) for i, row in enumerate(rows)]


@pytest.mark.parametrize(
    ("name", "margin"), [("chicago.epw", 1e-9), ("723170TYA.CSV", 1e-9), ("720538-00164-2020.gz", 0.002)]
)
def test_sample_matches_a_direct_count(reference_data, cli, name, margin):
    """The margin for ISD is because isorisk counts hours alike, and this counts reports alike."""
    winds = winds_in(path := reference_data / "samples" / name)
    sectors = Counter(
        int((direction + 22.5) // 45) % 8 for direction, speed, _ in winds if speed >= 0.5 and direction <= 360
    )
    found = cli("weather", path, "--sectors", 8, "--json").json()
    assert found["wind_rose"] == pytest.approx([sectors[i] / sectors.total() for i in range(8)], abs=margin)
    assert found["calm"] == pytest.approx(np.mean([speed < 0.5 for _, speed, _ in winds]), abs=margin)
    assert found["hours"] == pytest.approx(len({hour for *_, hour in winds}), rel=margin)
    assert sum(kind["probability"] for kind in found["classes"]) == pytest.approx(1)
    assert sum(kind["probability"] for kind in found["classes"] if kind["period"] == "day") == pytest.approx(
        0.44, abs=0.01
    )
    assert (found["longest_gap_hours"] > 400) == name.endswith(".gz")


def test_the_sun_at_midsummer_and_at_the_equinox():
    time = np.array(["2001-06-21T12:02", "2001-03-21T06:07"], dtype="datetime64[m]")
    assert sun_elevation(time, 50, 0) == pytest.approx([90 - 50 + 23.44, 0], abs=0.6)


@pytest.mark.parametrize(
    ("hour", "speed", "cloud", "ceiling", "expected"),
    [
        (12, 1, 0, 9999, "A"),
        (12, 4, 0, 9999, "B"),
        (12, 1, 1, 500, "D"),
        (0, 1, 0, 9999, "F"),
        (0, 2.5, 0.6, 9999, "E"),
        (0, 7, 0, 9999, "D"),
    ],
)
def test_turners_classes(hour, speed, cloud, ceiling, expected):
    time = np.array([f"2001-06-21T{hour:02}:00"], dtype="datetime64[m]")
    assert turner_classes(Record("", time, *np.array([[0.0], [speed], [cloud], [ceiling]])), 45)[0] == expected


def hourly(spelling="%Y-%m-%d %H:%M", days=14):
    """A west wind by day, and calm nights."""
    times = (datetime(2024, 1, 1) + timedelta(hours=hour) for hour in range(24 * days))
    return [(time.strftime(spelling), *((270, 4.5, 8) if 6 <= time.hour < 18 else (0, 0, 0))) for time in times]


def write(path, rows, header="time,wind direction,wind speed (m/s),cloud (oktas)"):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return path


def test_calms_are_kept_and_gaps_reported(cli, tmp_path):
    rows = hourly()
    found = cli(
        "weather", write(tmp_path / "w.csv", rows[:48] + rows[96:]), "--lat", 50, "--sectors", 4, "--json"
    ).json()
    assert (found["hours"], found["missing_hours"], found["calm"]) == pytest.approx((288, 48, 0.5))
    assert found["wind_rose"] == [0, 0, 0, 1]
    still = next(kind for kind in found["classes"] if kind["name"] == "F1 night")
    assert still["wind_rose"] == pytest.approx([0.25] * 4)
    assert any("2024-01-02" in warning for warning in found["warnings"])


@pytest.mark.parametrize(
    "spelling", ["%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d/%m/%y %H:%M:%S", "%Y-%m-%dT%H:%M", "%d-%b-%Y %H:%M"]
)
def test_dates_in_any_spelling(cli, tmp_path, spelling):
    clean, other = (
        cli("weather", write(tmp_path / "w.csv", rows), "--lat", 50, "--json").json()
        for rows in (hourly(), hourly(spelling))
    )
    assert other == clean


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (hourly("%d/%m/%Y %H:%M", days=5), ("--lat", 50), "day or the month"),
        (hourly(), (), "stability"),
        ([*hourly(), ("2024-02-01 00:00", 999, 3, 0)], ("--lat", 50), "360"),
        ([*hourly(), ("2024-02-01 00:00", 90, -999, 0)], ("--lat", 50), "below"),
        (hourly("%Y-%m-%d"), ("--lat", 50), "time of day"),
    ],
)
def test_bad_table(cli, tmp_path, rows, options, words):
    result = cli("weather", write(tmp_path / "w.csv", rows), *options)
    assert result.exit_code == 2 and words in result.stderr


def test_a_study_gives_the_same_from_the_file_or_from_the_written_classes(cli, tmp_path):
    cli("weather", write(tmp_path / "w.csv", hourly()), "--lat", 50, "-o", tmp_path / "out")
    rest = """
site: {origin: {lat: 50, lon: 15}}
scenarios: [{name: Leak, substance: chlorine, frequency: 1e-4 /yr, release: {type: continuous, rate: 3 kg/s}}]
receptors: [{name: East, at: [100, 0]}, {name: West, at: [-100, 0]}]
"""
    found = []
    for weather in ("weather: {file: w.csv}", (tmp_path / "out" / "weather.yaml").read_text()):
        (tmp_path / "study.yaml").write_text(weather + rest)
        found.append([receptor.individual_risk for receptor in isorisk.run(tmp_path / "study.yaml").receptors])
    assert found[0] == pytest.approx(found[1], rel=1e-3)
    assert found[0][0] > found[0][1] > 0
