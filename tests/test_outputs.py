"""The files that a run writes, and the files that it must leave alone."""

import csv
import hashlib
import json
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest
import shapely.geometry
from helpers import run
from pytest import approx

import isorisk
from isorisk.files import OutputFolder


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name.endswith(("href", "src"))]

    def handle_data(self, data):
        self.text += data


def test_example_runs_and_bad_input_leaves_its_results(cli, tmp_path):
    assert "chlorine" in cli("example").stdout
    assert cli("example", "chlorine", tmp_path).exit_code == 0
    study, out = tmp_path / "study.yaml", tmp_path / "out"
    printed = cli("run", study, "-o", out, "--json").json()
    assert printed == json.loads((out / "results.json").read_bytes())

    page = Page(out / "report.html")
    assert page.tags.count("svg") == 5
    assert all(link.startswith(("#", "data:")) for link in page.links)
    assert hashlib.sha256(study.read_bytes()).hexdigest() in page.text
    assert all(warning in page.text for warning in printed["warnings"])
    assert all(default["setting"] in page.text for default in printed["defaults"])

    before = contents(out)
    study.write_text(study.read_text().replace("12 mm", "12"))
    assert cli("run", study, "-o", out).exit_code == 2
    assert contents(out) == before
    assert "not replaced" in cli("example", "chlorine", tmp_path).stderr


def test_users_text_stays_text(chlorine, tmp_path):
    script, formula = '<script>alert("x")</script> $\\frac$', "=1+1;=2"
    chlorine["title"] = chlorine["scenarios"][0]["name"] = chlorine["receptors"][2]["name"] = script
    chlorine["weather"]["classes"][0]["name"] = "<b>"
    chlorine["scenarios"][1]["name"] = formula
    chlorine["buildings"] = [{"name": script, "at": [60, 0], "people": 90}]
    isorisk.write_results(run(chlorine), tmp_path)
    page = Page(tmp_path / "report.html")
    assert page.tags.count("script") == 2  # the map's data and code
    assert script in page.text
    with (tmp_path / "scenarios.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [row["name"] for row in csv.DictReader(file)][:2] == [script, f"'{formula}"]


def test_contours_are_placed_on_earth(chlorine, tmp_path):
    chlorine["site"]["origin"] = {"lat": 49.8, "lon": 18.25}
    chlorine["risk"]["contours"] = ["1.95e-6 /yr"]  # the risk at 300 m
    chlorine["scenarios"] = [scenario | {"at": [100, 0]} for scenario in chlorine["scenarios"]]
    isorisk.write_results(run(chlorine), tmp_path)
    (feature,) = json.loads((tmp_path / "contours.geojson").read_bytes())["features"]
    shape = shapely.geometry.shape(feature["geometry"])
    # At 49.8 degrees north on WGS 84, a degree is 71,993 m east and 111,225 m north.
    expected = [18.25 - 200 / 71993, 49.8 - 300 / 111225, 18.25 + 400 / 71993, 49.8 + 300 / 111225]
    assert shape.bounds == approx(expected, abs=2e-5)
    assert shape.is_valid
    assert feature["properties"]["individual_risk"] == 1.95e-6


def test_study_with_no_risk_still_gets_a_report(chlorine, tmp_path):
    chlorine["scenarios"] = [scenario | {"frequency": "0 /yr"} for scenario in chlorine["scenarios"]]
    del chlorine["risk"]["grid"]
    isorisk.write_results(run(chlorine), tmp_path)
    assert "Nowhere on the map" in Page(tmp_path / "report.html").text


def test_only_our_own_unchanged_files_are_replaced(tmp_path):
    folder = OutputFolder(tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    folder.write({"a.csv": b"1", "stale.csv": b"1"})
    folder.write({"a.csv": b"2"})
    assert contents(tmp_path).keys() == {"a.csv", "notes.txt", "isorisk-files.json"}
    (tmp_path / "a.csv").write_text("edited")
    before = contents(tmp_path)
    for name in ("a.csv", "notes.txt"):
        with pytest.raises(isorisk.InputError, match=re.escape(name)):
            folder.write({"new.csv": b"3", name: b"3"})
    assert contents(tmp_path) == before


@pytest.mark.parametrize("locked", ["a.csv", "b.csv", "c.csv"])
def test_a_file_held_open_elsewhere_leaves_the_earlier_results_whole(tmp_path, monkeypatch, locked):
    folder = OutputFolder(tmp_path)
    folder.write({"a.csv": b"1", "b.csv": b"1"})
    replace = Path.replace

    def refuse(start, end):
        if tmp_path / locked in (start, end):
            raise PermissionError(13, "in use")
        return replace(start, end)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refuse)
        with pytest.raises(isorisk.InputError, match="open in another program"):
            folder.write({"a.csv": b"2", "b.csv": b"2", "c.csv": b"2"})
    assert {name: data for name, data in contents(tmp_path).items() if "csv" in name} == {"a.csv": b"1", "b.csv": b"1"}
    folder.write({"a.csv": b"3"})


def test_help_loads_no_numerical_library():
    code = "import sys, isorisk.cli; print(sorted({'numpy', 'pint', 'pydantic'} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
