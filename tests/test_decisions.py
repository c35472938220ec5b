"""Explanations redone from their print, comparisons by hand, and sampled bands against closed forms."""

import copy
import json
import math
import re
from statistics import NormalDist

import pytest
from conftest import EXAMPLES
from helpers import D5, risks, run
from pytest import approx
from python_calamine import CalamineWorkbook

import isorisk

CALCULATOR = {"pi": math.pi, "sqrt": math.sqrt, "ln": math.log, "exp": math.exp, "Phi": NormalDist().cdf}
BLAST = {"event": {"type": "explosive", "mass": "5 t"}}
Z = NormalDist().inv_cdf(0.95)


def site(*frequencies, **more):
    """Each accident kills all ten people."""
    return {
        "weather": D5,
        "scenarios": [
            {"name": f"S{i}", "frequency": each, **copy.deepcopy(BLAST)} for i, each in enumerate(frequencies)
        ],
        "buildings": [{"name": "Hall", "at": [20, 0], "people": 10}],
        "receptors": [{"name": "Hall", "at": [20, 0]}],
        "risk": {"grid": {"x": [-150, 150], "y": [-150, 150], "cell": "5 m"}},
        **more,
    }


def test_contributions_sum_to_the_total(chlorine):
    result, study = run(chlorine), isorisk.build_study(chlorine)
    for found, total in (
        (isorisk.explain(study, at=result.receptors[1].at), risks(result)[1]),
        (isorisk.explain(study), result.societal.pll),
    ):
        assert (found.individual_risk or found.pll) == approx(total)
        assert sum(each.individual_risk or each.pll for each in found.contributions) == approx(total)
        assert sum(o.individual_risk or o.pll for each in found.contributions for o in each.outcomes) == approx(total)


@pytest.mark.parametrize(
    ("scenario", "dispersion", "formulas"),
    [
        ({"substance": "chlorine", "release": {"type": "gas", "hole": "25 mm", "pressure": "3 barg"}}, "gaussian", 8),
        ({"substance": "chlorine", "release": {"hole": "12 mm"}}, "auto", 7),
        ({"substance": "ammonia", "release": {"type": "pipe_rupture", "hole": "50 mm", "length": "8 m"}}, "auto", 7),
        ({"substance": "propane", "event": {"type": "fireball", "mass": "1 t"}}, "auto", 5),
    ],
)
def test_a_chain_can_be_redone_from_its_print(cli, tmp_path, scenario, dispersion, formulas):
    study = {
        "weather": D5,
        "scenarios": [scenario | {"name": "S", "frequency": "1e-4 /yr"}],
        "models": {"dispersion": dispersion},
    }
    (tmp_path / "s.yaml").write_text(json.dumps(study))
    printed = cli("explain", tmp_path / "s.yaml", "--at", "70,0").stdout.replace("\n        ", " ")
    steps = re.findall(r"(?m)^  (\S.*) = (\S+).*\n {6}(.+)\n {6}(\w+ = .+)", printed)
    assert len(steps) == formulas
    values = {}
    for name, value, formula, given in steps:
        inputs = {key: float(number) for key, number in re.findall(r"(\w+) = ([^,]+)", given)}
        values[name] = eval(formula.replace("^", "**"), CALCULATOR | inputs)
        assert values[name] == approx(float(value), rel=2e-4), name
    result = run(study | {"receptors": [{"name": "Here", "at": [70, 0]}]})
    assert values["individual risk"] == approx(risks(result)[0], rel=1e-4)
    (chance,) = (value for name, value in values.items() if name.endswith(": chance of death"))
    effects = isorisk.compute_effects(result.study).scenarios[0].effects
    assert chance == approx(effects[0].receptors[0].chances["death"], rel=0.02)


def test_a_study_against_itself_shows_no_change():
    study = isorisk.build_study(site("1e-4 /yr"))
    (found,) = isorisk.compare(study, study)
    assert not found.inputs and found.changes and not any(each.change for each in (found.pll, *found.changes))


