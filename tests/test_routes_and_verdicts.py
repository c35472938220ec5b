"""Routes, regions, people by day and night, criteria and zones. Expected values are by hand, or by summing points."""

import json
import math

import numpy as np
import pytest
from helpers import D5, risks, run, warned

import isorisk

BLAST = {"event": {"type": "explosive", "mass": "5 t"}}  # kills everyone within some 110 m
TOXIC = {"substance": "chlorine", "release": {"type": "continuous", "rate": "3 kg/s"}}
WEATHER = D5 | {"wind_rose": [0.1, 0.2, 0.3, 0.4]}


def blast(frequency=1e-4, **more):
    return {"weather": D5, "scenarios": [{"name": "Blast", "frequency": f"{frequency} /yr", **BLAST}], **more}


@pytest.mark.parametrize("accident", [BLAST, TOXIC], ids=["blast", "toxic"])
def test_a_straight_route_is_the_limit_of_many_point_sources(accident):
    around = {
        "weather": WEATHER,
        "models": {"dispersion": "gaussian"},
        "receptors": [{"name": str(at), "at": at} for at in ([600, 8], [300, -45], [900, 90], [1240, 20])],
        "population": [
            {"name": "Farm", "at": [500, 60], "people": 10},
            {"name": "Town", "polygon": [[900, -150], [1150, -150], [1150, -30], [900, -30]], "people": 200},
        ],
        "risk": {"grid": {"x": [0, 1200], "y": [-100, 100], "cell": "50 m"}},
    }
    route = {"name": "Road", "type": "road", "path": [[0, 0], [1200, 0]]}
    line = run(around | {"routes": [route | {"accidents": [accident | {"name": "A", "frequency_per_km": "1e-4 /yr"}]}]})
    points = run(
        around
        | {"scenarios": [accident | {"name": i, "at": [2 + 4 * i, 0], "frequency": "4e-7 /yr"} for i in range(300)]}
    )
    assert risks(line) == pytest.approx(risks(points), rel=0.03)
    assert line.grid.individual_risk == pytest.approx(points.grid.individual_risk, rel=0.03, abs=2e-9)
    assert line.societal.pll == pytest.approx(points.societal.pll, rel=0.03)
    assert line.indices.social_cost_dutch == pytest.approx(points.indices.social_cost_dutch, rel=0.03)
    by_kilometre = [sum(s.pll for s in points.scenarios if s.at[0] // 1000 == km) for km in (0, 1)]
    assert [each.pll for each in line.routes[0].kilometres] == pytest.approx(by_kilometre, rel=0.03)


def test_risk_beside_a_route_is_its_rate_times_the_chord():
    accident = BLAST | {"name": "A", "vehicles": "2000 /yr", "per_vehicle_km": 5e-8}
    route = {"name": "Line", "type": "rail", "path": [[-900, 0], [900, 0]], "accidents": [accident]}
    result = run({"weather": D5, "routes": [route], "receptors": [{"name": "Here", "at": [0, 50]}]})
    assert risks(result)[0] == pytest.approx(
        1e-7 * 2 * math.sqrt(result.scenarios[0].lc50_distance ** 2 - 50**2), rel=0.01
    )
    assert not warned(result, "cut off")


def test_a_region_is_the_sum_of_its_establishments(tmp_path):
    leak = TOXIC | {"name": "Leak", "frequency": "1e-4 /yr"}
    (tmp_path / "a.yaml").write_text(json.dumps({"scenarios": [leak]}))
    (tmp_path / "b.yaml").write_text(json.dumps(blast(site={"origin": {"lat": 50, "lon": 15}})))
    shared = {
        "site": {"origin": {"lat": 50.0009, "lon": 15}},
        "weather": WEATHER,
        "receptors": [{"name": "Here", "at": [0, -30]}],
        "buildings": [{"name": "Hall", "at": [0, -30], "people": 5}],
    }
    members = [{"name": "A", "study": "a.yaml", "at": [50, 0]}, {"name": "B", "study": "b.yaml"}]
    region = run(shared | {"establishments": members}, tmp_path)
    whole = run(shared | {"scenarios": [leak | {"at": [50, 0]}, blast()["scenarios"][0] | {"at": [0, -100.1]}]})
    assert risks(region) == pytest.approx(risks(whole), rel=1e-3)
    assert [each.pll for each in region.establishments] == pytest.approx([s.pll for s in whole.scenarios], rel=1e-3)
    isorisk.write_results(region, tmp_path / "out")
    (tmp_path / "a.yaml").write_text(json.dumps({"establishments": members}))
    with pytest.raises(isorisk.InputError, match="cannot hold others"):
        run(shared | {"establishments": members}, tmp_path)


SCHOOL = {"name": "School", "at": [20, 0], "people": 100, "occupancy": {"day": 1, "night": 0.1}}


def test_day_and_night_are_separate_points_of_the_curve():
    result = run(blast(buildings=[SCHOOL]))
    assert np.array(result.societal.fn) == pytest.approx(np.array([[10, 1e-4], [100, 0.44e-4]]))
    assert result.societal.pll == result.buildings[0].pll == pytest.approx(1e-4 * (44 + 5.6))


def test_night_weather_meets_the_people_of_the_night():
    classes = [
        {"stability": "D", "wind_speed": "5 m/s", "period": period, "probability": share, "wind_rose": rose}
        for period, share, rose in (("day", 0.44, [0, 1, 0, 0]), ("night", 0.56, [0, 0, 0, 1]))
    ]
    study = {"weather": {"classes": classes}, "scenarios": [TOXIC | {"name": "Leak", "frequency": "1e-4 /yr"}]}

    def pll(day, night):
        return run(
            study | {"buildings": [SCHOOL | {"at": [150, 0], "occupancy": {"day": day, "night": night}}]}
        ).societal.pll

    assert pll(1, 0) == 0
    assert pll(0, 1) == pytest.approx(pll(1, 1)) and pll(1, 1) > 0


def verdicts(result):
    return {(each.measure, each.subject): each.verdict for each in result.verdicts}


def test_workers_are_judged_by_their_presence_and_left_out_of_the_publics_curve():
    staff = {"name": "Staff", "at": [20, 0], "people": 80, "role": "workers", "presence": 0.22, "escape_factor": 0.5}
    result = run(blast(2e-3, buildings=[staff, {"name": "House", "at": [30, 0], "people": 2}], criteria={"set": "uk"}))
    assert result.places[0].personal_risk == pytest.approx(2.2e-4)
    assert (result.societal.max_deaths, result.public.max_deaths) == pytest.approx((42, 2))
    assert verdicts(result) == {
        ("individual", "workers"): "ALARP",
        ("individual", "public"): "intolerable",
        ("societal", "public"): "acceptable",
    }


@pytest.mark.parametrize(
    ("criteria", "frequency", "people", "verdict"),
    [
        ("netherlands", 2.4e-6, 20, "acceptable"),
        ("netherlands", 2.6e-6, 20, "intolerable"),
        ("netherlands", 1e-3, 9, "acceptable"),
        ("uk", 1.9e-4, 500, "ALARP"),
        ("uk", 2.1e-4, 50, "intolerable"),
        ("hong_kong", 9e-8, 100, "acceptable"),
        ("hong_kong", 2e-7, 100, "ALARP"),
        ("hong_kong", 2e-9, 1001, "intolerable"),
        ("flanders", 2e-6, 100, "intolerable"),
        ("czech", 2e-5, 10, "intolerable"),
        ("nsw", 2e-6, 100, "ALARP"),
        ("nsw", 4e-6, 100, "intolerable"),
    ],
)
def test_published_lines(criteria, frequency, people, verdict):
    result = run(
        blast(frequency, buildings=[{"name": "Hall", "at": [20, 0], "people": people}], criteria={"set": criteria})
    )
    assert verdicts(result)["societal", "public"] == verdict
    assert all(each.standing in ("recalled", "second-hand") for each in result.verdicts)


def test_own_criteria_boundary_and_zones():
    own = [{"for": "boundary", "intolerable": "1e-3 /yr", "acceptable": "1e-5 /yr"}]
    fence = {"boundary": [[-50, -50], [50, -50], [50, 50], [-50, 50]]}
    study = blast(
        site=fence, criteria={"set": "flanders", "individual": own}, emergency_zones={"least_frequency": "1e-6 /yr"}
    )
    study["scenarios"].append({"name": "Rare", "frequency": "1e-8 /yr", "event": {"type": "explosive", "mass": "50 t"}})
    result = run(study)
    assert verdicts(result)["individual", "boundary"] == "ALARP"
    assert verdicts(result)["individual", "residential"] == verdicts(result)["societal", "public"] == "not assessed"
    homes, _, lethal, _, injured = result.zones
    assert homes.name == "No use that is residential, vulnerable"
    assert homes.area == pytest.approx(math.pi * lethal.max_distance**2, rel=0.1)
    zones = isorisk.compute_effects(isorisk.build_study(study)).scenarios[0].effects[0].zones
    assert injured.max_distance == pytest.approx(next(zone.distance for zone in zones if zone.value == 5000))
