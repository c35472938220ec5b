"""Outflow, emptying and pools."""

import math

import numpy as np
import pytest
from helpers import prepared
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import isorisk
from isorisk.physics import discharge
from isorisk.physics.atmosphere import Air, Atmosphere
from isorisk.physics.history import History
from isorisk.physics.pool import Liquid, Spill, Surface, boiled_by_ground, evaporate

WEATHER = Atmosphere(Air(288.15, 101325, 0.7), 5, 10, 0.1, 0)
LNG = Liquid(422, 3480, 511e3, 0.016, 111.7, 101325, 2100)
TOLUENE = Liquid(870, 1700, 415e3, 0.0921, 288.15, 2200, 1100)


def source(substance, **release):
    return prepared({"substance": substance, "release": release})[0].source


def test_gas_flow_is_continuous_where_it_chokes_and_bernoulli_when_gentle():
    def flow(pressure):
        return discharge.gas_flow(
            diameter=0.01, pressure=pressure, ambient_pressure=1e5, temperature=288, molar_mass=0.029, gamma=1.4, cd=1
        )

    assert flow(1.89292e5) == approx(flow(1.89294e5), rel=1e-4)
    assert flow(1.001e5) == approx(discharge.circle_area(0.01) * math.sqrt(2 * 1.211 * 100), rel=1e-3)


def test_fanno_flow():
    """Fanno tables for gamma = 1.4: f L / D = 1.0691 chokes an inlet at Mach 0.5, where A / A* = 1.3398."""
    factor = discharge.gas_pipe_factor(diameter=1, length=1.0691 / discharge.DARCY_FACTOR, pressure_ratio=50, gamma=1.4)
    assert factor == approx(1 / 1.3398, rel=1e-4)
    # A gentle flow is incompressible: one velocity head at the exit, and f L / D of them in the pipe.
    gentle = discharge.gas_pipe_factor(diameter=1, length=3 / discharge.DARCY_FACTOR, pressure_ratio=1.0001, gamma=1.4)
    assert gentle == approx(0.5, rel=1e-3)


def test_two_phase_flow_falls_smoothly_from_the_liquid_flow():
    liquid = source("ammonia", type="liquid", hole="20 mm").rate
    rates = [
        source("ammonia", type="two_phase", hole="20 mm", length=f"{m} m").rate
        for m in (0, 1e-5, 0.02, 0.1, 0.10001, 10)
    ]
    assert rates[:2] == approx([liquid, liquid], rel=1e-3)
    assert rates[3] == approx(rates[4], rel=1e-4)
    assert np.all(np.diff(rates[1:]) < 0)
    # By hand at 15 degC: h = 1206 kJ/kg, v = 0.1915 m3/kg as an ideal gas, Cp = 4.71 kJ/(kg K): 5405 kg/(m2 s).
    assert rates[3] / discharge.circle_area(0.02) == approx((5405**-2 + 16990**-2) ** -0.5, rel=0.025)


def test_a_vented_tank_drains_in_twice_the_time_of_its_first_rate():
    """Torricelli."""
    tank = source("toluene", hole="100 mm", inventory="20 t", head="4 m", duration="10 h")
    assert tank.mass == approx(20000)
    assert tank.duration == approx(2 * 20000 / tank.rate, rel=0.01)


def test_a_gas_vessel_blows_down_adiabatically():
    """While choked, the share left is (1 + (gamma − 1)/2 x t / tau)^(−2/(gamma − 1)), with tau = mass / first rate."""
    vessel = source("carbon monoxide", hole="20 mm", pressure="80 bara", inventory="500 kg")
    assert 1 - vessel.outflow.mass_by(500 / vessel.rate) / 500 == approx(1.2**-5, rel=5e-3)
    assert vessel.mass == approx(500 * (1 - (1.01325 / 80) ** (1 / 1.4)), rel=5e-3)


