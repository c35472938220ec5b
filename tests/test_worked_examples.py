"""The recomputed worked examples of three sources, named in each test.

Riga: Urbans et al., chapter 2 and annex 10. Kandráč: Kandráč et al. (2001). Civil: Mykhailiuk and Khalmuradov (2008).
"""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import effect_of, fact, reading
from pytest import approx
from scipy.optimize import brentq

from isorisk.harm import heat
from isorisk.harm.blast import blast_score
from isorisk.harm.toxic import published_probit
from isorisk.physics import blast, discharge, fireball, pool, pool_fire
from isorisk.physics.atmosphere import Air
from isorisk.physics.cloud_correlations import still_air_zone
from isorisk.physics.constants import gas_density
from isorisk.physics.radiation import SolidFlame, Transmissivity

DEATH = heat.heat_probit("tsao_perry")
ETHANOL = pool_fire.Fuel(0.037, 30560e3, 1.597)
PROPANE = pool_fire.Fuel(0.1, 46e6, 2.4, emissive_power=80e3)


def at(distance):
    return np.array([[distance, 0.0, 0.0]])


def view_factors(flame, distance):
    """On an upright and on a level surface."""
    return [flame.view(at(distance), np.array([normal], dtype=float))[0][0] for normal in ([-1, 0, 0], [0, 0, 1])]


def probit_and_chance(flux, time):
    dose = heat.log_dose(np.array(flux), time)
    return DEATH.score(dose) + 5, DEATH.chance(dose)


@pytest.mark.parametrize(
    ("a", "b", "tilt", "upright", "level"),
    [
        (2.25, 1.97, 0, 0.24393, 0.13658),
        (3, 4, 45, 0.17812, 0.11847),
        (3, 4, -30, 0.06369, 0.01525),
        (5, 3, 60, 0.30316, 0.49463),
    ],
)
def test_riga_view_factors(a, b, tilt, upright, level):
    tip = (a * math.sin(math.radians(tilt)), 0, a * math.cos(math.radians(tilt)))
    flame = SolidFlame((0, 0, 0), tip, 1, 1, 1, Transmissivity(), level=True)
    assert view_factors(replace(flame, fineness=8), b) == approx([upright, level], rel=2e-3)
    assert view_factors(flame, b) == approx([upright, level], rel=0.04)  # the panels that a study uses


def test_riga_example_4_release_and_evaporation():
    rate = discharge.liquid_flow(
        diameter=0.025, density=785, pressure=1e5 + 785 * 9.81 * 17, ambient_pressure=1e5, cd=0.7
    )
    assert rate == approx(4.9262, rel=1e-4)
    assert pool.order_404_flux(0.0461, 14223) == approx(9.657e-5, rel=1e-4)


def test_riga_example_4_through_a_study():
    release = {
        "type": "liquid",
        "hole": "25 mm",
        "head": "17 m",
        "discharge_coefficient": 0.7,
        "duration": "1 h",
        "bund": "185.22 m2",
    }
    scenario, effect = effect_of(
        {"substance": "ethanol", "release": release},
        "flash fire",
        site={"temperature": "36 degC"},
        substances={"ethanol": {"liquid_density": "785 kg/m3"}},
        models={"evaporation": "order_404"},
    )
    assert scenario.released_mass == approx(17734.3, rel=1e-3)
    assert fact(effect, "pool diameter") == approx(15.357, rel=1e-4)
    # The book's vapour pressure is 14.223 kPa, and its own annex 7 gives 14.47.
    assert fact(effect, "mass evaporated") == approx(64.39 * 14.47 / 14.223, rel=0.01)


@pytest.mark.parametrize(
    ("fuel", "diameter", "gap", "length", "factors", "power", "flux", "safe", "time", "probit", "chance"),
    [
        (ETHANOL, 15.357, 7.4, 17.265, [0.2448, 0.1373], 82.28e3, 22.98e3, 34.52, 10.42, 3.900, 0.136),
        (PROPANE, 6.695, 5.1, 17.78, [0.1957, 0.1179], 80e3, 18.22e3, 22.07, 8.39, 2.553, 0.0072),
    ],
    ids=["example 4", "example 5"],
)
def test_riga_pool_fires(fuel, diameter, gap, length, factors, power, flux, safe, time, probit, chance):
    flame = replace(pool_fire.pool_flame(fuel, diameter, 0, 0, 1.14, 0, "order_404"), fineness=6)
    assert (flame.tip[2], flame.emissive_power) == approx((length, power), rel=1e-3)
    assert view_factors(flame, diameter / 2 + gap) == approx(factors, rel=2e-3)
    # The book takes the air's path from the pool's edge; we take the mean path to the flame, which is longer.
    found = flame.flux(at(diameter / 2 + gap))[0]
    assert found == approx(flux, rel=5e-3)
    found_safe = brentq(lambda r: flame.flux(at(diameter / 2 + r))[0] - heat.SAFE_FLUX, 1, 100)
    assert found_safe == approx(safe, rel=5e-3)
    assert heat.escape_time(np.array(found_safe - gap)) == approx(time, rel=5e-3)
    assert probit_and_chance(flux, time) == approx((probit, chance), rel=0.01)


