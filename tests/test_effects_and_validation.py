"""The `effects` and `validate` commands, and the examples that show the physics."""

import json
import shutil

import pytest
import shapely.geometry
from helpers import effect_of, fact, reach
from pytest import approx

STUDY = """
scenarios:
  - {name: "<i>=Tank", at: [500, 0], substance: ammonia, release: {hole: 25 mm, inventory: 50 t}}
thresholds:
  - {name: Evacuate, concentration: 1000 ppm}
  - {name: The same by mass, concentration: 720.3 mg/m3}
"""


def test_effects_needs_no_frequency_or_people(cli, tmp_path):
    study = tmp_path / "study.yaml"
    study.write_text(STUDY)
    assert "frequency: this key is missing" in cli("run", study).stderr
    printed = cli("effects", study, "-o", tmp_path, "--wind-from", 0, "--json").json()
    assert printed == json.loads((tmp_path / "effects.json").read_bytes())
    zones = {zone["name"]: zone for zone in printed["scenarios"][0]["effects"][0]["zones"]}
    assert zones["Evacuate"]["distance"] > zones["death"]["distance"] > 100
    assert zones["Evacuate"]["distance"] == approx(zones["The same by mass"]["distance"], rel=0.01)

    features = json.loads((tmp_path / "zones.geojson").read_bytes())["features"]
    shape = next(shapely.geometry.shape(f["geometry"]) for f in features if f["properties"]["name"] == "Evacuate")
    assert (shape.centroid.x, shape.bounds[1]) == approx((500, -zones["Evacuate"]["distance"]), rel=0.005)
    page = (tmp_path / "effects.html").read_text(encoding="utf-8")
    assert "<svg" in page and "<i>" not in page
    assert 'Did you mean "<i>=Tank"' in cli("effects", study, "--scenario", "<i>=Tnak").stderr


def test_textbook_plume_gives_the_textbook_distance(chlorine):
    scenario = {key: chlorine["scenarios"][0][key] for key in ("substance", "release")}
    _, effect = effect_of(
        scenario, "toxic cloud", **{key: chlorine[key] for key in ("site", "weather", "substances", "models")}
    )
    assert reach(effect, "death", 0.5) == approx(230.4, rel=1e-3)


def test_britter_mcquaid_is_shown_beside_a_dense_gas():
    _, effect = effect_of({"substance": "chlorine", "release": {"type": "instantaneous", "mass": "5 t"}}, "toxic cloud")
    # By hand: V = 1667 m3 and g0 = 14.2 m/s2, so alpha = 0.414, beta = 1.503 and x = 11.86 x 10^beta.
    assert fact(effect, "cross-check (Britter-McQuaid)") == approx(377, rel=0.01)


@pytest.mark.parametrize("name", ["ammonia", "lpg"])
def test_examples_run_and_share_a_folder_with_their_effects(name, cli, tmp_path):
    result = cli("example", name, tmp_path, "--run", "--json").json()
    assert result["societal"]["pll"] > 0
    assert not any(contour["cut_off"] for contour in result["contours"])
    out = tmp_path / "study-results"
    assert (
        cli("effects", tmp_path / "study.yaml", "-o", out, "--scenario", result["scenarios"][2]["name"]).exit_code == 0
    )
    assert (out / "report.html").exists() and (out / "effects.html").exists()


def test_field_trials(reference_data, cli, tmp_path):
    families = cli("validate", reference_data / "validation", "--json", "-o", tmp_path).json()["families"]
    for name, least in {"passive": 0.72, "dense": 0.80, "pool_fire": 0.85, "jet_fire": 0.80}.items():
        assert families[name]["fac2"] >= least
        assert 0.67 <= families[name]["mg"] <= 1.5
    assert all(0.5 < pulse["dose"] < 2 for pulse in families["fireball"]["pulses"])
    assert [name for name, family in families.items() if family["skipped"]] == ["passive"]  # those with no weather
    assert "<svg" in (tmp_path / "validation.html").read_text(encoding="utf-8")


def test_predictions_do_not_depend_on_names_or_measurements(reference_data, cli, tmp_path):
    def predictions():
        return [
            point["predicted"] for point in cli("validate", tmp_path, "--json").json()["families"]["dense"]["points"]
        ]

    files = [
        shutil.copyfile(path, tmp_path / path.name) for path in (reference_data / "validation").glob("dense_[to]*.csv")
    ]
    before = predictions()
    for file in files:
        file.write_text(file.read_text().replace("BU", "X").replace("Burro", "Other").replace(",0.282,", ",0.1,"))
    assert predictions() == before


def test_scores_by_hand(cli, tmp_path):
    """Invented readings of a class D plume whose value at 1 km is 2.199e-5 kg/m3."""
    (tmp_path / "passive_trials.csv").write_text(
        "trial_id,substance,release_rate_kg_s,duration_s,wind_speed_m_s\nA,SO2,1,600,5\n"
    )
    readings = ["A,1000,2.199e-5,", "A,1000,8.796e-5,", "A,1000,1,doubtful"]
    (tmp_path / "passive_observations.csv").write_text("\n".join(["trial_id,distance_m,arc_max_kg_m3,flag", *readings]))
    (family,) = cli("validate", tmp_path, "--model", "dispersion=gaussian", "--json").json()["families"].values()
    assert (family["count"], family["fac2"], family["mg"], family["vg"]) == approx((2, 0.5, 2, 2.614), rel=1e-3)
    assert [point["row"] for point in family["points"]] == [1, 2, 3]
    assert cli("validate", tmp_path, "--model", "dispersion=gauss").exit_code == 2
    assert cli("validate", tmp_path / "nowhere").exit_code == 2
