"""Fault trees and event trees, against truth tables, hand calculations and the textbook examples."""

import itertools
import math
import random
from xml.etree import ElementTree

import pytest
import yaml
from helpers import D5, run

import isorisk


@pytest.fixture
def solve(cli, tmp_path):
    def invoke(trees, *options):
        (tmp_path / "study.yaml").write_text(yaml.safe_dump({"trees": trees}), encoding="utf-8")
        return cli("tree", tmp_path / "study.yaml", "--json", *options).json()

    return invoke


def chances(**values):
    return {name: {"probability": value} for name, value in values.items()}


def random_tree(seed):
    rng = random.Random(seed)
    events = {f"e{i}": round(rng.uniform(0.01, 0.9), 3) for i in range(rng.randint(3, 8))}
    kinds = ["and", "or", "or", "at_least", "inhibit"] + ["not", "xor"] * (seed % 2)
    gates, names = {}, [*events, "on", "off"]
    for i in range(rng.randint(2, 9)):
        last = names[-1] if gates else "e0"
        inputs = [last, *rng.sample([name for name in names if name != last], rng.randint(1, 3))]
        kind = rng.choice(kinds)
        gates[f"g{i}"] = {
            "at_least": {"at_least": rng.randint(1, len(inputs)), "of": inputs},
            "inhibit": {"inhibit": inputs[0], "condition": inputs[1]},
            "not": {"not": last},
            "xor": {"xor": inputs[:2]},
        }.get(kind, {kind: inputs})
        names.append(f"g{i}")
    return events, gates, names[-1]


def truth_table(events, gates):
    """The state of every gate for each set of failed events."""
    for states in itertools.product([False, True], repeat=len(events)):
        state = dict(zip(events, states, strict=True)) | {"on": True, "off": False}
        for name, gate in gates.items():
            if "not" in gate:
                state[name] = not state[gate["not"]]
            elif "inhibit" in gate:
                state[name] = state[gate["inhibit"]] and state[gate["condition"]]
            else:
                inputs = next(value for value in gate.values() if isinstance(value, list))
                count, least = sum(state[each] for each in inputs), len(inputs) if "and" in gate else 1
                state[name] = count == 1 if "xor" in gate else count >= gate.get("at_least", least)
        yield state


def chance_of(rows, events):
    return sum(math.prod(p if row[name] else 1 - p for name, p in events.items()) for row in rows)


@pytest.mark.parametrize("seed", range(80))
def test_random_tree_agrees_with_its_truth_table(seed, solve, cli, tmp_path):
    events, gates, top = random_tree(seed)
    question = {"ask": top, "yes": {"ask": "g0", "yes": "both", "no": "top alone"}, "no": "safe"}
    question["no"] = {"ask": "Luck", "probability": 0.25, "yes": "safe", "no": "g0 alone"}
    trees = {
        "gates": gates,
        "events": chances(**events) | {"on": {"house": True}, "off": {"house": False}},
        "event_trees": [{"name": "T", "frequency": "2 /yr", "tree": question}],
    }
    found = solve(trees, "--list", 1000, "-o", tmp_path / "out")
    (tree,) = found["trees"]
    rows = [row for row in truth_table(events, gates) if row[top]]
    expected = chance_of(rows, events)
    assert tree["probability"] == pytest.approx(expected, abs=1e-12)

    failing = [frozenset(name for name in events if row[name]) for row in rows]
    minimal = {each for each in failing if not any(other < each for other in failing)}
    assert tree["cut_sets"] == len(minimal)
    assert {frozenset(each["events"]) for each in tree["likeliest"]} == minimal
    values = [each["value"] for each in tree["likeliest"]]
    assert values == pytest.approx(sorted((math.prod(events[e] for e in each) for each in minimal), reverse=True))

    for row in tree["importance"]:
        never, certain = (chance_of(rows, events | {row["event"]: p}) for p in (0, 1))
        assert row["birnbaum"] == pytest.approx(certain - never, abs=1e-12)
        if expected:
            assert row["fussell_vesely"] == pytest.approx(1 - never / expected, abs=1e-9)
            assert row["risk_achievement_worth"] == pytest.approx(certain / expected)
            assert row["risk_reduction_worth"] == (pytest.approx(expected / never) if never else "infinite")

    sequences = {each["name"]: each["frequency"] for each in found["sequences"]}
    assert sequences["both"] == pytest.approx(2 * chance_of([row for row in rows if row["g0"]], events), abs=1e-12)
    assert sum(sequences.values()) == pytest.approx(2)

    again = cli("tree", tmp_path / "out" / "trees.xml", "--json").json()
    assert again["trees"][0]["probability"] == pytest.approx(expected, abs=1e-12)
    assert {s["name"].replace("-", " "): s["frequency"] for s in again["sequences"]} == pytest.approx(sequences)


