"""The polar engine against direct summation."""

import numpy as np
import oracle
import pytest
import shapely
from helpers import risks, run
from pytest import approx

from isorisk.risk.fn import MOST_POINTS, Pairs, Tally


def check_societal(result, frequency, deaths, pll_tolerance=0.02):
    assert result.pll == approx(frequency @ deaths, rel=pll_tolerance)
    largest = deaths[frequency > 0].max()
    assert result.max_deaths == approx(largest, rel=0.02)
    # Off round numbers, where a whole group's death makes a step in the curve.
    levels = np.geomspace(min(0.5, largest / 10), 0.9 * largest, 15) * 1.0003
    assert [oracle.read_curve(result.fn, n) for n in levels] == approx(
        [frequency[deaths >= n].sum() for n in levels], rel=0.05, abs=0
    )


@pytest.mark.parametrize(("seed", "points"), [(0, 1), (1, 30), (2, 300), (3, 5), (4, 60)])
def test_random_site(seed, points):
    study = oracle.random_site(seed, points)
    result = run(study)

    expected = oracle.individual_risk(study, [receptor["at"] for receptor in study["receptors"]])
    assert risks(result) == approx(expected, rel=0.02, abs=1e-9)

    grid = result.grid
    i, j = np.random.default_rng(seed).normal(50, 14, (2, 100)).astype(int).clip(0, 100)
    expected = oracle.individual_risk(study, np.column_stack([grid.x[i], grid.y[j]]))
    assert (expected > 1e-7).sum() > 10
    assert grid.individual_risk[j, i] == approx(expected, rel=0.02, abs=1e-9)

    people = [[group[key] for group in study["population"]] for key in ("at", "people", "indoors")]
    check_societal(result.societal, *oracle.societal_pairs(study, *people))


def test_edge_of_a_narrow_plume_beside_a_sector_with_no_wind():
    study = oracle.random_site(0)
    study["weather"] = {
        "wind_rose": [0, 0, 0, 0, 0, 0, 1, 0],
        "classes": [{"stability": "F", "wind_speed": "1.5 m/s", "probability": 1}],
    }
    study["models"]["sigmas"] = "briggs_rural"
    release = {"type": "continuous", "rate": "5 kg/s", "duration": "600 s", "height": "6 m"}
    study["scenarios"] = [
        {"name": "A", "at": [0, 0], "substance": "phosgene", "frequency": "1e-3 /yr", "release": release}
    ]
    study["risk"]["grid"] = {"x": [60, 260], "y": [0, 200], "cell": "10 m"}
    grid = run(study).grid
    points = np.stack(np.meshgrid(grid.x, grid.y), axis=-1).reshape(-1, 2)
    expected = oracle.individual_risk(study, points, 57600)
    assert ((expected > 1e-9) & (expected < 1e-6)).sum() >= 5
    assert grid.individual_risk.ravel() == approx(expected, rel=0.02, abs=1e-9)


@pytest.mark.parametrize(
    ("corners", "spacing"),
    [
        ([[320, 0], [520, 0], [520, 200], [440, 200], [440, 80], [320, 80]], 4),
        ([[-600, 300], [-590, 300], [-590, 310], [-600, 310]], 0.5),
    ],
    ids=["concave", "small and far"],
)
def test_polygon_equals_a_fine_lattice_of_people(corners, spacing):
    study = oracle.random_site(5)
    study["population"] = []
    study["buildings"] = [{"name": "Hall", "polygon": corners, "people": 500, "indoors": 0.5}]
    polygon = shapely.Polygon(corners)
    axes = (np.arange(polygon.bounds[k] + spacing / 2, polygon.bounds[k + 2], spacing) for k in (0, 1))
    points = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    points = points[shapely.contains_xy(polygon, points)]
    pairs = oracle.societal_pairs(study, points, np.full(len(points), 500 / len(points)), 0.5, 2880)
    result = run(study)
    check_societal(result.societal, *pairs, pll_tolerance=0.01)
    check_societal(result.buildings[0], *pairs, pll_tolerance=0.01)


@pytest.mark.parametrize(("west", "south", "share"), [(-900, -900, 1), (0, -900, 0.5), (0, 0, 0.25)])
def test_source_inside_or_on_the_outline_of_a_polygon(chlorine, west, south, share):
    """Under an even rose, deaths are the density times the integral of risk over the part that is covered."""
    corners = [[west, south], [900, south], [900, 900], [west, 900]]
    chlorine["population"][0] |= {"polygon": corners, "people": shapely.Polygon(corners).area / 100}
    chlorine["risk"]["profiles"] = [{"bearing": "0 deg", "length": "900 m"}]
    result = run(chlorine)
    r, risk = np.array(result.profiles[0].distance), np.array(result.profiles[0].individual_risk)
    assert result.societal.pll == approx(share * np.trapezoid(2 * np.pi * r * risk, r) / 100, rel=0.01)


def test_thinned_curve_stays_within_one_percent():
    rng = np.random.default_rng(0)
    deaths = 10 ** rng.uniform(-1, 3.5, 200_000)
    frequency = 1e-9 / deaths**1.5
    tally = Tally()
    tally.add(frequency, deaths)
    curve = tally.pairs().curve()
    assert 300 < len(curve) <= MOST_POINTS
    assert np.all(np.diff([n for n, _ in curve]) > 0)
    for n in np.geomspace(1, 3000, 200):
        assert frequency[deaths >= 1.01 * n].sum() / 1.01 <= oracle.read_curve(curve, n)
        assert oracle.read_curve(curve, n) <= frequency[deaths >= 0.999 * n].sum() * (1 + 1e-9)


def test_curve_counts_n_or_more():
    assert Pairs(np.array([1.0, 2, 4, 8]), np.array([10.0, 3, 10, 0])).curve() == [(3, 7), (10, 5)]