@pytest.mark.parametrize(
    ("substance", "release", "flow", "flashes"),
    [
        ("ammonia", {}, "liquid", True),
        ("ammonia", {"type": "liquid", "pressure": "0 barg"}, "liquid", False),
        ("ammonia", {"pressure": "3 barg", "temperature": "20 degC"}, "gas, choked", False),
        ("LNG", {}, "liquid", False),
        ("methane", {"pressure": "0.3 barg"}, "gas, not choked", False),
        ("propane", {"type": "pipe_rupture", "length": "10 m"}, "two-phase", True),
    ],
)
def test_the_phase_is_found(substance, release, flow, flashes):
    found = source(substance, hole="25 mm", inventory="50 t", **release)
    assert (found.flow, bool(found.flash_fraction)) == (flow, flashes)


@pytest.mark.parametrize(
    ("substance", "release", "message"),
    [
        ("ammonia", {"pressure": "3 barg"}, "could be a gas .* or a chilled liquid"),
        ("methane", {}, "a gas needs its pressure"),
        ("methane", {"pressure": "0.5 bara"}, "nothing flows out"),
        ("methane", {"type": "liquid", "temperature": "20 degC"}, "cannot be liquid"),
        ("toluene", {}, "nothing drives the liquid out"),
        ("nitrogen", {"pressure": "5 barg"}, "no probit is known"),
    ],
)
def test_what_cannot_be_known_is_asked_for(substance, release, message):
    with pytest.raises(isorisk.InputError, match=message):
        source(substance, hole="25 mm", **release)


def test_a_missing_hazard_value_says_what_to_supply():
    scenario = {"substance": "75-52-5", "release": {"hole": "25 mm", "head": "2 m"}}
    with pytest.raises(isorisk.InputError, match=r"heat_of_combustion: \.\.\. MJ/kg"):
        prepared(scenario, substances={"75-52-5": {"lower_flammable_limit": "7.3 %"}})


@given(
    st.sampled_from([LNG, TOLUENE]),
    st.floats(-2, 3),
    st.sampled_from([1, 100, 1800]),
    st.sampled_from(["concrete", "dry_sand", "water"]),
    st.sampled_from([5, 500, math.inf]),
)
def test_a_pool_conserves_mass_and_stays_in_its_bund(liquid, log_rate, duration, surface, bund):
    inflow = History.steady(10**log_rate, duration)
    pool = evaporate(Spill(liquid, inflow, Surface.named(surface), bund), WEATHER, 120, 1800)
    assert pool.vapour.mass + pool.mass_left == approx(inflow.mass, rel=1e-9)
    assert np.all(pool.vapour.mass_by(pool.vapour.times) <= inflow.mass_by(pool.vapour.times) * (1 + 1e-9))
    assert 0 < pool.area <= pool.largest_area * (1 + 1e-9) <= bund * (1 + 2e-9)


def test_a_cold_pool_boils_as_the_ground_conducts():
    still = Atmosphere(WEATHER.air, 0.1, 10, 0.1, 0)
    pool = evaporate(Spill(LNG, History.steady(1e4, 1), Surface.named("concrete"), 50), still, 0, 600)
    assert pool.vapour.mass == approx(boiled_by_ground(50, 1750, 288.15 - 111.7, 511e3)(600), rel=0.02)


def test_lng_on_water_makes_a_pool_of_the_size_assumed_for_the_burro_trials():
    """The Health and Safety Laboratory's database takes 0.167 kg/(m2 s): 25.9 m for 88.1 kg/s."""
    pool = evaporate(Spill(LNG, History.steady(88.1, 167), Surface.named("water")), WEATHER, 0, 1800)
    assert math.sqrt(4 * pool.area / math.pi) == approx(25.9, rel=0.08)


def test_slow_evaporation_by_hand():
    """k = 0.004786 x 5^0.78 x 11.28^-0.11 x 0.8^-0.67 = 0.01494 m/s, and M p / (R T) = 0.0846 kg/m3."""
    pool = evaporate(Spill(TOLUENE, History.steady(1e5, 1), Surface.named("concrete"), 100), WEATHER, 0, 600)
    assert pool.vapour.mass == approx(0.01494 * 0.0846 * 100 * 600, rel=0.02)


def test_steady_flows_that_stand_for_a_falling_one():
    history = History(np.array([0.0, 10, 100]), np.array([100.0, 90]))
    assert history.peak_rate() == approx(10)
    assert history.toxic_rate() == approx((10 * 100 + 1 * 90) / 190)
    assert history.worst(20).mass == approx(110)