def halving(**measure):
    measures = [{"name": "Half", "changes": {"scenarios": {"S0": {"frequency": "5e-4 /yr"}}}, **measure}]
    appraisal = {"disproportion_factor": 3, "discount_rate": "5 %", "lifetime": "20 yr"}
    return site(
        "1e-3 /yr", "1e-4 /yr", measures=measures, appraisal=appraisal, losses={"currency": "EUR", "value_of_life": 1e6}
    )


@pytest.mark.parametrize(
    ("cost", "verdict"), [(170_000, "reasonably practicable"), (180_000, "grossly disproportionate")]
)
def test_halving_a_frequency_halves_its_part_and_is_weighed(cost, verdict):
    """The annuity of 20 years at 5 % is 12.4622, so 3 × 5,000 a year is worth 186,933."""
    (found,) = isorisk.compare(isorisk.build_study(halving(cost=cost, yearly_cost=1000)))
    assert {each.name: each.after / each.before for each in found.changes if each.measure == "pll"} == approx(
        {"S0": 0.5, "S1": 1}
    )
    assert found.inputs == [{"input": "scenarios / S0 / frequency", "before": "1e-3 /yr", "after": "5e-4 /yr"}]
    assert (found.worth.harm_averted, found.worth.cost_per_death_averted) == approx(
        (62_311, (cost + 12_462.2) / 0.1), rel=1e-4
    )
    assert found.worth.verdict == verdict


def test_a_point_that_could_mark_thousands_is_refused(cli, tmp_path):
    (tmp_path / "s.yaml").write_text(json.dumps(halving(cost=123)).replace("123", "450.000"))
    assert "could be thousands" in cli("check", tmp_path / "s.yaml").stderr
    assert "could be thousands" in cli("compare", "a.yaml", "b.yaml", "--cost", "450.000").stderr


def test_a_measure_can_remove_and_add():
    changes = {"scenarios": {"S0": "remove", "S9": {"new": True, "frequency": "2e-4 /yr", **BLAST}}}
    assert run(halving(changes=changes)).measures[0].pll.after == approx(3e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"scenarios": {"S7": {"at": [1, 1]}}}, "there is no"),
        ({"scenarios": {"S0": {"event": {"mass": 5}}}}, "with the measure"),
        ({"losses": {}}, "judged"),
    ],
)
def test_a_bad_measure_is_found_before_the_run(changes, words):
    with pytest.raises(isorisk.InputError, match=words):
        isorisk.build_study(halving(changes=changes))


def sampled(study, samples=4000, seed=1):
    return isorisk.run(isorisk.build_study(study), samples=samples, seed=seed).uncertainty


LOGNORMAL = {"median": "5e-5 /yr", "error_factor": 3}


def test_one_lognormal_frequency_matches_the_closed_form():
    found = sampled(site(LOGNORMAL, criteria={"set": "uk", "societal": {"intolerable": "1e-3 /yr", "slope": 1}}))
    by_hand = [5e-5 * math.exp((math.log(3) / Z) ** 2 / 2), 5e-5 / 3, 5e-5, 1.5e-4]
    assert list(vars(found.pll).values()) == approx([10 * each for each in by_hand], rel=0.01)
    assert list(vars(found.receptors["Hall"]).values()) == approx(by_hand, rel=0.01)
    assert list(vars(found.fn[0][1]).values()) == approx(by_hand, rel=0.01)
    assert [each.chance_intolerable for each in found.criteria] == approx(
        [1 - NormalDist().cdf(Z * math.log(2, 3))] * 2, abs=0.005
    )
    areas = {each.percentile: each.area for each in found.contours if each.individual_risk == 1e-4}
    assert areas[5] == areas[50] == 0 < areas[95]
    assert found.runs == 1 and found.convergence.mean < 0.03


