"""The integral cloud model: conservation, published limits, and smoothness between its regimes."""

import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_no_jump
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from isorisk.harm.toxic import indoor_load_share
from isorisk.outcomes.profiles import last_crossing
from isorisk.physics.atmosphere import Air, Atmosphere, inverse_obukhov_length
from isorisk.physics.cloud import IntegralCloud
from isorisk.physics.cloud_correlations import britter_mcquaid
from isorisk.physics.mixing import Mixture, Vapour
from isorisk.physics.trajectory import Emission, follow

AIR, DRY = Air(288.15, 101325, 0.7), Air(288.15, 101325, 0)
TRACER, HEAVY = Vapour(0.0288, 1000), Vapour(0.058, 800)
AMMONIA = Vapour(0.01703, 2100, 239.8, 1370e3)


def weather(stability="D", wind=5.0, roughness=0.1):
    return Atmosphere(AIR, wind, 10, roughness, inverse_obukhov_length(stability, roughness))


def on_axis(emission, atmosphere, distances, n=1.0):
    x = np.array(distances, dtype=float)
    return IntegralCloud(emission, atmosphere).exposure(x, 0 * x, 60, n)


atmospheres = st.builds(weather, st.sampled_from("ABCDEF"), st.floats(0.5, 15), st.sampled_from([2e-4, 0.03, 0.1, 1.0]))
emissions = st.builds(
    Emission,
    vapour=st.sampled_from([TRACER, HEAVY, Vapour(0.002, 14300), Vapour(0.16, 230)]),
    mass=st.floats(0, 5).map(lambda power: 10**power),
    duration=st.sampled_from([0.0, 5, 60, 1800]),
    temperature=st.sampled_from([288.15, 150, 400]),
    height=st.sampled_from([0.0, 1, 20]),
    speed=st.sampled_from([0.0, 30, 400]),
    upward=st.booleans(),
).map(lambda emission: emission if emission.duration else replace(emission, speed=0.0))


def test_neutral_wind_profile_is_logarithmic():
    assert weather().friction_velocity == approx(0.4 * 5 / math.log(101))
    assert weather().wind(2) == approx(5 * math.log(21) / math.log(101))
    assert weather("F").wind(2) < weather("D").wind(2) < weather("B").wind(2)


def test_mixing_of_dry_gases_by_hand():
    """1 kg of methane at 112 K in 2 kg of air: T = (2200 x 112 + 2010 x 288.15) / 4210 = 196.1 K."""
    density, chill = Mixture(Vapour(0.016, 2200), 112, 0, DRY).at(2, 0)
    assert chill == approx(288.15 - 196.1, rel=5e-3)
    assert density == approx(3 / ((62.5 + 69.05) * 8.3145 * 196.1 / 101325), rel=5e-3)


def test_droplets_make_ammonia_heavier_than_air_and_fog_warms_it():
    spray, vapour, damp = (Mixture(AMMONIA, 239.8, liquid, air) for liquid, air in ((0.8, DRY), (0, DRY), (0.8, AIR)))
    assert spray.at(10, 0)[0] > 1.15 * DRY.density > DRY.density > vapour.at(10, 0)[0]
    assert spray.at(10, 0)[1] > 288.15 - 239.8  # evaporation cools it below the boiling point
    assert damp.at(30, 0)[1] < spray.at(30, 0)[1]


@given(emissions, atmospheres)
def test_cloud_never_exceeds_the_pure_gas(emission, atmosphere):
    cloud = IntegralCloud(emission, atmosphere)
    x, y = np.meshgrid(np.sinh(np.linspace(-6, 11, 60)), [0, 3, 50])
    exposure = cloud.exposure(x, y, 1, 2.0)
    assert np.isfinite(exposure).all()
    assert 0 < exposure.mole_fraction.min() <= exposure.mole_fraction.max() <= 1
    assert 0 <= cloud.flammable_part(0.02).mass <= emission.mass


@given(emissions, atmospheres, st.sampled_from([1, 600]))
def test_all_the_mass_passes_a_plane_downwind(emission, atmosphere, averaging):
    cloud = IntegralCloud(emission, atmosphere)
    i = -5  # far enough for the slumping to be over
    path = {key: values[i] for key, values in cloud.path.items()}
    width = path["core_width"] + 6 * atmosphere.averaged_spread(path["time"], path["sigma_y"], averaging)
    y, z = (
        np.linspace(0, 2 * width, 200),
        np.linspace(max(path["z"] - 5 * path["sigma_z"], 0), path["z"] + 5 * path["sigma_z"], 25),
    )
    layers = [cloud.exposure(np.full(200, path["x"]), y, averaging, 1.0, level) for level in z]
    dosage = [2 * np.trapezoid(layer.concentration * layer.duration, y) for layer in layers]
    assert path["speed"] * np.trapezoid(dosage, z) == approx(emission.mass, rel=0.05)


