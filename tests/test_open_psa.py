"""Open-PSA files. The reference values are published with the Aralia set, or computed by SCRAM."""

import csv

import pytest

# Minutes and gigabytes together. benchmarks/fault_trees.py runs them.
HEAVY = ("nus9601", "das9701", "cea9601", "edfpa14", "edfpa15", "edf9203", "edf9204")


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_reference_trees(reference_data, cli):
    folder = reference_data / "openpsa"
    rows = [row for row in rows_of(folder / "expected.csv") if not any(name in row["file"] for name in HEAVY)]
    assert len(rows) > 30
    for row in rows:
        (tree,) = cli("tree", folder / row["file"], "--count", "--json").json()["trees"]
        assert tree["top"] == row["top_gate"]
        assert tree["probability"] == pytest.approx(float(row["top_probability"]), rel=1e-5), row["file"]
        assert tree["cut_sets"] == int(row["minimal_cut_sets"]), row["file"]


def test_reference_sequences_also_once_written_back(reference_data, cli, tmp_path):
    folder = reference_data / "openpsa"
    rows = rows_of(folder / "expected_sequences.csv")
    for files in {row["files"] for row in rows}:
        expected = {
            (r["initiating_event"], r["sequence"]): float(r["probability"]) for r in rows if r["files"] == files
        }
        first = cli("tree", *(folder / name for name in files.split()), "--json", "-o", tmp_path).json()
        for found in (first, cli("tree", tmp_path / "trees.xml", "--json").json()):
            values = {(each["event_tree"], each["name"]): each["probability"] for each in found["sequences"]}
            assert values == pytest.approx(expected, rel=1e-5)


def test_common_causes_survive_being_written_back(reference_data, cli, tmp_path):
    for path in (reference_data / "openpsa" / "models").glob("*_ccf.xml"):
        first = cli("tree", path, "--json", "-o", tmp_path).json()["trees"][0]["probability"]
        assert cli("tree", tmp_path / "trees.xml", "--json").json()["trees"][0]["probability"] == pytest.approx(first)


MODEL = """<?xml version="1.0"?>
<opsa-mef>
<define-fault-tree name="T">
<define-gate name="Top"><or><basic-event name="A"/><gate name="G"/></or></define-gate>
<define-gate name="G"><and><basic-event name="A"/><basic-event name="B"/></and></define-gate>
<define-basic-event name="A"><float value="0.1"/></define-basic-event>
<define-basic-event name="B"><float value="0.2"/></define-basic-event>
</define-fault-tree>
</opsa-mef>
"""


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ('<basic-event name="B"/>', '<gate name="Top"/>', (4, 5), "Top"),
        ('<basic-event name="B"/>', '<basic-event name="C"/>', (5,), "C"),
        ('"0.2"', '"1.2"', (7,), "1.2"),
        ('"0.2"', '"nan"', (7,), "finite"),
        ('<float value="0.2"/>', "", (5, 7), "B"),
        ('name="B">', 'name="A">', (7,), "twice"),
        ("<opsa-mef>", '<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;">]><opsa-mef>', (2,), "entities"),
        ("</opsa-mef>", '<define-substitution name="S"/></opsa-mef>', (9,), "define-substitution"),
        ("</or>", "</and>", (4,), "XML"),
        ('<basic-event name="B"/>', "<not>" * 500 + '<basic-event name="B"/>' + "</not>" * 500, (5,), "limit"),
    ],
    ids=range(10),
)
def test_bad_file_is_located(cli, tmp_path, old, new, line, words):
    (tmp_path / "model.xml").write_text(MODEL.replace(old, new))
    result = cli("tree", tmp_path / "model.xml", "--json")
    problem = result.json()["problems"][0]
    assert result.exit_code == 2 and problem["line"] in line
    assert words in str(problem)


@pytest.mark.parametrize(
    ("option", "value", "words"), [("--memory-limit-mb", 1, "1 MB"), ("--time-limit", "1e-9 s", " s")]
)
def test_a_tree_over_its_budget_says_so(cli, tmp_path, option, value, words):
    """Any 150 of 400 takes some 40,000 nodes."""
    inputs = "".join(f'<basic-event name="e{i}"/>' for i in range(400))
    events = "".join(f'<define-basic-event name="e{i}"><float value="0.3"/></define-basic-event>' for i in range(400))
    gate = f'<define-gate name="Top"><atleast min="150">{inputs}</atleast></define-gate>'
    (tmp_path / "big.xml").write_text(
        f'<opsa-mef><define-fault-tree name="T">{gate}{events}</define-fault-tree></opsa-mef>'
    )
    cause = cli("tree", tmp_path / "big.xml", option, value, "--json").json()["problems"][0]["cause"]
    assert "too large" in cause and words in cause