def test_the_chance_of_breaking_a_boundary_limit_sees_beyond_the_fence():
    fence = {"boundary": [[900, 0], [950, 0], [950, 50]]}
    limit = {"individual": [{"for": "boundary", "intolerable": "5e-5 /yr"}]}
    assert sampled(site(LOGNORMAL, site=fence, criteria=limit)).criteria[0].chance_intolerable == approx(0.5, abs=0.01)


def test_samples_are_repeatable_and_ranked():
    study = site(LOGNORMAL, {"min": "1e-6 /yr", "max": "2e-6 /yr"})
    first, again, other = (sampled(study, 200, seed) for seed in (1, 1, 2))
    assert first.pll == again.pll != other.pll
    assert "S0" in first.ranking[0].input and first.ranking[0].share > 0.95 > 0.05 > first.ranking[1].share


def test_a_shared_rate_is_drawn_once():
    parts = {"parts": [{"count": 3, "frequency": {"shared": "rate"}}]}
    together = sampled(site({"shared": "rate"}, parts, uncertainty={"shared": {"rate": LOGNORMAL}}))
    assert together.pll.p95 == approx(4 * 10 * 1.5e-4, rel=0.01)
    assert sampled(site(*[LOGNORMAL] * 4)).pll.p95 < 0.75 * together.pll.p95


def test_failure_data_are_drawn_once_for_a_type():
    vessel = {
        "type": "pressure_vessel",
        "substance": "propane",
        "inventory": "2 t",
        "frequencies": {"emptied in 10 min": "0 /yr", "10 mm hole": "0 /yr"},
    }
    found = sampled(
        site(equipment=[vessel | {"name": name} for name in "AB"], uncertainty={"failure_data_error_factor": 4})
    )
    assert found.pll.p95 / found.pll.p50 == approx(4, rel=0.01)


def test_a_basic_event_is_sampled_through_its_tree():
    events = {"F": {"frequency": "1e-3 /yr"}, "A": {"probability": {"min": 0.1, "max": 0.5}}, "B": {"probability": 0.5}}
    found = sampled(
        site(
            {"tree": "Top"},
            trees={"gates": {"Top": {"and": ["F", "Any"]}, "Any": {"or": ["A", "B"]}}, "events": events},
        ),
        400,
    )
    assert (found.pll.p5, found.pll.p95, found.runs) == approx((1e-2 * 0.56, 1e-2 * 0.74, 1), rel=0.005)


def test_physical_inputs_and_models_are_run_again():
    study = site(
        "1e-4 /yr", models={"blast_harm": {"choices": {"purple_book": 0.7, "lung": 0.3}}}, uncertainty={"runs": 10}
    )
    study["buildings"][0]["people"] = {"min": 10, "mode": 10, "max": 40}
    found = sampled(study, 100)
    assert (found.runs, found.pll.mean) == approx((10, 20e-4), rel=0.01)
    assert "people" in found.ranking[0].input
    assert found.pll.p95 == approx(1e-4 * (40 - 30 * math.sqrt(0.05)), rel=0.01)


@pytest.mark.parametrize(
    ("frequency", "words"),
    [
        ({"median": "1e-4 /yr"}, "not a distribution"),
        ({"min": "2 /yr", "max": "1 /yr"}, "must rise"),
        ({"shared": "x"}, "shared"),
        ("1e-4 /yr", "nothing"),
    ],
)
def test_bad_distribution(frequency, words):
    with pytest.raises(isorisk.InputError, match=words):
        sampled(site(frequency))


def test_the_example_reaches_the_report_and_the_workbook(cli, tmp_path):
    found = cli("run", EXAMPLES / "measures" / "study.yaml", "-o", tmp_path, "--samples", 200, "--json").json()
    assert [each["worth"]["verdict"] for each in found["measures"]] == [
        "reasonably practicable",
        "grossly disproportionate",
    ]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(f'id="{section}"' in page for section in ("losses", "measures", "uncertainty", "working"))
    assert {"losses", "loss_assets", "measures", "bands", "working"} < set(
        CalamineWorkbook.from_path(tmp_path / "results.xlsx").sheet_names
    )