def test_riga_example_4_far_away_and_in_wind():
    assert pool_fire.pool_flame(ETHANOL, 15.357, 0, 0, 1.14, 0, "order_404").flux(at(151.5 + 7.68))[0] == approx(
        255, rel=0.01
    )
    for exponent, length in ((0.21, 20.34), (-0.21, 12.33)):
        assert pool_fire.flame_shape(ETHANOL, 15.357, 5, 1.14, exponent) == approx(
            (length, math.radians(56.6)), rel=1e-3
        )
    assert heat.escape_time(np.array(810.6 - 151.5)) == approx(136.8, rel=1e-3)
    assert probit_and_chance(58.42e3, 136.8) == approx((13.676, 1), rel=1e-3)


def test_riga_example_5_release_and_boiling():
    rate = discharge.order_404_flow(
        diameter=0.005,
        cd=0.8,
        pressure=0.5 * 4.27e6,
        temperature=309.15,
        critical_pressure=4.27e6,
        critical_temperature=370,
        molar_mass=0.0441,
        density_ratio=499 / 17.74,
    )
    assert rate == approx(0.387, rel=2e-3)
    assert pool.boiled_by_ground(35.2, math.sqrt(1.5 * 2000 * 2000), 62, 484490)(3600) == approx(747.0, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("roberts", (251.34, 19.50, 15.45)),
        ("tno", (256.50, 16.16, 18.39)),
        ("kulikov", (215.81, 28.39, 25.57)),
        ("mchs", (256.5, 16.16, 36.24)),
    ],
)
def test_riga_annex_10(model, expected):
    ball = fireball.fireball(model, 82300, 7481.4e3, 1763)
    assert (ball.diameter, ball.duration, ball.flux(np.array(262.0)) / 1000) == approx(expected, rel=1e-3)


def test_riga_annex_10_every_row(reference_data):
    with (reference_data / "tables" / "fire" / "fireball_correlations.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["a1"]]
    assert len(rows) == 18
    for row in rows:
        ball = fireball.fireball(row["model"].lower().replace(" ", "_"), 82300, 7481.4e3, 1763)
        expected = [float(row[key]) for key in ("D_recomputed_m", "t_recomputed_s", "q_recomputed_kW_per_m2")]
        assert [ball.diameter, ball.duration, ball.flux(np.array(262.0)) / 1000] == approx(expected, abs=0.011)


def test_riga_example_6():
    ball = fireball.fireball("mchs", 3817.35, 0, 0)
    flux = ball.flux(np.array(154.6))
    assert (ball.diameter, ball.duration, flux) == approx((94.55, 7.273, 21690), rel=5e-4)
    assert probit_and_chance(flux, 11.196) == approx((3.8855, 0.1325), rel=2e-3)
    _, effect = effect_of(
        {"substance": "propane", "event": {"type": "fireball", "mass": "3817.35 kg"}},
        "fireball",
        154.6,
        models={"fireball": "mchs"},
    )
    assert reading(effect).chances["death"] == approx(0.0132, rel=0.07)  # a study's people are 1 m up


def test_riga_flammable_zones():
    vapour = still_air_zone(mass=64.39, vapour_density=1.817, lower_limit=0.036, pool=(14223, 3600))
    assert vapour == approx((12.98, 0.487), rel=1e-3)
    assert still_air_zone(mass=1000, vapour_density=1.83, lower_limit=0.023) == approx((47.44, 1.581), rel=1e-3)


def test_riga_overpressure_through_a_study():
    _, effect = effect_of(
        {"substance": "propane", "event": {"type": "vapour_cloud_explosion", "mass": "1000 kg"}},
        "explosion",
        100,
        substances={"propane": {"heat_of_combustion": "46 MJ/kg"}},
        models={"explosion": "tnt", "tnt_curve": "sadovsky"},
    )
    assert fact(effect, "TNT equivalent") == approx(1017.7, rel=1e-4)
    assert reading(effect).values == approx({"overpressure": 11383, "impulse": 118.83}, rel=2e-4)
    scores = [blast_score(name, np.array(11383.0), np.array(118.83)) + 5 for name in ("collapse", "major", "minor")]
    assert scores == approx([1.635, 2.840, 5.089], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "kilopascals"),
    [
        ("lung", 144.54),
        ("eardrum", 103.63),
        ("atmospheric", 22.97),
        ("pressurised", 43.53),
        ("column", 34.08),
        ("small", 41.03),
    ],
)
def test_riga_median_overpressures(name, kilopascals):
    assert blast_score(name, np.array(1000 * kilopascals), np.array(1.0)) == approx(0, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "dose"),
    [
        ("pain", 99.0),
        ("first_degree", 121.0),
        ("second_degree", 256.0),
        ("third_degree", 1122.6),
        ("eisenberg", 2376.6),
        ("tsao_perry", 1046.4),
    ],
)
def test_riga_median_heat_doses(name, dose):
    assert heat.heat_probit(name).dose(0.5) == approx(dose, rel=1e-3)