@given(emissions, atmospheres)
def test_steps_are_fine_enough(emission, atmosphere):
    coarse, fine = follow(emission, atmosphere), follow(emission, atmosphere, 0.05)
    x = np.log([30, 300, 3000])
    x = x[x < np.log(coarse["x"][-1])]
    logs = [np.interp(x, np.log(path["x"][1:]), np.log(path["concentration"][1:])) for path in (coarse, fine)]
    assert logs[0] == approx(logs[1], abs=0.25 if emission.vapour.molar_mass < 0.01 else 0.12)


@pytest.mark.parametrize(("vapour", "speed"), [(Vapour(0.016, 2200), 700), (Vapour(0.002, 14300), 2000), (HEAVY, 300)])
def test_free_jet_follows_the_decay_law(vapour, speed):
    """Chen and Rodi: the mass fraction on the axis is 5.4 d sqrt(rho / rho_air) / x."""
    path = follow(Emission(vapour, 600, 600, 288.15, height=50, speed=speed), weather("D", 0.5, 0.001))
    equivalent_diameter = math.sqrt(4 / (math.pi * AIR.density * speed))
    fraction = np.interp(150 * equivalent_diameter, path["x"], path["mole_fraction"])
    by_mass = fraction * vapour.molar_mass / (fraction * vapour.molar_mass + (1 - fraction) * 0.0288)
    assert by_mass == approx(5.4 / 150, rel=0.15)


@pytest.mark.parametrize(("volume", "duration"), [(2000, 0), (30000, 0), (6000, 1200), (100000, 3600)])
@pytest.mark.parametrize("wind", [2, 5])
def test_near_britter_and_mcquaid(volume, duration, wind):
    """Their curves come from trials on smooth ground, and scatter by about a factor of two."""
    x = np.geomspace(1, 1e4, 300)
    emission = Emission(HEAVY, 2.453 * volume, duration, 288.15, area=4)
    logs = np.log(on_axis(emission, weather("D", wind, 0.002), x).mole_fraction)
    for ratio in (0.02, 0.002):
        theirs = britter_mcquaid(
            ratio=ratio, volume=volume, duration=duration, density=2.453, air_density=1.22, wind_speed=wind
        )
        assert 0.5 < last_crossing(x, logs, math.log(ratio)) / theirs < 2


SWEEPS = {
    "from a puff to a plume": lambda s: Emission(HEAVY, 2000, 0.01 * (1e5**s - 1), 288.15),
    "from light through passive to dense": lambda s: Emission(
        Vapour(0.024 + 0.012 * s, 1000), 600, 600, 288.15, area=20
    ),
    "from no momentum to a jet": lambda s: Emission(HEAVY, 3000, 600, 288.15, height=1, speed=0.01 * (3e4**s - 1)),
    "from no momentum to an upward jet": lambda s: Emission(
        HEAVY, 3000, 600, 288.15, speed=0.01 * (3e3**s - 1), upward=True
    ),
    "from the ground to a roof": lambda s: Emission(HEAVY, 3000, 600, 288.15, height=8 * s),
    "from vapour to a spray": lambda s: Emission(AMMONIA, 3000, 600, 239.8, 0.85 * s, 1, 50),
}


def log_load(emission, atmosphere):
    exposure = on_axis(emission, atmosphere, [100, 400, 2000], 2.0)
    return np.log(np.maximum(exposure.concentration, 1e-6) * np.sqrt(exposure.duration))


@pytest.mark.parametrize("sweep", SWEEPS)
@pytest.mark.parametrize("atmosphere", [weather("D", 5), weather("F", 1.5)], ids=["D5", "F1.5"])
def test_no_jump_between_regimes(sweep, atmosphere):
    assert_no_jump(lambda share: log_load(SWEEPS[sweep](share), atmosphere))


def test_no_jump_from_unstable_through_neutral_to_stable():
    emission = Emission(HEAVY, 3000, 600, 288.15)
    assert_no_jump(lambda share: log_load(emission, Atmosphere(AIR, 3, 10, 0.1, 0.1 * (share - 0.5))))


def test_a_sudden_heavy_cloud_slumps_upwind_and_a_passive_plume_does_not():
    assert on_axis(Emission(HEAVY, 20000, 0, 288.15), weather("F", 1.5), [-60]).mole_fraction[0] > 0.01
    assert on_axis(Emission(TRACER, 600, 600, 288.15), weather(), [-10]).mole_fraction[0] < 1e-12


def test_longer_averaging_lowers_the_axis():
    cloud, x = IntegralCloud(Emission(TRACER, 3600, 3600, 288.15), weather()), np.array([500.0])
    assert cloud.exposure(x, 0 * x, 3600).concentration / cloud.exposure(x, 0 * x, 600).concentration == approx(
        6**-0.2, rel=0.01
    )


def test_indoor_load_by_hand():
    """With n = 1 the room gets t − (1 − e^−λt)/λ while the cloud passes, and all the rest if nobody leaves."""
    assert indoor_load_share(np.array(1800.0), 1 / 3600, 1, 1800) == approx(1 - 2 * (1 - math.exp(-0.5)), rel=1e-3)
    assert indoor_load_share(np.array(600.0), 1 / 3600, 1, 1e6) == approx(1, rel=1e-3)
