"""The CCPS chlorine case. Expected values are those recomputed from Kelnar's case study of it."""

import numpy as np
import pytest
from helpers import risks, run
from oracle import read_curve
from pytest import approx

import isorisk


def check_probit(result):
    assert [s.release_rate for s in result.scenarios] == approx([2.677, 0.2589, 2.391], rel=1e-3)
    assert [s.frequency for s in result.scenarios] == approx([5.8e-4, 6.6e-4, 3e-6], rel=1e-9)
    assert risks(result) == approx([4.97e-5, 2.55e-5, 1.95e-6], rel=0.005)
    assert result.societal.pll == approx(1.586e-3, rel=0.005)
    assert result.societal.max_deaths == approx(28.3, rel=0.005)
    assert [read_curve(result.societal.fn, n) for n in (1, 5, 20)] == approx([1.99e-4, 1.60e-4, 6.0e-7], rel=0.01)


def check_simplified(result):
    assert [s.lc50_distance for s in result.scenarios] == approx([230.4, 64.2, 359.5], rel=1e-3)
    assert risks(result) == approx([5.18e-5, 2.43e-5, 1.25e-7], rel=1e-3)
    assert [n for n, _ in result.societal.fn] == approx([10.7, 14.1, 20.1, 39.0], rel=0.005)
    assert result.indices.people_exposed == approx(240.0, rel=1e-3)
    assert result.societal.pll == approx(2.60e-3, rel=0.005)


def test_probit_method(chlorine):
    check_probit(run(chlorine))


def test_simplified_method(chlorine):
    chlorine["risk"]["method"] = "simplified"
    check_simplified(run(chlorine))


@pytest.mark.parametrize(("name", "check"), [("chlorine", check_probit), ("chlorine-simplified", check_simplified)])
def test_reference_files_run_unchanged(reference_data, name, check):
    check(isorisk.run(reference_data / "studies" / f"{name}.yaml"))


def test_flash_fraction_from_built_in_properties(chlorine):
    assert run(chlorine).scenarios[0].flash_fraction == approx(0.173, rel=0.01)


def test_indices_by_hand(chlorine):
    chlorine["risk"]["method"] = "simplified"
    chlorine["scenarios"][0]["hazard_hours"] = "500 h/yr"
    result = run(chlorine)
    indices = result.indices
    assert indices.max_individual_risk == approx(5.83e-4 * 15 / 360)
    assert indices.average_individual_risk_exposed == approx(2.60e-3 / 240, rel=0.005)
    assert indices.average_individual_risk_total == approx(2.60e-3 / 400, rel=0.005)
    assert indices.far == approx(2.60e-3 / 240 * 11416, rel=0.005)
    assert indices.individual_hazard_index == approx(5.8e-4 * 15 / 360 * 1e8 / 500)
    # The liquid leak kills (14.1 + 2 x 10.7) / 8 on average, with 2.677 kg/s for 600 s.
    assert result.scenarios[0].mortality_index == approx(35.5 / 8 / 1.606, rel=0.005)
    assert sum(s.pll_share for s in result.scenarios) == approx(1)


def test_contours_and_profile_agree_with_receptors(chlorine):
    chlorine["risk"] |= {"contours": ["1.95e-6 /yr"], "profiles": [{"bearing": "200 deg", "length": "400 m"}]}
    result = run(chlorine)
    assert result.contours[0].max_distance == approx(300, rel=0.005)
    assert result.contours[0].area == approx(np.pi * 300**2, rel=0.01)
    profile = result.profiles[0]
    assert np.interp([50, 100, 300], profile.distance, profile.individual_risk) == approx(risks(result), rel=0.01)


@pytest.mark.parametrize(
    ("deaths", "expected"),
    [
        ([13, 14, 13, 20, 38, 20], [2.95e-3, 4.96e-3, 3.98e-2, 1.23e-5, 7.37e-6, 0.140]),
        ([6, 17, 6, 21, 39, 21], [2.15e-3, 3.50e-3, 2.73e-2, 8.95e-6, 5.37e-6, 0.102]),
    ],
    ids=["Kelnar", "lecture notes"],
)
def test_indices_from_printed_pairs(deaths, expected, cli, tmp_path):
    pairs = list(zip([7.3e-5] * 3 + [3.8e-7] * 3, deaths, strict=True))
    table = tmp_path / "pairs.csv"
    table.write_text("f,N\n" + "".join(f"{f},{n}\n" for f, n in pairs))
    by_command = cli("indices", table, "--people-total", 400, "--people-exposed", 240, "--json").json()["indices"]
    by_function = vars(isorisk.risk_indices(pairs, people_total=400, people_exposed=240))
    names = ["pll", "social_cost_okrent", "social_cost_dutch"]
    names += ["average_individual_risk_exposed", "average_individual_risk_total", "far"]
    for found in (by_command, by_function):
        assert [found[name] for name in names] == approx(expected, rel=0.005)
