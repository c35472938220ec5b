import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from isorisk.harm.toxic import published_probit
from isorisk.physics.gaussian import GaussianPlume
from isorisk.physics.sigmas import spread

NAMES = ["briggs_rural", "briggs_urban", "mcmullen"]


def test_check_value_of_the_riga_monograph():
    plume = GaussianPlume(1, 0, 5, spread("briggs_rural", "D")[0])
    assert np.exp(plume.log_concentration(np.array(1000.0))) == approx(2.199e-5, rel=1e-3)


def test_purple_book_appendix_6b():
    """Carbon monoxide at 361 m, source and receptor 1 m high, with the book's own spreads."""
    plume = GaussianPlume(100, 1, 5, lambda x: (28.8 + 0 * x, 10.3 + 0 * x))
    across = np.linspace(-200, 200, 4001)
    log = plume.log_concentration(np.full(len(across), 361.0), across, 1)
    lethality = published_probit("carbon monoxide", "purple_book").in_si(1).chance(log + np.log(1800))
    assert np.exp(log.max()) == approx(21.26e-3, rel=1e-3)
    assert lethality.max() == approx(0.8329, rel=1e-3)
    assert np.trapezoid(lethality * (lethality >= 0.01), across) == approx(71.88, rel=1e-3)


@pytest.mark.parametrize("stability", "ABCDEF")
def test_mcmullen_agrees_with_briggs_across_the_wind(stability):
    """Both are fits to the Pasquill-Gifford curves, so a slip in either table would show."""
    x = np.array([300.0, 1000, 3000])
    assert spread("mcmullen", stability)[0](x)[0] == approx(spread("briggs_rural", stability)[0](x)[0], rel=0.15)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("stability", "ABCDEF")
def test_plumes_only_grow(name, stability):
    assert np.all(np.diff(spread(name, stability)[0](np.geomspace(0.01, 1e5, 500))) > 0)


@given(st.sampled_from(NAMES), st.sampled_from("ABCDEF"), st.floats(50, 5000), st.floats(0, 20))
def test_mass_is_conserved(name, stability, x, height):
    plume = GaussianPlume(3.0, height, 2.0, spread(name, stability)[0])
    sigma_y, sigma_z = plume.spread(np.array(x))
    y, z = np.linspace(-6, 6, 41) * sigma_y, np.linspace(0, height + 6 * sigma_z, 120)
    slices = [np.trapezoid(np.exp(plume.log_concentration(np.full(41, x), y, level)), y) for level in z]
    assert 2.0 * np.trapezoid(slices, z) == approx(3.0, rel=1e-3)
