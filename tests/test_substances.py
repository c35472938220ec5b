import pytest
from pytest import approx

from isorisk.errors import BadValue
from isorisk.harm.toxic import published_probit
from isorisk.physics.constants import gas_density
from isorisk.provenance import data_rows
from isorisk.substances import Substance, catalogue, library


@pytest.mark.parametrize(
    ("name", "celsius", "kpa"),
    [  # from the Antoine constants in annex 7 of Urbans et al.
        ("ethanol", 36, 14.47),
        ("ammonia", -33.4, 101.3),
        ("benzene", 80.1, 101.3),
        ("propane", -42.1, 101.3),
    ],
)
def test_vapour_pressure(name, celsius, kpa):
    assert Substance(name).vapour_pressure(celsius + 273.15) == approx(kpa * 1000, rel=0.01)


def test_liquid_propane_has_a_density():
    assert Substance("propane").liquid_density(293.15) == approx(499, rel=0.01)  # Urbans et al., example 5


@pytest.mark.parametrize(
    ("name", "grams"), [("LPG", 44.1), ("NO", 30.0), ("Sulfur Dioxide", 64.06), ("75-52-5", 61.04)]
)
def test_names(name, grams):
    assert Substance(name).molar_mass == approx(grams / 1000, rel=1e-3)


@pytest.mark.parametrize("name", ["hydrochloric acid", "bleach", "C4H10", "mystery"])
def test_a_loose_match_is_no_match(name):
    with pytest.raises(BadValue, match="not a known substance"):
        _ = Substance(name).molar_mass


def test_no_liquid_above_the_critical_point():
    with pytest.raises(BadValue, match="cannot be liquid"):
        Substance("methane").liquid_density(288)


def test_damaged_cache_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv("ISORISK_CACHE", str(tmp_path))
    look_up = library.compound.__wrapped__
    fresh = look_up("7782-50-5")
    assert look_up("7782-50-5") == fresh
    (entry,) = (tmp_path / "substances").iterdir()
    entry.write_bytes(entry.read_bytes().replace(b'"molar_mass": 0.07', b'"molar_mass": 0.09'))
    assert look_up("7782-50-5") == fresh


def test_every_probit_belongs_to_a_known_name():
    assert {row["substance"] for row in data_rows("isorisk.harm", "toxic_probits.csv")} <= set(catalogue.names())


@pytest.mark.parametrize(
    ("name", "ppm"),
    [  # 30-minute LC50s recomputed from table 2.2 of Urbans et al.
        ("acrolein", 48.7),
        ("ammonia", 11538.6),
        ("benzene", 9206.9),
        ("chlorine", 250.2),
        ("formaldehyde", 138.4),
        ("phosgene", 24.1),
        ("toluene", 26964.2),
    ],
)
def test_ccps_probits(name, ppm):
    probit, pure = published_probit(name, "ccps"), gas_density(0.05, 290, 1e5)
    assert probit.lc50(1800) == approx(ppm, rel=2e-3)
    assert probit.in_si(pure).dose(0.5) == approx((ppm * 1e-6 * pure) ** probit.n * 1800, rel=5e-3)