def test_kandrac_blast_polynomial():
    assert blast.kandrac(1000)(np.array([50, 100, 93.14])).overpressure == approx([44160, 14425, 16000], rel=2e-4)
    assert blast.kandrac(19.0)(np.array(86.0)).overpressure == approx(3300, rel=0.01)


@pytest.mark.parametrize(
    ("mass", "expected"), [(20, (17.156, 12.867, 1.798, 11.145, 16.825)), (40, (21.490, 16.118, 2.153, 14.963, 22.589))]
)
def test_kandrac_fireballs(mass, expected):
    ball = fireball.fireball("kandrac", mass, 1e7, 1000)
    assert (ball.diameter, ball.height, ball.duration, *fireball.kandrac_distances(mass)) == approx(expected, abs=1e-3)


@pytest.mark.parametrize(("bund", "diameter", "seconds"), [(None, 35.68, 713), ("100 m2", 11.28, 1345)])
def test_kandrac_petrol_spill(bund, diameter, seconds):
    scenario = {"substance": "petrol", "release": {"type": "catastrophic", "inventory": "7400 kg", "bund": bund}}
    _, effect = effect_of(scenario, "pool fire")
    assert (fact(effect, "pool diameter"), fact(effect, "burning time")) == approx((diameter, seconds), rel=1e-3)


def test_civil_detonation():
    wave = blast.detonation(30000, 46e6, Air(288, 101325, 0.5))
    assert blast.detonation_radius(30000) == approx(54.38, rel=1e-4)
    assert wave(np.array([50, 92.43, 92.45, 340, 652.5])).overpressure / 1000 == approx(
        [1700, 314.6, 316.5, 25.71, 9.09], rel=1e-3
    )


def test_civil_indoor_explosion():
    hall = 17 * 145 * 14
    as_printed = blast.room_overpressure(
        burning_mass=9000, molar_mass=0.042, oxygen=4.5, volume=hall, temperature=293.15
    )
    assert as_printed == approx(1135.6e3, rel=1e-4)
    event = {"type": "indoor_explosion", "mass": "30 t", "room_volume": f"{hall} m3", "participation": 0.3}
    _, effect = effect_of(
        {"substance": "acetone", "event": event}, "indoor explosion", 5, site={"temperature": "20 degC"}
    )
    assert reading(effect).values["overpressure"] == approx(734.0e3, rel=1e-3)
    # For gases the book reduces its quick form to 14.0 M Q / (V T), with Q in kJ/kg; 13.9 unrounded.
    quick = blast.room_overpressure_from_heat(burning_mass=0.5, heat_of_combustion=1000, volume=1.25, temperature=1)
    assert quick == approx(13.9e3, rel=1e-3)


def test_civil_fireball():
    ball = fireball.fireball("civil_protection", 30000, 0, 0)
    flux = ball.flux(np.array([340, 320.51]))
    assert (ball.diameter / 2, ball.duration, *flux, flux[0] * ball.duration) == approx(
        (69.91, 85.76, 1111, 1250, 95260), rel=5e-4
    )


def test_civil_heat_zones():
    assert pool_fire.heat_zone(math.sqrt(145 * 17), 1200e3, raised=True).flux(at(435.1))[0] == approx(1250, rel=1e-3)
    event = {
        "type": "solid_fire",
        "mass": "30 t",
        "heat_of_combustion": "28.6 MJ/kg",
        "duration": "85.76 s",
        "diameter": "20 m",
    }
    assert reading(effect_of({"event": event}, "solid fire", 213.3)[1]).values["heat_flux"] == approx(14e3, rel=1e-3)


def test_civil_toxic_probits():
    assert published_probit("hydrogen chloride", "ccps").lc50(1800) == approx(1852, rel=1e-3)
    assert published_probit("hydrogen fluoride", "ccps").lc50(1800) == approx(6531, rel=1e-3)
    assert 1e-3 / gas_density(0.0709, 293.15, 101325) == approx(339.3e-6, rel=1e-3)  # 1 mg/L of chlorine
