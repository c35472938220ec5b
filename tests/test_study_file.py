"""What a sound study may look like."""

import jsonschema
import pytest
from helpers import risks, run, warned
from pytest import approx

import isorisk
from isorisk.errors import Problems
from isorisk.study.yaml_reader import parse_yaml
from isorisk.units import quantities as units

MINIMAL = {
    "scenarios": [
        {
            "name": "Leak",
            "substance": "Cl2",
            "frequency": "1e-4 /yr",
            "release": {"type": "continuous", "rate": "1 kg/s"},
        }
    ]
}


def test_yaml_is_version_1_2():
    data, lines = parse_yaml(
        "a: [1e-5, NO, yes, 010, 1:30, 2026-01-02, ~]\nb: &b {c: 1}\nd: {<<: *b, e: 2}", "", Problems()
    )
    assert data["a"] == [1e-5, "NO", "yes", 10, "1:30", "2026-01-02", None]
    assert data["d"] == {"c": 1, "e": 2}
    assert lines["d", "e"] == 3


@pytest.mark.parametrize(
    ("written", "kind", "si"),
    [  # by the units' definitions
        ("2 in", units.LENGTH, 0.0508),
        ("650 ft²", units.AREA, 60.386976),
        ("64.4 °F", units.TEMPERATURE, 291.15),
        ("-34 C", units.TEMPERATURE, 239.15),
        ("3,6 T/H", units.MASS_RATE, 1),
        ("1 500 kg", units.MASS, 1500),
        ("1e-5 per year", units.FREQUENCY, 1e-5),
        ("1e-8/h", units.FREQUENCY, 8.76e-5),
        ("0.95 kJ/(kg·K)", units.HEAT_CAPACITY, 950),
        ("12.5 %", units.NUMBER, 0.125),
    ],
)
def test_units(written, kind, si):
    assert units.parse_quantity(written, kind) == approx(si)


@pytest.mark.parametrize("written", ["5.3 barg", "6.3 bara", "630 kPa abs", "76.87 psig", "0.53 MPa (g)"])
def test_gauge_and_absolute_pressure(written):
    assert units.parse_vessel_pressure(written).absolute(1e5) == approx(6.3e5, rel=1e-5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1250"])
def test_study_saved_on_windows(chlorine_text, tmp_path, encoding):
    title = "Stáčení chloru v železniční stanici Příbram"
    text = chlorine_text.replace("title: Chlorine rail-car loading", f"title: {title}").replace("18 degC", "18 °C")
    (tmp_path / "study.yaml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    study = isorisk.load_study(tmp_path / "study.yaml")
    assert (study.title, study.spec.site.temperature) == (title, approx(291.15))


def test_rounded_shares_are_scaled_with_a_warning(chlorine):
    exact = run(chlorine)
    chlorine["weather"]["wind_rose"] = [0.33, 0.33, 0.33]
    rounded = run(chlorine)
    assert risks(rounded) == approx(risks(exact), rel=1e-6)
    assert warned(rounded, "sum to 0.99")
    assert not warned(exact, "scaled")


def test_cut_off_contour_is_a_warning(chlorine):
    assert not warned(run(chlorine), "cut off")
    chlorine["risk"]["grid"] |= {"x": [-400, 400]}
    result = run(chlorine)
    assert warned(result, "The contour of 1e-7, 1e-8 per year is cut off")
    assert [contour.cut_off for contour in result.contours] == [False, False, False, True, True]


def test_minimal_study_lists_its_defaults():
    result = run(MINIMAL)
    listed = {default["setting"] for default in result.defaults}
    assert listed >= {"site.temperature", "weather.classes", "weather.wind_rose", "release.duration", "risk.grid"}
    assert result.contours[2].area > 0
    assert warned(result, "no people")


def test_stated_values_are_not_listed_as_defaults(chlorine):
    listed = {default["setting"] for default in run(chlorine).defaults}
    assert not listed & {"site.temperature", "release.duration", "risk.grid", "models.sigmas"}


def test_misspelt_substance_entry_is_noticed(chlorine):
    chlorine["substances"] = {"chlorin": chlorine["substances"]["chlorine"]}
    assert warned(run(chlorine), 'values given for "chlorin". Did you mean "chlorine"?')


def test_own_values_apply_under_any_name_of_the_substance(chlorine):
    expected = run(chlorine).societal.pll
    chlorine["substances"] = {"7782-50-5": chlorine["substances"]["chlorine"]}
    assert run(chlorine).societal.pll == expected


def test_lognormal_frequency_uses_its_mean(chlorine):
    chlorine["scenarios"][0]["frequency"] = {"median": "5e-4 /yr", "error_factor": 3}
    # By hand: sigma = ln 3 / 1.645 = 0.6679, and exp(sigma^2 / 2) = 1.2499.
    assert run(chlorine).scenarios[0].frequency == approx(6.2494e-4, rel=1e-4)


def test_json_schema_accepts_the_example_and_refuses_slips(chlorine, cli):
    validator = jsonschema.Draft202012Validator(cli("schema").json())
    validator.check_schema(validator.schema)
    validator.validate(chlorine)
    validator.validate(MINIMAL)
    chlorine["scenarios"][0]["release"]["hole"] = 12
    chlorine["sight"] = {}
    assert len(list(validator.iter_errors(chlorine))) == 2
