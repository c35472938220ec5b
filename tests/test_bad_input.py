"""Bad input exits 2, says where and why, and leaves earlier results alone."""

import pytest

import isorisk

GRID = "grid: {x: [-700, 700], y: [-700, 700], cell: 5 m}"
CASES = {  # text to replace, its replacement, words of the message
    "missing unit": ("hole: 12 mm", "hole: 12", "has no unit"),
    "wrong unit": ("hole: 12 mm", "hole: 12 kg", "not a unit of length"),
    "unknown unit": ("area: 650 ft2", "area: 650 sqft", "not a unit that isorisk knows"),
    "slip of a unit": ("hole: 12 mm", "hole: 12 m", "above the limit of 3 m"),
    "celsius as kelvin": ("18 degC", "18 K", "below the limit"),
    "arithmetic": ("hole: 12 mm", "hole: 9**9**9 mm", "not a unit"),
    "bare bar": ("6.3 bara", "6.3 bar", 'Write "6.3 barg" (above ambient) or "6.3 bara"'),
    "gauge air pressure": ("pressure: 1 bara", "pressure: 0 barg", "gauge"),
    "misspelt key": ("hole: 12 mm", "hoel: 12 mm", 'Did you mean "hole"?'),
    "misspelt section": ("receptors:", "receptor:", 'Did you mean "receptors"?'),
    "repeated key": ("airborne_fraction: 1", "hole: 20 mm", "is repeated"),
    "repeated name": ("name: Vapour leak", "name: Liquid leak", "used twice"),
    "NaN": ("people: 400", "people: .nan", "not a finite number"),
    "NaN with a unit": ("3e-6 /yr", "nan /yr", "not a finite number"),
    "infinity": ("3e-6 /yr", "1e999 /yr", "too large"),
    "negative frequency": ("3e-6 /yr", "-3e-6 /yr", "is negative"),
    "frequency with no unit": ("3e-6 /yr", "3e-6", "has no unit"),
    "ambiguous comma": ("area: 650 ft2", "area: 1,650 ft2", "could be 1.650 or 1650"),
    "decimal comma in braces": ("wind_speed: 4 m/s", "wind_speed: 4,5 m/s", "use decimal points"),
    "rose sum": ("{N: 0.125", "{N: 0.1", "sum to 0.975"),
    "rose point": ("{N: 0.125", "{North: 0.125", "not a compass point"),
    "no wind": ("wind_speed: 4 m/s", "wind_speed: 0 m/s", "needs wind"),
    "stability": ("stability: D", "stability: G", "Choose from: A, B"),
    "crossed polygon": ("[500, -200], [500, 200]", "[500, 200], [500, -200]", "edges cross at [300, 0]"),
    "enormous grid": (GRID, GRID.replace("5 m", "1 cm"), "grid is too large"),
    "grid upside down": (GRID, GRID.replace("y: [-700, 700]", "y: [700, -700]"), "lower edge first"),
    "newer format": ("format: 1", "format: 2", "newer"),
    "release type": ("type: gas", "type: gass", 'Did you mean "gas"?'),
    "unknown substance": ("substance: chlorine", "substance: clorine", 'Did you mean "chlorine"?'),
    "true for a number": ("people: 400", "people: true", "not a plain number"),
    "map coordinates": ("at: [50, 0]", "at: [456000, 5520000]", "not map coordinates"),
    "python tag": ("people: 400", "people: !!python/name:os.getcwd", "tag"),
    "tab": ("  pressure: 1 bara", "\tpressure: 1 bara", "not tabs"),
    "second document": ("models:", "---\nmodels:", "second document"),
}


@pytest.mark.parametrize("case", CASES)
def test_is_refused_at_its_line(case, chlorine_text, cli, tmp_path):
    old, new, words = CASES[case]
    line = chlorine_text[: chlorine_text.index(old)].count("\n") + 1
    study = tmp_path / "study.yaml"
    study.write_text(chlorine_text.replace(old, new, 1))
    result = cli("run", study, "-o", tmp_path / "out")
    assert result.exit_code == 2
    assert f"study.yaml:{line}: " in result.stderr
    assert words in result.stderr
    assert not (tmp_path / "out").exists()


def test_all_problems_come_at_once(chlorine_text, cli, tmp_path):
    text = chlorine_text.replace("hole: 12 mm", "hoel: 12 mm", 1).replace("probability: 1", "probability: 0.5")
    text = text.replace("chlorine\n    release:\n      type: gas", "clorine\n    release:\n      type: gas")
    text = text.replace("population:", "population:\n  - {name: Town, file: town.csv}")
    (tmp_path / "study.yaml").write_text(text + "title: Again\n")
    (tmp_path / "town.csv").write_text("x,y,people\n1,2,many\n3,4,-1\n")
    result = cli("check", tmp_path / "study.yaml", "--json")
    causes = [problem["cause"] for problem in result.json()["problems"]]
    expected = ["sum to 0.5", "unknown key", "not a known substance", "repeated", "not a number", "below 0"]
    assert result.exit_code == 2
    assert len(causes) == len(expected)
    assert all(words in cause for words, cause in zip(expected, causes, strict=True))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"- a\n- b\n", "not a study"),
        (b"format: 1\n", "scenarios: this key is missing"),
        (b"scenarios: []\n", "at least 1"),
        (b"\x89PNG\r\n\x1a\n\x00\x01" + b"x" * 99, "not a text file"),
        (b"a: " + b"[" * 100_000, "nesting"),
        (
            b"a0: &a0 [x, x]\n" + b"".join(b"a%d: &a%d [*a%d, *a%d]\n" % (i + 1, i + 1, i, i) for i in range(40)),
            "limit",
        ),
        (b"a: &a [*a]\n", "not defined above"),
    ],
    ids=["empty", "list", "no scenarios", "empty scenarios", "picture", "deep", "alias bomb", "alias loop"],
)
def test_files_that_are_no_study(content, words, cli, tmp_path):
    (tmp_path / "study.yaml").write_bytes(content)
    result = cli("check", tmp_path / "study.yaml")
    assert result.exit_code == 2
    assert words in result.stderr


def paths(data, path=()):
    children = data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    for key, child in children:
        yield (*path, key)
        yield from paths(child, (*path, key))


@pytest.mark.parametrize("junk", [None, "", "x", -1, True, [], [None], {}, {"a": 1}, float("nan"), "1e300 m"], ids=repr)
def test_junk_anywhere_is_refused_or_harmless(chlorine, junk):
    refused = 0
    for path in list(paths(chlorine)):
        parent = chlorine
        for key in path[:-1]:
            parent = parent[key]
        original, parent[path[-1]] = parent[path[-1]], junk
        try:
            isorisk.build_study(chlorine)
        except isorisk.InputError:  # anything else would reach the user as a traceback
            refused += 1
        parent[path[-1]] = original
    assert refused > 50


@pytest.mark.parametrize("file", ["https://example.org/people.csv", r"\\server\share\people.csv"])
def test_files_are_not_fetched(chlorine, file):
    chlorine["population"] = [{"name": "Town", "file": file}]
    with pytest.raises(isorisk.InputError, match="not read over a network"):
        isorisk.build_study(chlorine)
