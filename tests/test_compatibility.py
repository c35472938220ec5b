"""Studies stored with a release still run, and still give every field that they gave then."""

import json
from pathlib import Path

import pytest

import isorisk

STUDIES = sorted((Path(__file__).parent / "format1").glob("*.yaml"))


def field_paths(data, path=""):
    if isinstance(data, dict):
        return {path} | {found for key, value in data.items() for found in field_paths(value, f"{path}.{key}")}
    if isinstance(data, list):
        return {path} | {found for item in data for found in field_paths(item, f"{path}[]")}
    return {path}


@pytest.mark.parametrize("study", STUDIES, ids=lambda path: path.stem)
def test_released_study(study):
    stored = json.loads(study.with_suffix(".json").read_bytes())
    result = isorisk.run(study).to_dict()
    assert field_paths(stored) <= field_paths(result)
    # Our own earlier output: this shows that the file means the same, not that the numbers are right.
    assert result["societal"]["pll"] == pytest.approx(stored["societal"]["pll"], rel=0.02)
