"""Losses, against the recomputed examples of Urbans et al. and of Mykhailiuk and Khalmuradov, and by hand."""

import numpy as np
import pytest
from conftest import EXAMPLES
from helpers import D5, effect_of, reach, reading, run
from pytest import approx

import isorisk
from isorisk.provenance import Ledger
from isorisk.risk.losses.prices import Prices
from isorisk.study.schema.losses import Losses

BLAST = {"event": {"type": "explosive", "mass": "5 t"}}
EUROS = {"currency": "EUR", "value_of_life": 1e6}
SMALL_MAP = {"grid": {"x": [-50, 50], "y": [-50, 50], "cell": "50 m"}}


def losses_of(scenario=BLAST, losses=EUROS, **more):
    scenarios = [{"name": "S", "frequency": "1e-3 /yr", **scenario}]
    return run({"weather": D5, "scenarios": scenarios, "losses": losses, "risk": SMALL_MAP, **more}).losses


def prices(**given):
    return Prices.of(Losses.model_validate(EUROS | given), Ledger())


def test_value_of_life_from_gdp():
    life = {
        "gdp_per_head": 14704,
        "gdp_year": 2018,
        "growth": "2.5 %",
        "first_year": 2020,
        "life_expectancy": 74.6,
        "age": 42.4,
    }
    assert prices(value_of_life=life).life == approx(777_888.76, abs=0.01)
    assert prices(value_of_life=life | {"first_year": 2052, "age": 74.5}).life == approx(34_044.50, abs=0.01)


@pytest.mark.parametrize(
    ("days", "as_printed", "corrected"),
    [
        (7500, 240_330, 658_448),
        (8750, 280_385, 768_189),
        (2600, 83_314, 228_262),
        (2250, 72_099, 197_534),
        (1860, 59_602, 163_295),
        (1500, 48_066, 131_690),
        (1125, 36_050, 98_767),
    ],
)
def test_lost_work_days(days, as_printed, corrected):
    assert prices(value_of_life={"lost_work_days": days}, work_day=32.044).life == approx(as_printed, abs=1)
    assert prices(value_of_life={"lost_work_days": days}).life == approx(corrected, abs=1)


def test_treatment_costs():
    assert [prices().treatment[kind] for kind in ("severe_burn", "poisoning", "fracture")] == [29_273, 1442, 8137]
    assert prices(currency="CZK", price_factor=25).treatment["poisoning"] == 25 * 1442


def test_the_ukrainian_plant_fire():
    items = [
        {"name": "Light injuries", "count": 3, "price": 280},
        {"name": "Severe injuries", "count": 2, "price": 6500},
        {"name": "Funeral", "price": "150 UAH"},
        {"name": "Child", "type": "pension", "per_month": 37, "ages": [9]},
        {"name": "Plant", "type": "property", "value": 2_500_000, "share_lost": 0.1, "index": 1.02, "salvage": 180_000},
    ]
    losses = {"currency": "UAH", "price_factor": 1, "value_of_life": 47_000, "items": items}
    found = losses_of(losses=losses, buildings=[{"name": "Shop", "at": [5, 0], "people": 1}])
    assert found.per_year["assets"] == approx(75.0)
    assert found.per_year["deaths"] + found.per_year["other"] == approx(64.986)
    assert (found.per_year["total"], found.outcomes[0].mean_loss) == approx((139.986, 139_986))


@pytest.mark.parametrize(
    ("item", "category", "by_hand"),
    [
        ({"type": "farmland", "area": "12 ha", "price_per_ha": 100, "retained": 0.75}, "farmland", 300),
        ({"type": "forest", "area": "2 ha", "price_per_ha": 100, "productivity": 1.53}, "forest", 306),
        ({"type": "livestock", "mass": "3 t", "price_per_t": 900}, "livestock", 2700),
        ({"type": "polluted_land", "price_per_t": 10, "groundwater": "artesian"}, "environment", 80),
        (
            {"type": "illness", "people": 1000, "disease_rate": 0.1, "attributable": 0.2, "cost_per_case": 50},
            "illness",
            1000,
        ),
    ],
)
def test_entered_items(item, category, by_hand):
    assert losses_of(losses=EUROS | {"items": [item | {"name": "X"}]}).per_year[category] == approx(1e-3 * by_hand)


def test_assets_and_occupants_by_class_of_blast():
    blast = effect_of(BLAST, "explosion")[1]
    at_16_kpa = [0, reach(blast, "serious damage")]
    assets = [
        {"name": "Generic", "at": at_16_kpa, "value": 1000, "output_per_day": 10, "rebuild_days": 200},
        {"name": "Timber", "at": at_16_kpa, "value": 1000, "construction": "Dz-3"},
        {"name": "Tank", "at": at_16_kpa, "value": 1000, "construction": "RE-1"},
    ]
    found = losses_of(assets=assets, buildings=[{"name": "Hall", "at": at_16_kpa, "people": 100}])
    assert [asset.worst_share_lost for asset in found.assets] == [0.35, 0.5, 0]
    assert (found.per_year["assets"], found.per_year["production"]) == approx((0.85, 0.7))
    assert (found.per_year["deaths"], found.injured_per_year["fracture"]) == approx((2500, 0.005), rel=1e-3)
    assert found.per_year["treatment"] == approx(0.005 * 8137, rel=1e-3)
    assert [(zone.people, zone.assets) for zone in found.zones if zone.assets] == [(100, 3)]


def test_the_dead_are_not_also_injured():
    ball = {"substance": "propane", "event": {"type": "fireball", "mass": "20 t"}}
    for distance in (50, 250):
        burnt = reading(effect_of(ball, "fireball", distance)[1]).chances["first-degree burns"]
        found = losses_of(ball, population=[{"name": "Crowd", "at": [distance, 0], "people": 100, "indoors": 0}])
        assert sum(found.injured_per_year.values()) + found.per_year["deaths"] / 1e6 == approx(0.1 * burnt, rel=0.01)


def test_the_curve_and_the_outcomes_sum_to_the_expected_loss():
    study = isorisk.load_study(EXAMPLES / "measures" / "study.yaml").to_dict() | {"measures": [], "risk": SMALL_MAP}
    study["population"][0]["occupancy"] = {"day": 0.5, "night": 1}
    accident = BLAST | {"name": "Load", "frequency_per_km": "1e-4 /yr"}
    found = run(
        study | {"routes": [{"name": "Road", "type": "road", "path": [[60, -100], [60, 100]], "accidents": [accident]}]}
    ).losses
    loss, frequency = np.array(found.exceedance).T
    assert np.diff(loss, prepend=0) @ frequency == approx(found.per_year["total"], rel=0.02)
    assert sum(outcome.per_year for outcome in found.outcomes) == approx(found.per_year["total"], rel=0.005)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"losses": EUROS | {"currency": "USD"}}, "price_factor"),
        ({"assets": [{"name": "A", "at": [0, 0], "value": "5 USD"}]}, "in USD"),
        ({"assets": [{"name": "A", "at": [0, 0], "value": 5, "construction": "Dz9"}]}, "Dz-"),
        ({"losses": EUROS | {"items": [{"name": "X", "price": 1, "scenarios": ["T"]}]}}, "there is no"),
    ],
)
def test_bad_losses(more, words):
    with pytest.raises(isorisk.InputError, match=words):
        losses_of(**more)