def test_tank_overflow_of_the_riga_textbook(solve):
    """Its table 3.7, recomputed by hand with rare events: 300 × (1e-4 + 1e-7)."""
    gates = {
        "M1": {"and": ["Unloading", "M5"]},
        "M5": {"or": ["M6", "M7"]},
        "M6": {"and": ["B3", "B4"]},
        "M7": {"and": ["B5", "B6", "B7", "B8"]},
    }
    events = chances(B3=1e-2, B4=1e-2, B5=1e-3, B6=1e-2, B7=0.1, B8=0.1) | {"Unloading": {"frequency": "300 /yr"}}
    (tree,) = solve({"gates": gates, "events": events})["trees"]
    assert tree["probability"] is None
    assert tree["frequency"] == pytest.approx(3.003e-2, rel=1e-6)


def test_submersible_event_tree(solve):
    """Four independent protections after a start of 0.02 a year. Recomputed by hand."""

    def ask(names, failed):
        if not names:
            return f"{failed or 'none'} failed"
        return {"ask": names[0], "yes": ask(names[1:], failed + names[0]), "no": ask(names[1:], failed)}

    events = chances(B=0.01, C=0.005, D=0.0025, E=0.00125)
    found = solve(
        {"events": events, "event_trees": [{"name": "Dive", "frequency": "0.02 /yr", "tree": ask("BCDE", "")}]}
    )
    sequences = {each["name"]: each["frequency"] for each in found["sequences"]}
    assert sequences["none failed"] == pytest.approx(0.019627, rel=1e-4)
    assert sequences["E failed"] == pytest.approx(2.456e-5, rel=1e-3)
    assert sum(value for name, value in sequences.items() if "E" in name) == pytest.approx(2.5e-5)
    assert sum(sequences.values()) == pytest.approx(0.02)


@pytest.mark.parametrize(
    ("event", "by_hand"),
    [
        ({"failure_rate": "1e-4 /h", "time": "1000 h"}, 0.0951626),
        ({"failure_rate": "1e-3 /h", "repair_time": "50 h"}, 0.05 / 1.05),
        ({"failure_rate": "1e-4 /h", "test_interval": "1000 h"}, 0.0483742),
    ],
)
def test_parts(solve, event, by_hand):
    (tree,) = solve({"gates": {"Top": {"or": ["A"]}}, "events": {"A": event}})["trees"]
    assert tree["probability"] == pytest.approx(by_hand, rel=1e-3)


def test_priority_and_takes_one_order_of_all(solve):
    found = solve({"gates": {"Top": {"priority_and": ["A", "B", "C"]}}, "events": chances(A=0.1, B=0.2, C=0.3)})
    assert found["trees"][0]["probability"] == pytest.approx(0.001)
    assert "order" in found["warnings"][0]


def test_beta_factor_by_hand(solve):
    group = {"name": "Pumps", "members": ["A", "B"], "model": "beta", "factors": [0.1]}
    found = solve({"gates": {"Top": {"and": ["A", "B"]}}, "events": chances(A=0.1, B=0.1), "common_causes": [group]})
    assert found["trees"][0]["probability"] == pytest.approx(0.01 + 0.99 * 0.09**2)


def test_a_long_chain_needs_no_recursion(solve):
    gates = {f"g{i}": {"or": [f"e{i}", f"g{i + 1}" if i < 1999 else "last"]} for i in range(2000)}
    events = chances(last=1e-4, **{f"e{i}": 1e-4 for i in range(2000)})
    (tree,) = solve({"gates": gates, "events": events}, "--list", 2, "--importance")["trees"]
    assert tree["probability"] == pytest.approx(1 - (1 - 1e-4) ** 2001)
    assert tree["cut_sets"] == 2001


OFTEN = {"F": {"frequency": "3 /yr"}, "G": {"frequency": "2 /yr"}, "P": {"probability": 0.1}}


def test_frequencies_add_however_high(solve):
    gates = {"Top": {"or": ["Both", "G"]}, "Both": {"and": ["F", "P"]}}
    assert solve({"gates": gates, "events": OFTEN})["trees"][0]["frequency"] == pytest.approx(2.3)


@pytest.mark.parametrize(
    ("gates", "events", "words"),
    [
        ({"Top": {"and": ["F", "G"]}}, OFTEN, "frequenc"),
        ({"Top": {"or": ["F", "P"]}}, OFTEN, "frequenc"),
        ({"Top": {"not": "F"}}, OFTEN, "frequenc"),
        ({"Top": {"or": ["P", "Loop"]}, "Loop": {"and": ["Top", "P"]}}, OFTEN, "Loop"),
        ({"Top": {"or": ["Pump fials"]}}, chances(**{"Pump fails": 0.1}), "Pump fails"),
        ({"Top": {"or": ["A"]}}, chances(A=1.2), "1.2"),
        ({"Top": {"or": ["A"], "and": ["A"]}}, chances(A=0.2), "one"),
    ],
)
def test_bad_tree_is_located(solve, gates, events, words):
    found = solve({"gates": gates, "events": events})
    problem = found["problems"][0]
    assert problem["line"] and words in problem["cause"] + problem["remedy"]
    assert "trees" not in found


def test_names_stay_text_in_drawings_and_xml(solve, tmp_path):
    name = '<script>&"ö'
    tree = {"name": name, "tree": {"ask": name, "yes": name, "no": "no"}}
    solve({"gates": {name: {"or": ["A"]}}, "events": chances(A=0.1), "event_trees": [tree]}, "-o", tmp_path / "out")
    assert "<script>" not in (tmp_path / "out" / "trees.html").read_text(encoding="utf-8")
    for file in ("tree-1.svg", "tree-2.svg", "trees.xml"):
        assert name in "".join(ElementTree.parse(tmp_path / "out" / file).getroot().itertext())


def study_with(*frequencies):
    blast = {"type": "explosive", "mass": "1000 kg"}
    return {
        "weather": D5,
        "scenarios": [{"name": f"S{i}", "event": blast, "frequency": each} for i, each in enumerate(frequencies)],
        "buildings": [{"name": "Hut", "at": [20, 0], "people": 5}],
        "trees": {
            "gates": {"Top": {"and": ["F", "Guards"]}, "Guards": {"or": ["P", "Q"]}},
            "events": {"F": {"frequency": "0.01 /yr"}} | chances(P=0.1, Q=0.02),
        },
    }


def test_a_basic_events_share_is_the_loss_of_life_that_goes_with_it():
    study = study_with({"tree": "Top"}, {"tree": "P", "demands": "0.005 /yr"}, "1e-3 /yr")
    result = run(study)
    assert [each.frequency for each in result.scenarios] == pytest.approx([1.18e-3, 5e-4, 1e-3])
    study["trees"]["events"]["P"]["probability"] = 0
    (share,) = (event.pll_share for event in result.basic_events if event.name == "P")
    assert share == pytest.approx(1 - run(study).societal.pll / result.societal.pll)


@pytest.mark.parametrize(
    ("frequency", "words"),
    [
        ({"tree": "Guards"}, "is a probability"),
        ({"tree": "Top", "demands": "1 /yr"}, "frequency already"),
        ({"tree": "Tpo"}, "no gate"),
        ({"sequence": "Top"}, "no sequence"),
    ],
)
def test_a_scenario_needs_a_frequency_from_its_tree(frequency, words):
    with pytest.raises(isorisk.InputError, match=words):
        isorisk.build_study(study_with(frequency))
